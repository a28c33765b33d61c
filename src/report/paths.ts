/** Where a run's files go, and what becomes of those of the run before. */

import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { namedFormat } from '../layout/formats.js';
import {
  explained,
  identity,
  isFile,
  outputBase,
  refuseOverwrite,
  setAside,
  setReportsAside,
} from '../support/files.js';
import type { ReportFormat } from './ci/formats.js';
import { makeRoom, refuseForeign } from './make-way.js';
import { CSV_HEADS, headOf, isForeign, makerOf, SIGNATURES } from './signatures.js';
import { plainNames, printable } from './words.js';

/** Stands near the start of every text file that a run writes. */
export const SIGNATURE = SIGNATURES.run;
/** Raised when a change to these files would break a program that reads them. */
export const FORMAT_VERSION = 1;
export const STAMP = `${SIGNATURE}, format ${FORMAT_VERSION}`;
export const CSV_HEAD = CSV_HEADS.markers;

const EXTENSIONS = ['json', 'lyrdb', 'dlo', 'cmd', 'add'] as const;
const REPORT_EXTENSIONS: Record<ReportFormat, string> = {
  junit: 'junit.xml',
  markdown: 'md',
  sarif: 'sarif',
  calibre: 'results',
  csv: 'csv',
};
/** Written on request. Unless one is asked for, a file of that name is touched only if a run wrote it. */
const OPTIONAL = [...Object.values(REPORT_EXTENSIONS), 'html'];
const STALE = '.stale';

export class OutputPaths {
  private readonly base: string;

  constructor(out: string) {
    this.base = out.replaceAll('\\', '/');
  }

  with(extension: (typeof EXTENSIONS)[number] | 'html'): string {
    return `${this.base}.${extension}`;
  }

  reportIn(format: ReportFormat): string {
    return `${this.base}.${REPORT_EXTENSIONS[format]}`;
  }

  /** The second line of this run's `.err` files, by which the next run finds them. */
  get errorFileMark(): string {
    return `! Bad polygons from the run "${printable(basename(this.base))}"`;
  }

  /** `CELL.err` beside the other outputs, for each cell. No name can lead elsewhere, or onto somebody else's file. */
  errorFiles(cells: string[]): string[] {
    const beside = (name: string): string => join(dirname(this.base), `${name}.err`);
    const foreign = (path: string): boolean => existsSync(path) && !isOurs(path);
    return plainNames(cells, (name) => [beside(name), ...backupOf(beside(name))].some(foreign)).map(beside);
  }

  /**
   * Takes the last run's results away, so that they cannot pass for those of a run that then fails. This happens
   * before all the inputs are known, so it removes only files that a run wrote. A mask file bears no sign of that,
   * and is renamed.
   */
  retire(inputs: string[], masks: string[]): void {
    const kept = new Set(inputs.map(identity));
    const optional = OPTIONAL.map((extension) => `${this.base}.${extension}`);
    const old = [...this.reports(), ...optional, ...this.oldErrorFiles()];
    setReportsAside(
      old.filter((path) => isOurs(path) && !kept.has(identity(path))).map((path) => [path, freeBackupOf(path, kept)]),
    );
    for (const path of masks) {
      if (![path, path + STALE].some((each) => kept.has(identity(each)))) setAside(path, path + STALE);
    }
  }

  /** Makes way for the new files. Any that cannot be written are refused now, and not after the check. */
  claim(inputs: string[], masks: string[], others: string[]): void {
    outputBase(this.base);
    const paths = [...this.reports(), ...masks, ...others];
    const stale = masks.map((path) => path + STALE);
    refuseOverwrite([...paths, ...paths.flatMap(backupOf), ...stale], inputs);
    refuseForeign([...this.reports(), ...others]);
    makeRoom(paths);
    for (const path of [...paths, ...stale]) setAside(path, freeBackupOf(path));
  }

  private reports(): string[] {
    return EXTENSIONS.map((extension) => this.with(extension));
  }

  private oldErrorFiles(): string[] {
    const folder = dirname(this.base);
    if (!existsSync(folder) || isFile(folder)) return [];
    return explained(`read ${folder}`, () => readdirSync(folder))
      .filter((name) => name.endsWith('.err'))
      .map((name) => join(folder, name))
      .filter((path) => headOf(path).split('\n')[1] === this.errorFileMark);
  }
}

/** Whether the name is one that `--masks` and `--markers` take. */
export function isMaskName(path: string): boolean {
  const { format } = namedFormat(path);
  return format === 'gdsii' || format === 'oasis';
}

/** ICED keeps one older copy of its own four kinds of file, with a 1 for the last letter. */
function backupOf(path: string): [] | [string] {
  return /\.(dlo|cmd|add|err)$/.test(path) ? [`${path.slice(0, -1)}1`] : [];
}

/** Somebody else's file of that name stays, and then no copy is kept. */
function freeBackupOf(path: string, inputs?: Set<string>): string | undefined {
  return backupOf(path).find((backup) => !isForeign(backup) && !inputs?.has(identity(backup)));
}

/** Whether a run wrote the file. */
export function isOurs(path: string): boolean {
  return makerOf(path) === 'run';
}
