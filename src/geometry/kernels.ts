/** The door to the WebAssembly kernels in ./wasm. Arrays are copied in and out, which costs little beside the work. */
import { readFileSync } from 'node:fs';
import { builtFile } from '../support/package.js';
import { copyOf } from './arena.js';

type Kernel = (...values: number[]) => number;
type Name =
  | 'allocate'
  | 'chainMarks'
  | 'clipVerticals'
  | 'closeBoxes'
  | 'closeParallels'
  | 'commonDivisor'
  | 'digest'
  | 'envelope'
  | 'link'
  | 'measurePieces'
  | 'mergeMarks'
  | 'moveSides'
  | 'numberRings'
  | 'packRuns'
  | 'reset'
  | 'result'
  | 'scaleBoxes'
  | 'sortIntoParts'
  | 'sortRecords'
  | 'sweep';

const module = new WebAssembly.Module(readFileSync(builtFile('kernels.wasm')));

export const kernels = new WebAssembly.Instance(module).exports as Record<Name, Kernel> & {
  memory: WebAssembly.Memory;
};

// V8 discards all its compiled code for typed arrays when a buffer is first emptied, so that had better be now.
kernels.memory.grow(0);
let heap = new Int32Array(kernels.memory.buffer);

function memory(): Int32Array {
  // Growing the memory empties the old view of it.
  if (heap.length === 0) heap = new Int32Array(kernels.memory.buffer);
  return heap;
}

/** The values at an address, until the next call. */
export function peek(address: number, length: number): Int32Array {
  return memory().subarray(address >>> 2, (address >>> 2) + length);
}

/** A copy of them. In a panel it lasts only as long as the panel does. */
export function take(address: number, length: number): Int32Array {
  return copyOf(peek(address, length));
}

/** Copies values in, right after the last ones, and gives their address. */
export function put(values: Int32Array): number {
  const address = kernels.allocate(values.length);
  if (values.length > 0) memory().set(values, address >>> 2);
  return address;
}

/** The same, as the first input of a new call. */
export function begin(values: Int32Array): number {
  kernels.reset();
  return put(values);
}

/** A text that depends on the groups of four values, but not on their order. It has 128 bits. */
export function digest(values: Int32Array): string {
  if (values.length === 0) return '-';
  return peek(kernels.digest(begin(values), values.length), 4).join('.');
}
