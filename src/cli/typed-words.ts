/** Makes sense of a command line that the parser refused, far enough to tell which names it gave. */
import type { Command } from 'commander';

export interface Typed {
  /** The values of each known option, by its long flag. */
  values: Map<string, string[]>;
  /** The names. A mistyped option may or may not take the word after it, so there is a list for each way. */
  readings: string[][];
}

/** Each doubtful word doubles the readings. */
const MOST_READINGS = 256;

/** `words` are those of the command, without its name. */
export function readTyped(command: Command, words: string[]): Typed {
  const values = new Map<string, string[]>();
  let readings: string[][] = [[]];
  const addName = (name: string): string[][] => readings.map((names) => [...names, name]);
  for (let at = 0, hasOptions = true; at < words.length; at++) {
    const word = words[at];
    if (hasOptions && word === '--') hasOptions = false;
    else if (!hasOptions || !isFlag(word)) readings = addName(word);
    else {
      const [, flag, attached] = /^(--[^=]*)=(.*)/s.exec(word) ?? /^(-[^-])(.+)/s.exec(word) ?? [word, word];
      const option = command.options.find(({ long, short }) => flag === long || flag === short);
      // A short flag that is unknown, as in "-top cell", may be a long one with a dash too few.
      const isComplete = attached !== undefined && (option !== undefined || flag.startsWith('--'));
      const next = isComplete || isFlag(words[at + 1] ?? '--') ? undefined : words[at + 1];
      if (option?.required) {
        const value = attached ?? next;
        if (next !== undefined) at++;
        if (value !== undefined) values.set(option.long ?? flag, [...(values.get(option.long ?? flag) ?? []), value]);
      } else if (!option && next !== undefined) {
        readings = [...readings, ...addName(words[++at])].slice(0, MOST_READINGS);
      }
    }
  }
  return { values, readings };
}

function isFlag(word: string): boolean {
  return /^-[^\d.]/.test(word);
}
