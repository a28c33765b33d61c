/** A quick look through a library, to find the cells that are not under the one that is wanted. */
import { type Input, nameFrom } from '../input.js';
import { Gds } from './records.js';

export interface Survey {
  /** As layer * 0x10000 + datatype, in the order of their first shapes. */
  layers: Set<number>;
  /** By name, the bytes that follow the name of each needless cell, to its end. */
  needless: Map<string, number>;
}

interface Entry {
  start: number;
  bytes: number;
  children: Set<string>;
}

const NO_LAYER = -1;

/** Gives nothing if the file has no such cell or looks damaged. The full reading then says what is wrong. */
export function survey(input: Input, top: string): Survey | undefined {
  const cells = new Map<string, Entry>();
  const walker = new Walker();
  let cell: Entry | undefined;
  while (input.has(4)) {
    input.at = walker.passElements(input.bytes, input.at, input.end);
    if (!input.has(4)) break;
    const length = input.view.getUint16(input.at);
    if (length < 4 || !input.has(length)) break;
    const type = input.bytes[input.at + 2];
    if (type === Gds.ENDLIB)
      return cells.has(top) ? { layers: walker.layers, needless: needless(cells, top) } : undefined;
    if (type === Gds.STRNAME) {
      const name = nameIn(input, length);
      if (cell || cells.has(name)) break;
      cell = { start: input.offset + length, bytes: 0, children: new Set() };
      cells.set(name, cell);
    } else if (type === Gds.SNAME) cell?.children.add(nameIn(input, length));
    else if (type === Gds.ENDSTR && cell) {
      cell.bytes = input.offset + length - cell.start;
      cell = undefined;
    } else walker.pass(input.bytes, input.at);
    input.at += length;
  }
  return undefined;
}

function nameIn({ bytes, at }: Input, length: number): string {
  return paddedName(bytes, at + 4, at + length);
}

export function paddedName(bytes: Buffer, start: number, padded: number): string {
  let end = padded;
  while (end > start && bytes[end - 1] === 0) end--;
  return nameFrom(bytes, start, end);
}

function needless(cells: Map<string, Entry>, top: string): Map<string, number> {
  const needed = new Set([top]);
  for (const name of needed) for (const child of cells.get(name)?.children ?? []) needed.add(child);
  return new Map([...cells].filter(([name]) => !needed.has(name)).map(([name, { bytes }]) => [name, bytes]));
}

/** Notes the layers of the elements that it passes. */
class Walker {
  readonly layers = new Set<number>();
  private layer = NO_LAYER;
  private last = NO_LAYER;

  /** Gives the place of the first record that concerns the cells, or is not whole before `end`. */
  passElements(bytes: Buffer, start: number, end: number): number {
    let at = start;
    while (at + 6 <= end) {
      const length = (bytes[at] << 8) | bytes[at + 1];
      const type = bytes[at + 2];
      if (length < 4 || at + length > end || type <= Gds.ENDSTR || type === Gds.SNAME) break;
      if (type !== Gds.XY && length > 4) this.pass(bytes, at);
      at += length;
    }
    return at;
  }

  pass(bytes: Buffer, at: number): void {
    const type = bytes[at + 2];
    const value = (bytes[at + 4] << 8) | bytes[at + 5];
    if (type === Gds.LAYER) this.layer = value;
    else if (type === Gds.DATATYPE || type === Gds.TEXTTYPE || type === Gds.BOXTYPE) {
      const key = this.layer * 0x10000 + value;
      if (key !== this.last && key >= 0) this.layers.add(key);
      this.last = key;
    }
  }
}
