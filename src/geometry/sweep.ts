/** The scanline that every Manhattan operation goes through. */
import { begin, kernels, put, take } from './kernels.js';
import { NONE } from './region.js';

/** Maps a winding number w to `base + slope * w` if it is from `min` to `max`, and otherwise to 0. */
interface Filter {
  min: number;
  max: number;
  base: number;
  slope: number;
}

const LARGEST = 2 ** 30 - 1;

/** Keeps every winding number: only cancels, joins and sorts the sides. */
export const AS_IS: Filter = { min: -LARGEST, max: LARGEST, base: 0, slope: 1 };

/** Fills the points with a winding number in this range, which must not hold 0. */
export function filling(min: number, max = LARGEST): Filter {
  return { min, max, base: 1, slope: 0 };
}

/** The sorted, longest vertical sides of a filtered winding number. `sides` are x, y0, y1, weight in any order. */
export function sweep(sides: Int32Array, filter: Filter): Int32Array {
  return sweepAt(begin(sides), sides.length, filter);
}

/** The same for the sides of two regions together, with the second one's weights multiplied by `factor`. */
export function sweepBoth(a: Int32Array, b: Int32Array, factor: number, filter: Filter): Int32Array {
  const address = begin(a);
  kernels.moveSides(put(b), b.length, 0, factor);
  return sweepAt(address, a.length + b.length, filter);
}

/** The same for one region's sides, once each is moved outwards. */
export function sweepMoved(sides: Int32Array, by: number, filter: Filter): Int32Array {
  const address = begin(sides);
  kernels.moveSides(address, sides.length, by, 1);
  return sweepAt(address, sides.length, filter);
}

function sweepAt(address: number, length: number, { min, max, base, slope }: Filter): Int32Array {
  const found = length === 0 ? 0 : kernels.sweep(address, length, min, max, base, slope);
  return found === 0 ? NONE : take(kernels.result(0), found);
}
