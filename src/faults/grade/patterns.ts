/** Test patterns: seeded random ones, and the text file that docs/grading.md defines. */
import { counted, printable } from '../../report/words.js';
import { InputError } from '../../support/errors.js';
import { readTextFile } from '../../support/text.js';
import { LEADS_OUT, type Logic } from './logic.js';
import type { Word } from './simulator.js';
import { mix } from './stage.js';

const SIGNATURE = 'Floe patterns';
const VERSION = 1;
/** Tells a file that may be replaced from one that a user wrote. */
const SAVED_SIGNATURE = `# ${SIGNATURE}, version ${VERSION}, saved by drc grade`;
export const PER_WORD = 32;

export interface Patterns {
  count: number;
  word(index: number): Word;
  warnings: string[];
}

/** A longer run from the same seed starts with the shorter one. */
export function randomPatterns({ columns }: Logic, count: number, seed: number): Patterns {
  const word = (index: number): Word => {
    const levels = new Int32Array(2 * columns.length);
    const start = mix(mix(seed | 0, Math.floor(seed / 2 ** 32)), index);
    for (let column = 0; column < columns.length; column++) {
      levels[2 * column + 1] = mix(mix(start, column), start);
      levels[2 * column] = ~levels[2 * column + 1];
    }
    return levels;
  };
  return { count, word, warnings: [] };
}

export function* patternLines({ columns, netlist }: Logic, patterns: Patterns): Generator<string> {
  yield SAVED_SIGNATURE;
  yield columns.map(({ net }) => netlist.names[net]).join(' ');
  for (let first = 0; first < patterns.count; first += PER_WORD) {
    const word = patterns.word(first / PER_WORD);
    for (let bit = 0; bit < PER_WORD && first + bit < patterns.count; bit++) {
      yield columns.map((_, i) => ((word[2 * i + 1] >> bit) & 1 ? '1' : (word[2 * i] >> bit) & 1 ? '0' : 'X')).join('');
    }
  }
}

const SEPARATORS = /[\s,;|"]+/g;

export function readPatterns(file: string, logic: Logic): Patterns {
  const lines = readTextFile(file).split('\n');
  const words: Word[] = [];
  const warnings: string[] = [];
  let header: Place[] | undefined;
  let count = 0;
  for (const [number, line] of lines.entries()) {
    const refuse = (problem: string): never => {
      throw new InputError(`${file}:${number + 1}: ${printable(problem)}`);
    };
    const version = new RegExp(`${SIGNATURE}, version (\\d+)`).exec(line)?.[1];
    if (version && Number(version) !== VERSION)
      refuse(`this Floe reads version ${VERSION} of patterns, not ${version}`);
    // A net's name may have a # inside it.
    const items = line
      .replace(SEPARATORS, ' ')
      .replace(/(^| )#.*/, '')
      .split(' ')
      .filter(Boolean);
    if (items.length === 0) continue;
    if (!header) {
      header = placesOf(items, logic, refuse, warnings);
      continue;
    }
    const row = items.join('');
    const stranger = /[^01xX]/u.exec(row)?.[0];
    if (stranger) refuse(`a pattern holds 0, 1 and X, not "${stranger}"`);
    if (row.length !== header.length)
      refuse(`the pattern has ${counted(row.length, 'level')} for ${counted(header.length, 'name')}`);
    if (count % PER_WORD === 0) words.push(new Int32Array(2 * logic.columns.length));
    const word = words[words.length - 1];
    for (const [i, { column, flip }] of header.entries()) {
      if (row[i] <= '1') word[2 * column + (Number(row[i]) ^ flip)] |= 1 << (count % PER_WORD);
    }
    count++;
  }
  if (count === 0)
    throw new InputError(`${file} has no patterns. It needs a line of names, and then a line for each pattern.`);
  return { count, word: (index) => words[index], warnings };
}

interface Place {
  column: number;
  flip: number;
}

/** A scan point may go by any net that only inverters part from it, such as the flip-flop's output. */
function placesOf(header: string[], logic: Logic, refuse: (problem: string) => never, warnings: string[]): Place[] {
  const { columns, netlist, roots, leads } = logic;
  const known = new Map<number, Place>();
  for (const [column, { net, isScan, sets }] of columns.entries()) {
    for (const each of isScan ? sets : [{ net, inverted: false }]) {
      known.set(roots(each.net).root, { column, flip: (roots(each.net).depth & 1) ^ Number(each.inverted) });
    }
  }
  const byLabel = new Map([...netlist.labels].flatMap(([net, texts]) => texts.map((text) => [text, net])));
  const taken = new Map<number, string>();
  const places = header.map((name) => {
    const net = netlist.numbers.get(name) ?? byLabel.get(name);
    if (net === undefined) refuse(`the circuit has no net ${name}. The first line names the inputs and scan points.`);
    const place = known.get(roots(net).root) ?? refuse(`${name} is no input and no scan point`);
    if (taken.has(place.column)) refuse(`${name} and ${taken.get(place.column)} are one input or scan point`);
    taken.set(place.column, name);
    return { column: place.column, flip: place.flip ^ (roots(net).depth & 1) };
  });
  const missing = columns.filter(
    ({ sets }, column) => !taken.has(column) && sets.some(({ net }) => leads[net] & LEADS_OUT),
  );
  if (missing.length > 0) {
    const some = missing.slice(0, 5).map(({ net }) => netlist.names[net]);
    warnings.push(
      `the patterns leave out ${missing.length} of the inputs and scan points (${some.join(', ')}): taken as unknown`,
    );
  }
  return places;
}
