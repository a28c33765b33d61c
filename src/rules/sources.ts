/** Where rules files are looked for, and how we tell whether one has changed. */
import { createHash } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { packageFile } from '../support/package.js';
import { findFile } from '../support/text.js';

export function hashText(text: string | Uint8Array): string {
  return createHash('sha256').update(text).digest('hex');
}

/** DRC_PATH separates its folders as the system does, or with semicolons as ICED does. */
export function searchFolders(): string[] {
  return (process.env.DRC_PATH ?? '').split(new RegExp(`[;${delimiter}]`)).filter(Boolean);
}

/** The file of this name, in any letter case: as given, or else in one of the folders. */
export function findRulesFile(name: string, folders = searchFolders()): string | undefined {
  const paths = isAbsolute(name) ? [name] : [name, ...folders.map((folder) => join(folder, name))];
  return paths.map(findFile).find((path) => path !== undefined && statSync(path, { throwIfNoEntry: false })?.isFile());
}

export function builtInFolder(): string {
  return packageFile('rulesets');
}

/** The names of the decks that come with Floe. Files that they include are in folders below, and are not listed. */
export function builtInDecks(): string[] {
  const folder = findFile(builtInFolder());
  const files = folder ? readdirSync(folder) : [];
  return files.flatMap((file) => /^(.+)\.rul$/.exec(file)?.[1] ?? []).sort();
}
