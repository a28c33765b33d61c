/** Output files that appear whole or not at all. */
import { channel } from 'node:diagnostics_channel';
import {
  accessSync,
  closeSync,
  constants,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { InputError } from './errors.js';

/** Takes the next part of a file. The caller may reuse the bytes as soon as it returns. */
export type Write = (part: Uint8Array | string) => void;

/** A whole file, or a function that streams one. */
export type Content = Uint8Array | string | ((write: Write) => void);

export interface OutputFile {
  path: string;
  content: Content;
}

/** Is told the path of each temporary file or folder before it is made, so that it can be removed after a kill. */
export const temporaries: { publish(path: string): void; subscribe(listener: (path: unknown) => void): void } =
  channel('floe:temporary');

/** The OUT of a command, to which extensions are added. */
export function outputBase(out: string): string {
  const base = out.replaceAll('\\', '/');
  if (!/(^|\/)\.{0,2}$/.test(base)) return base;
  throw new InputError(`the output "${base}" names no file. Give a base name, such as ${join(base, 'drc')}.`);
}

/** Makes the folder if need be. One that cannot be written is refused now, and not after the work. */
export function makeFolder(folder: string): void {
  explained(`write in ${folder}`, () => {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  });
}

export function writeWhole(path: string, content: Content): void {
  writeTogether([{ path, content }]);
}

/** Writes every file under a temporary name, and renames them, in order, only once all are complete. */
export function writeTogether(files: Iterable<OutputFile>): void {
  const staged: { path: string; target: string; temporary: string }[] = [];
  try {
    for (const { path, content } of files) {
      explained(`write ${path}`, () => {
        const old = statSync(path, { throwIfNoEntry: false });
        // Renaming over a device or a pipe would destroy it.
        if (old && !old.isFile()) return fill(path, 'w', content);
        const target = old ? realpathSync(path) : path;
        const temporary = join(dirname(target), `.drc-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
        staged.push({ path, target, temporary });
        temporaries.publish(temporary);
        fill(temporary, 'wx', content);
      });
    }
    for (const { path, target, temporary } of staged) explained(`write ${path}`, () => renameSync(temporary, target));
  } catch (error) {
    for (const { temporary } of staged) if (isFile(temporary)) rmSync(temporary);
    throw error;
  }
}

function fill(path: string, flags: string, content: Content): void {
  const file = openSync(path, flags);
  try {
    if (typeof content === 'function') content((part) => writeFileSync(file, part));
    else writeFileSync(file, content);
  } finally {
    closeSync(file);
  }
}

/** Moves a file to `backup`, or without one removes it. Nothing need be there. */
export function setAside(path: string, backup?: string): void {
  if (!isFile(path)) return;
  explained(`replace ${path}`, () => (backup ? renameSync(path, backup) : rmSync(path)));
}

/** Sets each old report aside. Where the folder forbids that, it empties them, so that they cannot pass for new. */
export function setReportsAside(reports: [path: string, backup?: string][]): void {
  try {
    for (const [path, backup] of reports) setAside(path, backup);
  } catch (error) {
    for (const [path] of reports) {
      try {
        truncateSync(path);
      } catch {
        // It is gone already, or as read-only as its folder. The first error tells the user.
      }
    }
    throw error;
  }
}

/** Refuses an output that is one of the inputs, by any name or link. */
export function refuseOverwrite(outputs: Iterable<string>, inputs: Iterable<string>): void {
  const known = new Map([...inputs].map((input) => [identity(input), input]));
  for (const output of outputs) {
    const input = known.get(identity(output));
    if (input !== undefined) {
      throw new InputError(`the output ${output} would overwrite the input ${input}. Choose another output name.`);
    }
  }
}

/** The same text for every name of one file. */
export function identity(path: string): string {
  const stats = statOf(path);
  return stats?.ino ? `${stats.dev}:${stats.ino}` : resolve(path);
}

export function isFile(path: string): boolean {
  return statOf(path)?.isFile() ?? false;
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Runs a file operation, and turns the system's refusal into "cannot <action>: <reason>". */
export function explained<T>(action: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    const reason = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1];
    throw reason ? new InputError(`cannot ${action}: ${reason}`) : error;
  }
}
