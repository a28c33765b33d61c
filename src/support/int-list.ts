import { markAsUntransferable } from 'node:worker_threads';

/** In values. A buffer of its own costs a small array far more than filling it does. */
const POOL = 4096;
const LARGEST_POOLED = 512;
let pool = new ArrayBuffer(0);
let pooled = POOL;

/** Zeros, which may share their buffer with other arrays. */
export function ints(length: number): Int32Array {
  if (length > LARGEST_POOLED) return new Int32Array(length);
  if (pooled + length > POOL) {
    pool = new ArrayBuffer(4 * POOL);
    // A caller who sent one array to another thread would otherwise empty them all.
    markAsUntransferable(pool);
    pooled = 0;
  }
  const values = new Int32Array(pool, 4 * pooled, length);
  pooled += values.length + (values.length & 1);
  return values;
}

/** A growable Int32Array. Hot loops may call `reserve`, write to `data` and set `length` themselves. */
export class IntList {
  data: Int32Array;
  length = 0;

  constructor(capacity = 16) {
    this.data = ints(capacity);
  }

  /** Makes room for `extra` more values, and returns the array that now holds the list. */
  reserve(extra: number): Int32Array {
    if (this.length + extra > this.data.length) {
      const larger = ints(Math.max(this.length + extra, this.data.length * 2));
      if (this.length > 0) larger.set(this.view());
      this.data = larger;
    }
    return this.data;
  }

  push(value: number): void {
    if (this.length === this.data.length) this.reserve(1);
    this.data[this.length++] = value;
  }

  push2(a: number, b: number): void {
    const at = this.length;
    const data = at + 2 > this.data.length ? this.reserve(2) : this.data;
    data[at] = a;
    data[at + 1] = b;
    this.length = at + 2;
  }

  push4(a: number, b: number, c: number, d: number): void {
    const at = this.length;
    const data = at + 4 > this.data.length ? this.reserve(4) : this.data;
    data[at] = a;
    data[at + 1] = b;
    data[at + 2] = c;
    data[at + 3] = d;
    this.length = at + 4;
  }

  append(values: ArrayLike<number>): void {
    this.reserve(values.length).set(values, this.length);
    this.length += values.length;
  }

  /** The values, valid until the list next changes. */
  view(): Int32Array {
    return this.data.subarray(0, this.length);
  }

  copy(): Int32Array {
    const values = ints(this.length);
    values.set(this.view());
    return values;
  }
}

/** The values of all the parts. A single part is not copied. */
export function joined(parts: Int32Array[]): Int32Array {
  const filled = parts.filter(({ length }) => length > 0);
  if (filled.length === 1) return filled[0];
  const all = new IntList(filled.reduce((sum, { length }) => sum + length, 0));
  for (const part of filled) all.append(part);
  return all.view();
}

/** The same bytes, read as doubles. */
export function doubles(values: Int32Array): Float64Array {
  return new Float64Array(values.buffer, values.byteOffset, values.length >> 1);
}
