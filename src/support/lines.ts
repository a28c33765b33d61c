/** Writes a large text a few lines at a time, so that it is never one string. */
import type { Write } from './files.js';

const LINES_PER_WRITE = 4096;

export function streamed(lines: Iterable<string>): (write: Write) => void {
  return (write) => {
    const batch: string[] = [];
    for (const line of lines) if (batch.push(`${line}\n`) === LINES_PER_WRITE) write(batch.splice(0).join(''));
    write(batch.join(''));
  };
}

/** A field of a JSON object whose items take a line each. `after` is a comma, unless it is the last. */
export function* arrayLines<Item>(
  key: string,
  items: Item[],
  after: string,
  entry: (item: Item, index: number) => unknown = (item) => item,
): Generator<string> {
  yield `  "${key}": [`;
  for (const [i, item] of items.entries())
    yield `    ${JSON.stringify(entry(item, i))}${i + 1 < items.length ? ',' : ''}`;
  yield `  ]${after}`;
}

/** The first fields of a JSON object, which is left open for more. */
export function openObject(head: object): string {
  return `${JSON.stringify(head, null, 2).slice(0, -2)},`;
}
