/** Layers as disjoint boxes, the tiles, and where those meet. A list of boxes has x0, y0, x1, y1 for each. */
import type { Box } from '../support/box.js';
import { IntList } from '../support/int-list.js';
import { clip } from './clip.js';
import { meetingBoxes } from './envelope.js';
import { rectanglesOf } from './rectangles.js';
import type { Region } from './region.js';
import { withStairs } from './stairs.js';

/** The tiles of a region within a window. `rise` and `offset` place the stairs that stand for slanted sides. */
export function tilesOf(region: Region, window: Box, rise: number, offset: number): Int32Array {
  return rectanglesOf(clip(withStairs(region, rise, offset), window)).boxes;
}

/** The length that two boxes share along an axis. It is negative if they are apart. */
export function sharedLength(a: Int32Array, i: number, b: Int32Array, k: number, axis: number): number {
  return Math.min(a[4 * i + axis + 2], b[4 * k + axis + 2]) - Math.max(a[4 * i + axis], b[4 * k + axis]);
}

export function overlaps(a: Int32Array, i: number, b: Int32Array, k: number): boolean {
  return sharedLength(a, i, b, k, 0) > 0 && sharedLength(a, i, b, k, 1) > 0;
}

/** Two tiles and the part that they share. It may have no width or no height. */
type Meeting = (i: number, k: number, x0: number, y0: number, x1: number, y1: number) => void;

/** The tiles of several layers in one list. */
export class Tiles {
  readonly count: number;

  /** The tiles of a layer run from its entry in `firsts` up to the next. */
  constructor(
    readonly boxes: Int32Array,
    readonly firsts: Int32Array,
  ) {
    this.count = boxes.length >> 2;
  }

  on(layer: number): Int32Array {
    return this.boxes.subarray(4 * this.firsts[layer], 4 * this.firsts[layer + 1]);
  }

  boxOf(tile: number): Box {
    const { boxes } = this;
    return { x0: boxes[4 * tile], y0: boxes[4 * tile + 1], x1: boxes[4 * tile + 2], y1: boxes[4 * tile + 3] };
  }

  /** Visits the tiles of two layers that share more than a point, in rising order of the first. */
  eachTouch(a: number, b: number, visit: Meeting): void {
    this.eachMeeting(a, b, true, visit);
  }

  eachOverlap(a: number, b: number, visit: Meeting): void {
    this.eachMeeting(a, b, false, visit);
  }

  /**
   * Visits the tiles that conduct under CONNECT a b BY by. Layers that meet by themselves may abut. A via conducts
   * where it shares an area with a tile of each, and is visited second: with that of `a`, and then with that of `b`.
   */
  eachConnection({ a, b, by }: { a: number; b: number; by?: number }, visit: Meeting): void {
    if (by === undefined || by === a || by === b) {
      this.eachMeeting(a, b, by === undefined, visit);
      return;
    }
    const below = new IntList();
    this.eachOverlap(by, a, (via, tile, x0, y0, x1, y1) => {
      below.push2(via, tile);
      below.push4(x0, y0, x1, y1);
    });
    const found = below.view();
    let first = 0;
    this.eachOverlap(by, b, (via, tile, left, low, right, high) => {
      while (first < found.length && found[first] < via) first += 6;
      for (let at = first; at < found.length && found[at] === via; at += 6) {
        const x0 = Math.max(left, found[at + 2]);
        const y0 = Math.max(low, found[at + 3]);
        const x1 = Math.min(right, found[at + 4]);
        const y1 = Math.min(high, found[at + 5]);
        if (x0 >= x1 || y0 >= y1) continue;
        visit(found[at + 1], via, x0, y0, x1, y1);
        visit(tile, via, x0, y0, x1, y1);
      }
    });
  }

  private eachMeeting(a: number, b: number, mayAbut: boolean, visit: Meeting): void {
    const { boxes, firsts } = this;
    const pairs = meetingBoxes(this.on(a), a === b ? undefined : this.on(b));
    for (let n = 0; n < pairs.length; n += 2) {
      const i = pairs[n] + firsts[a];
      const k = pairs[n + 1] + firsts[b];
      const x0 = Math.max(boxes[4 * i], boxes[4 * k]);
      const y0 = Math.max(boxes[4 * i + 1], boxes[4 * k + 1]);
      const x1 = Math.min(boxes[4 * i + 2], boxes[4 * k + 2]);
      const y1 = Math.min(boxes[4 * i + 3], boxes[4 * k + 3]);
      if (mayAbut ? x0 < x1 || y0 < y1 : x0 < x1 && y0 < y1) visit(i, k, x0, y0, x1, y1);
    }
  }
}
