/** Option values, shared by the flags and by ICED's spellings. `name` is the option as the user typed it. */
import type { Box } from '../support/box.js';
import { InputError } from '../support/errors.js';

export type Parse<T> = (text: string, name: string) => T;

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

export function number(text: string, name: string): number {
  const plain = text.trim().replace(/^\u2212/, '-');
  if (NUMBER.test(plain) && Number.isFinite(Number(plain))) return Number(plain);
  const advice = /^[-+]?[\d.]*,[\d.,]+$/.test(plain) ? ': write a decimal point, and no comma' : '';
  throw new InputError(`${name} needs a number, not "${text}"${advice}`);
}

function numberThat(passes: (value: number) => boolean, kind: string): Parse<number> {
  return (text, name) => {
    const value = number(text, name);
    if (!passes(value)) throw new InputError(`${name} needs ${kind}, not ${text}`);
    return value;
  };
}

export const positive = numberThat((value) => value > 0, 'a number above 0');
export const notNegative = numberThat((value) => value >= 0, 'a number from 0 up');

/** A whole number in this range. */
export function countIn(least: number, most = Infinity): Parse<number> {
  const range = `from ${least} ${most === Infinity ? 'up' : `to ${most}`}`;
  return numberThat((value) => Number.isInteger(value) && value >= least && value <= most, `a whole number ${range}`);
}

export const count = countIn(0);
export const positiveCount = countIn(1);

/** The items of "a,b", "a b" or "(a, b)". */
export function list(text: string, name: string): string[] {
  const items = text.split(/[\s,()]+/).filter(Boolean);
  if (items.length === 0) throw new InputError(`${name} needs at least one item`);
  return items;
}

/** "x0,y0,x1,y1": two opposite corners. */
export function box(text: string, name: string): Box {
  const items = list(text, name);
  if (items.length !== 4) throw new InputError(`${name} needs four numbers, as in 0,0,100,50.5, not "${text}"`);
  const [x0, y0, x1, y1] = items.map((item) => number(item, name));
  return { x0: Math.min(x0, x1), y0: Math.min(y0, y1), x1: Math.max(x0, x1), y1: Math.max(y0, y1) };
}

/** Above 0 and up to 1, or a percentage. `kind` is for the message. */
export function fraction(kind: string): Parse<number> {
  return (text, name) => {
    const value = text.endsWith('%') ? positive(text.slice(0, -1), name) / 100 : positive(text, name);
    if (value > 1) throw new InputError(`${name} needs ${kind}, not ${text}`);
    return value;
  };
}

/** A cell's name may hold spaces and brackets, so only commas part these. */
export function cellNames(text: string, name: string): string[] {
  const items = text.split(',').flatMap((item) => item.trim() || []);
  if (items.length === 0) throw new InputError(`${name} needs at least one item`);
  return items;
}

/** A list of these words. */
export function someOf<Word extends string>(words: readonly Word[]): Parse<Word[]> {
  return (text, name) => list(text, name).map((item) => oneOf(words, words)(item, name));
}

/** The value whose name is the text, in any letter case. */
export function oneOf<T>(names: readonly string[], values: readonly T[]): Parse<T> {
  return (text, name) => {
    const value = values[names.indexOf(text.toLowerCase())];
    if (value === undefined) throw new InputError(`${name} takes ${names.join(', ')}, not "${text}"`);
    return value;
  };
}
