/** The options and arguments that several commands take, so that each means the same in all of them. */

import { type Command, InvalidArgumentError, Option } from 'commander';
import { REPORT_NAMES } from '../report/ci/formats.js';
import { cellNames, list, type Parse, positive, positiveCount, someOf } from './values.js';

/** An option whose parser gets its text, and its value so far. */
export function parsed<T>(
  flags: string,
  description: string,
  parse: (text: string, name: string, before?: T) => T,
): Option {
  return new Option(flags, description).argParser((text, before?: T) => {
    try {
      return parse(text, 'It', before);
    } catch (error) {
      throw new InvalidArgumentError(`${(error as Error).message}.`);
    }
  });
}

/** Adds options to the command, in its current group. */
export function adderFor(command: Command): (flags: string, description: string, parse?: Parse<unknown>) => void {
  return (flags, description, parse) => {
    command.addOption(parse ? parsed(flags, description, parse) : new Option(flags, description));
  };
}

export function oneMore(text: string, _: string, before: string[] = []): string[] {
  return [...before, text];
}

/** A list option that is given again adds to its items. */
function adding<T>(parse: Parse<T[]>): (text: string, name: string, before?: T[]) => T[] {
  return (text, name, before = []) => [...before, ...parse(text, name)];
}

export const listMore = adding(list);
export const moreCells = adding(cellNames);
export const sizes = adding((text, name) => list(text, name).map((item) => positive(item, name)));

/** An option that takes some of these words, which its help then lists. */
export function choosing(flags: string, description: string, words: readonly string[]): Option {
  return parsed(flags, `${description}: ${words.join(', ')}`, adding(someOf(words)));
}

const SHARED = {
  top: () => new Option('--top <cell>', 'the top cell, if the layout has several'),
  allowMissing: () => parsed('--allow-missing <cells>', 'let these cells be absent (* is wild)', moreCells),
  allowEmpty: () => new Option('--allow-empty', 'accept a layout that has nothing on the layers'),
  eachCell: () => new Option('--each-cell', 'take each cell of a library as if it were the top cell'),
  cells: () => parsed('--cells <cells>', 'with --each-cell, only these cells (* is wild)', moreCells),
  lambda: () => parsed('--lambda <um>', 'the micrometres in a lambda, for a Magic layout', positive),
  do: () => parsed('--do <rules>', 'run these rule sets or rules; a dash before one leaves it out', listMore),
  layers: () => parsed('--layers <layers>', 'the layers for %1, %2, ... in the deck', listMore),
  define: () => parsed('-D, --define <name=value>', "set one of the deck's options; may be repeated", oneMore),
  noRul: () => new Option('--no-rul', 'use a .bb whose source is gone'),
  waivers: () => parsed('--waivers <file>', 'do not count the errors that this file waives', oneMore),
  baseline: () => new Option('--baseline <json>', "fail only on errors that this earlier run's OUT.json lacks"),
  html: () => new Option('--html', 'also write the errors as one web page, OUT.html'),
  reports: () => choosing('--reports <formats>', 'also write these', REPORT_NAMES),
  json: () => new Option('--json', 'print JSON'),
  jobs: () => parsed('-j, --jobs <n>', 'threads; by default one for each core', positiveCount),
  panelX: () => parsed('--panel-x <um>', 'the largest panel width', positive),
  panelY: () => parsed('--panel-y <um>', 'the largest panel height', positive),
  memory: () => parsed('--memory <mb>', 'the most megabytes to use', positive),
  scratchDir: () => new Option('--scratch-dir <folder>', 'where to spill what --memory cannot hold'),
};

export type Shared = keyof typeof SHARED;

export const LAYOUT: Shared[] = ['top', 'allowMissing', 'lambda'];
export const DECK: Shared[] = ['layers', 'define', 'noRul'];
export const RESOURCES: Shared[] = ['jobs', 'panelX', 'panelY', 'memory', 'scratchDir'];

export function addShared(command: Command, ...names: Shared[]): Command {
  for (const name of names) command.addOption(SHARED[name]());
  return command;
}

export const NAMES = {
  rules: 'a .rul or .bb file, or a built-in deck',
  layout: 'GDSII, OASIS, CIF, Magic or ICED command text, gzipped or not',
  out: 'the path of the output files, without an extension',
};

export interface DeckFlags {
  define?: string[];
  rul?: boolean;
}

type Respelled = DeckFlags & { scratchDir?: string };
type Spelled = { defines?: Record<string, string>; noRul?: boolean; scratchDirectory?: string };

/** The flags as the library spells them. */
export async function asOptions<Flags extends Respelled>({
  define,
  rul,
  scratchDir,
  ...same
}: Flags): Promise<Omit<Flags, keyof Respelled> & Spelled> {
  const defines = define && (await import('../rules/load.js')).parseDefines(define);
  return {
    ...same,
    ...(defines && { defines }),
    ...(rul === false && { noRul: true }),
    ...(scratchDir !== undefined && { scratchDirectory: scratchDir }),
  };
}
