/** The .bb file: a deck as JSON, with a format version and a checksum. */
import { readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { InputError } from '../support/errors.js';
import { VERSION } from '../support/package.js';
import { decodeText, readTextFile } from '../support/text.js';
import type { Deck } from './deck.js';
import type { Diagnostic } from './diagnostics.js';
import { findRulesFile, hashText } from './sources.js';

const FORMAT = 'floe-deck';
const FORMAT_VERSION = 1;

/** With the version of Floe that compiled it, and what that warned of. */
type StoredDeck = Deck & { compiler: string; warnings: Diagnostic[] };

function withPaths(deck: StoredDeck, to: (path: string) => string): StoredDeck {
  return {
    ...deck,
    warnings: deck.warnings.map((warning) => ({ ...warning, file: to(warning.file) })),
    sources: deck.sources.map((source) => ({ ...source, path: to(source.path) })),
    layers: deck.layers.map((layer) => ({ ...layer, file: to(layer.file) })),
    rules: deck.rules.map((rule) => ({ ...rule, file: to(rule.file) })),
  };
}

/** The text of a .bb at `path`. Its sources are named relative to it, so that the folder can be moved. */
export function storedDeck(compiled: Deck, warnings: Diagnostic[], path: string): string {
  const deck = withPaths({ compiler: VERSION, ...compiled, warnings }, (source) =>
    relative(dirname(path), source).replaceAll('\\', '/'),
  );
  return `${JSON.stringify({ format: FORMAT, version: FORMAT_VERSION, sha256: hashText(JSON.stringify(deck)), deck })}\n`;
}

function parsed(path: string): { format?: unknown; version?: unknown; sha256?: unknown; deck?: StoredDeck } {
  try {
    return JSON.parse(readTextFile(path)) ?? {};
  } catch (error) {
    if (error instanceof SyntaxError) return {};
    throw error;
  }
}

/** Refuses a file that is damaged, of another version, or older than its sources. */
export function readStoredDeck(path: string, noRul = false): { deck: Deck; warnings: Diagnostic[] } {
  const refuse = (cause: string): InputError =>
    new InputError(`${path} ${cause}. Compile its .rul file again with "drc compile".`);
  const { format, version, sha256, deck: stored } = parsed(path);
  if (format !== FORMAT) throw refuse('is cut short, or was not compiled by Floe');
  if (version !== FORMAT_VERSION)
    throw refuse(`has format version ${version}, and this Floe reads version ${FORMAT_VERSION}`);
  if (!stored || hashText(JSON.stringify(stored)) !== sha256)
    throw refuse('is damaged or was edited: its checksum is wrong');
  if (!stored.compiler) throw refuse('does not say which Floe compiled it');
  const { compiler, warnings, ...deck } = withPaths(stored, (source) => join(dirname(path), source));
  for (const source of deck.sources) {
    const found = findRulesFile(source.path, []);
    const bytes = found && readFileSync(found);
    if (bytes && hashText(source.binary ? bytes : decodeText(bytes)) !== source.sha256)
      throw refuse(`is stale: ${found} has changed`);
    if (!found && !noRul && !deck.noRul) {
      throw new InputError(
        `cannot tell whether ${path} is up to date, as ${source.path} is missing. Pass --no-rul to run it anyway.`,
      );
    }
  }
  if (compiler !== VERSION) {
    const message = `Floe ${compiler} compiled it, and this is ${VERSION}. Compile it again to get this version's rules.`;
    warnings.push({ id: 'compiler', severity: 'warning', message, file: path, line: 0, column: 0, sourceLine: '' });
  }
  return { deck, warnings };
}
