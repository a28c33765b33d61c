/**
 * Memory for the arrays that live no longer than one panel. Each panel uses the same bytes again, which spares the
 * system its zeroing and the collector its bookkeeping.
 */
import { ints } from '../support/int-list.js';

/** In bytes. Only the part that is used takes up memory, and a panel that needs more gets ordinary arrays. */
const CAPACITY = 24 * 2 ** 20;
const CLOSED = CAPACITY + 1;

let arena = new ArrayBuffer(0);
let used = CLOSED;

/** Every array that `fleeting` gives during `work` is void afterwards. */
export function inArena<T>(work: () => T): T {
  if (arena.byteLength === 0) arena = new ArrayBuffer(CAPACITY);
  used = 0;
  try {
    return work();
  } finally {
    used = CLOSED;
  }
}

/** Whatever a thread keeps from one panel to the next must be made in here. */
export function lasting<T>(make: () => T): T {
  const before = used;
  used = CLOSED;
  try {
    return make();
  } finally {
    used = before;
  }
}

/** An array with arbitrary contents, aligned so that it can hold doubles. */
export function fleeting(length: number): Int32Array {
  if (used + 4 * length > CAPACITY) return ints(length);
  const values = new Int32Array(arena, used, length);
  used += 4 * (length + (length & 1));
  return values;
}

export function copyOf(values: Int32Array): Int32Array {
  const copy = fleeting(values.length);
  copy.set(values);
  return copy;
}
