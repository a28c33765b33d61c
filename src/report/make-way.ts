/** What becomes of the files that stand where a command is about to write. */
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../support/errors.js';
import { identity, isFile, makeFolder, outputBase, refuseOverwrite, setReportsAside } from '../support/files.js';
import { isForeign, type Maker, makerOf } from './signatures.js';

/** The reports of an analysis, by extension. What a later run may read, such as OUT.areas, is not among them. */
export interface Reports {
  maker: Maker;
  extensions: readonly string[];
}

/** OUT.json may be a package.json, and OUT.spice a schematic's netlist, so only Floe's own files are replaced. */
export function refuseForeign(files: string[]): void {
  const foreign = files.find(isForeign);
  if (foreign) throw new InputError(`${foreign} is not from Floe. Move it, or choose another output name.`);
}

/** Makes the folders. A file that cannot be written is refused now, and not after the work. */
export function makeRoom(files: string[]): void {
  for (const path of files) {
    if (existsSync(path) && !isFile(path)) throw new InputError(`cannot write ${path}: it is not a plain file`);
    makeFolder(dirname(path));
  }
}

/** Removes the last run's reports, so that they cannot pass for those of a later one. */
export function retireReports(out: string, reports: Reports, inputs: string[]): void {
  const kept = new Set(inputs.map(identity));
  const old = pathsOf(out, reports).filter((path) => makerOf(path) === reports.maker && !kept.has(identity(path)));
  setReportsAside(old.map((path) => [path]));
}

/** What an analysis does before anything else, for the `files` that it will write. */
export function makeWay(out: string, reports: Reports, files: string[], inputs: string[]): void {
  retireReports(out, reports, inputs);
  refuseOverwrite(files, inputs);
  refuseForeign(files);
  makeRoom(files);
  // Any that are left are another command's.
  const replaced = pathsOf(out, reports).filter((path) => files.includes(path));
  setReportsAside(replaced.map((path) => [path]));
}

function pathsOf(out: string, { extensions }: Reports): string[] {
  return extensions.map((extension) => `${outputBase(out)}.${extension}`);
}
