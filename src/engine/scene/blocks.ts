/**
 * A block holds one cell's shapes of one source, or its placements, in runs of items that lie close together.
 * Indexing runs rather than items keeps the index small and quick to build.
 *
 *     run count | offset of the index, or 0 | two values for `spilledAt` | RUN values per run | items ... | index
 */
import Flatbush from 'flatbush';
import { begin, kernels, peek, put } from '../../geometry/kernels.js';
import type { Box } from '../../support/box.js';
import type { Place, Store } from '../store.js';

/** A run is its box, and then where its short items start, where its long items start, and where they end. */
export const RUN = 7;
export const FIRST_RUN = 4;

/** A position in the scratch file is kept as two values. */
const HALF = 2 ** 30;

/** The position in the scratch file that a block's runs count from. Its third value is -1 if it has none. */
export function spilledAt(data: Int32Array, offset: number): number {
  return data[offset + 2] * HALF + data[offset + 3] - FIRST_RUN;
}

const RUN_LENGTH = 32;
const MOST_UNINDEXED = 48;

export interface Items {
  /** Four values per item, and their boxes. For shapes these are one and the same. */
  short: Int32Array;
  shortBoxes: Int32Array;
  /** Each of these starts with its length, has its box at 2, and is listed in `longStarts`. */
  long: Int32Array;
  longStarts: Int32Array;
}

/** With `spill`, the items go to the scratch file, at the position that it gives. */
export function writeBlock(store: Store, items: Items, spill?: (values: Int32Array) => number): Place & { box: Box } {
  const { short, shortBoxes, long, longStarts } = items;
  const shortAt = begin(short);
  const packed = kernels.packRuns(
    shortAt,
    shortBoxes === short ? shortAt : put(shortBoxes),
    short.length >> 2,
    put(long),
    long.length,
    put(longStarts),
    longStarts.length,
    RUN_LENGTH,
    FIRST_RUN,
  );
  const corners = peek(kernels.result(0), 4);
  const box = { x0: corners[0], y0: corners[1], x1: corners[2], y1: corners[3] };
  const runCount = Math.ceil(((short.length >> 2) + longStarts.length) / RUN_LENGTH);
  const body = peek(packed, RUN * runCount + short.length + long.length);
  const kept = spill ? body.subarray(0, RUN * runCount) : body;

  const index = runCount > MOST_UNINDEXED ? new Flatbush(runCount, 16, Int32Array) : undefined;
  const indexAt = (FIRST_RUN + kept.length + 1) & ~1;
  const { page, offset, data } = store.allocate(indexAt + Math.ceil((index?.data.byteLength ?? 0) / 4));
  const position = spill ? spill(body) : -1;
  data[0] = runCount;
  data[1] = index ? indexAt : 0;
  data[2] = Math.floor(position / HALF);
  data[3] = position & (HALF - 1);
  data.set(kept, FIRST_RUN);
  if (index) {
    for (let at = 0; at < RUN * runCount; at += RUN) index.add(body[at], body[at + 1], body[at + 2], body[at + 3]);
    index.finish();
    new Uint8Array(data.buffer, data.byteOffset + 4 * indexAt).set(new Uint8Array(index.data));
  }
  return { page, offset, box };
}

/** Finds the runs of blocks that meet a box. */
export class RunFinder {
  private readonly indexes: Map<number, Flatbush>[] = [];

  /** The places in the page of the runs that an index finds, or undefined if the block is to be read through. */
  search(data: Int32Array, page: number, offset: number, box: Box): number[] | undefined {
    if (data[offset + 1] === 0) return undefined;
    this.indexes[page] ??= new Map();
    let index = this.indexes[page].get(offset);
    if (!index) {
      index = Flatbush.from(data.buffer, 4 * (offset + data[offset + 1]));
      this.indexes[page].set(offset, index);
    }
    return index.search(box.x0, box.y0, box.x1, box.y1);
  }
}
