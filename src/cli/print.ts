/** Results go to stdout and the rest to stderr. Names from a layout stay plain text. */
import { printable } from '../report/words.js';

const WARNINGS_SHOWN = 20;

export function print(lines: string[]): void {
  process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

export function printJson(value: object): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

export function warn(messages: string[], kind: 'warning' | 'note' = 'warning'): void {
  for (const message of messages) process.stderr.write(`${kind}: ${printable(message)}\n`);
}

/** For a command that may have thousands, all of which its OUT.json holds. */
export function warnOfFirst(messages: string[], out: string): void {
  warn(messages.slice(0, WARNINGS_SHOWN));
  if (messages.length > WARNINGS_SHOWN) warn([`and ${messages.length - WARNINGS_SHOWN} more, which ${out}.json lists`]);
}

export function noteKept(out: string): void {
  warn([`the geometry is unchanged, so the areas are those in ${out}.areas`], 'note');
}

export function wrote(files: string[]): string {
  return `Wrote ${files.join(', ')}`;
}
