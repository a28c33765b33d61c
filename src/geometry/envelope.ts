/**
 * The union of boxes that all grow at one speed: their Voronoi diagram in the square metric.
 *
 * A box x0, y0, x1, y1 grown by r runs from x0 - r to x1 + r. It may start inside out, and then appears only once
 * it has grown enough. The union's area grows at the rate of its perimeter, and the perimeter is made of the gaps
 * that other boxes leave along each side:
 *
 *     +------+          +-----+
 *     |  ->  |   gap    | <-  |        a gap narrows steadily, until it closes
 *     |   +--|==========|--+  |        or a further box arrives and splits it
 *     +------+          +-----+
 *         +----------------+
 *
 * So the perimeter is piecewise linear in r, and is found exactly, with no sampling of sizes.
 */

import { type Box, include, noBox } from '../support/box.js';
import { doubles } from '../support/int-list.js';
import { begin, kernels, put, take } from './kernels.js';
import { NONE } from './region.js';

/** Whole numbers that x and y are multiplied by, to make a rectangular defect square. */
export interface Stretch {
  x: number;
  y: number;
}

/** How an area depends on the radius, and which box accounts for how much of it. */
export interface Growth {
  /** Per change: its radius, and the steps there in the area and in its first and second derivatives. */
  changes: Float64Array;
  /** Per box: the integral of A(r) / r³, where A is the part of the union that this box reached first. */
  weights: Float64Array;
}

function run(boxes: Int32Array, window: Box, { x, y }: Stretch, radius: number, groups?: Int32Array): Int32Array {
  const all = new Float64Array(boxes.length + 8);
  const bounds = noBox();
  for (let i = 0; i < boxes.length; i += 2) {
    all[i] = boxes[i] * x;
    all[i + 1] = boxes[i + 1] * y;
    include(bounds, all[i], all[i + 1]);
  }
  const { x0, y0, x1, y1 } = window;
  all.set([x0 * x, y0 * y, x1 * x, y1 * y, bounds.x0, bounds.y0, bounds.x1, bounds.y1], boxes.length);
  const address = begin(new Int32Array(all.buffer));
  const length = kernels.envelope(address, boxes.length >> 2, groups ? put(groups) : 0, radius);
  return take(kernels.result(0), length);
}

/** What the boxes' union gains within a window as they grow up to `radius`. All results are in stretched units. */
export function growthOf(boxes: Int32Array, window: Box, stretch: Stretch, radius: number): Growth {
  if (boxes.length === 0) return { changes: new Float64Array(0), weights: new Float64Array(0) };
  const found = doubles(run(boxes, window, stretch, radius));
  const changes = new Float64Array((found.length / 3) * 4);
  for (let i = 0, at = 0; i < found.length; i += 3, at += 4) {
    changes[at] = found[i];
    changes[at + 2] = found[i + 1];
    changes[at + 3] = found[i + 2];
  }
  return { changes, weights: doubles(take(kernels.result(1), boxes.length >> 1)) };
}

/**
 * Pairs of boxes of different groups, a few per box, that include all Voronoi neighbours. A square in the window
 * that touches two groups touches both boxes of some pair. The boxes must not overlap.
 */
export function neighboursOf(
  boxes: Int32Array,
  groups: Int32Array,
  window: Box,
  stretch: Stretch,
  radius: number,
): Int32Array {
  return boxes.length === 0 ? NONE : run(boxes, window, stretch, radius, groups);
}

/** The index in `a` and in `b` of each two boxes that share at least a point. Without `b`, each pair within `a`. */
export function meetingBoxes(a: Int32Array, b?: Int32Array): Int32Array {
  if (a.length === 0 || b?.length === 0) return NONE;
  const items = (boxes: Int32Array): Int32Array => {
    const list = new Int32Array((boxes.length >> 2) * 5).fill(-1);
    for (let i = 0; i < boxes.length; i++) list[i + (i >> 2)] = boxes[i];
    return list;
  };
  const first = begin(items(a));
  const length = kernels.closeBoxes(
    first,
    a.length >> 2,
    b ? put(items(b)) : first,
    (b ?? a).length >> 2,
    0,
    b ? 0 : 1,
  );
  return take(kernels.result(0), length);
}
