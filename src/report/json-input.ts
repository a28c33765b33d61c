/** Reads the JSON files that users give, and words their faults in one way: the file, the place, the problem. */
import type { ZodError, ZodType } from 'zod';
import { InputError } from '../support/errors.js';
import { readTextFile } from '../support/text.js';
import { printable } from './words.js';

const PROBLEMS_SHOWN = 5;
/** The place of a stray character is found by parsing again and again, which is too slow for a longer text. */
const LONGEST_SEARCHED = 4e6;

export function readJson(file: string): unknown {
  const text = readTextFile(file);
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const position = positionOf(message, text);
    const lines = position === undefined ? undefined : text.slice(0, position).split('\n');
    const place = lines ? `:${lines.length}:${lines[lines.length - 1].length + 1}` : '';
    const cause = message.replace(/ (in JSON )?at position \d+.*|, (\.\.\.)?".* is not valid JSON$/s, '');
    throw new InputError(`${file}${place}: this is not JSON: ${printable(cause)}`);
  }
}

/** Node's message has a position, except for the end of the text and for a stray character. */
function positionOf(message: string, text: string): number | undefined {
  const given = / at position (\d+)/.exec(message)?.[1];
  if (given !== undefined) return Number(given);
  if (message.startsWith('Unexpected end')) return text.length;
  if (text.length > LONGEST_SEARCHED) return undefined;
  let [sound, faulty] = [0, text.length];
  while (faulty - sound > 1) {
    const middle = (sound + faulty) >> 1;
    if (hasStray(text.slice(0, middle))) faulty = middle;
    else sound = middle;
  }
  return sound;
}

function hasStray(start: string): boolean {
  try {
    JSON.parse(start);
    return false;
  } catch (error) {
    return (error as Error).message.endsWith('is not valid JSON');
  }
}

/** The `value` that was read from the file, as the schema gives it. */
export function checkedJson<Data>(file: string, value: unknown, schema: ZodType<Data>): Data {
  const { success, data, error } = schema.safeParse(value);
  if (success) return data;
  // If it is of another kind or version, the other problems follow from that.
  const wrongKind = error.issues.find(({ path }) => path.length === 1 && /^(format|version)$/.test(String(path[0])));
  throw refusal(file, (wrongKind ? [wrongKind] : error.issues).map(problemOf));
}

/** Such as "defects[2].perCm2: Too small". */
export function problemOf({ path, message }: ZodError['issues'][number]): string {
  const place = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
  return place ? `${place.replace(/^\./, '')}: ${message}` : message;
}

export function refusal(file: string, problems: string[]): InputError {
  const more = problems.length > PROBLEMS_SHOWN ? [`and ${problems.length - PROBLEMS_SHOWN} more`] : [];
  const shown = [...problems.slice(0, PROBLEMS_SHOWN), ...more];
  return new InputError(shown.map((problem) => `${file}: ${printable(problem)}`).join('\n'));
}

/** The problem of a `version` that is not this one. */
export function readsVersion(version: number): string {
  return `this Floe reads version ${version}`;
}
