import { begin, kernels, put, take } from '../kernels.js';
import { Side, type Sides } from '../sides.js';

/** Some of a set's sides. */
interface Chosen {
  sides: Sides;
  indices: Int32Array;
}

/**
 * The places in `a.indices` and `b.indices` of each pair whose boxes come within `distance` in x and y.
 * Sides in one of the `groups` are not paired. With `once`, `a` and `b` are the same, and each pair comes once.
 */
export function nearPairs(a: Chosen, b: Chosen, distance: number, once: boolean, groups?: Int32Array): Int32Array {
  const first = begin(boxesOf(a, groups));
  const second = once ? first : put(boxesOf(b, groups));
  const length = kernels.closeBoxes(first, a.indices.length, second, b.indices.length, distance, once ? 1 : 0);
  return take(kernels.result(0), length);
}

function boxesOf({ sides, indices }: Chosen, groups: Int32Array | undefined): Int32Array {
  const boxes = new Int32Array(5 * indices.length);
  const side = new Side();
  for (let i = 0, at = 0; i < indices.length; i++, at += 5) {
    const { x0, y0, x1, y1 } = side.load(sides, indices[i]);
    boxes[at] = Math.min(x0, x1);
    boxes[at + 1] = Math.min(y0, y1);
    boxes[at + 2] = Math.max(x0, x1);
    boxes[at + 3] = Math.max(y0, y1);
    boxes[at + 4] = groups ? groups[indices[i]] : -1;
  }
  return boxes;
}
