/** Numbers the polygons of a region. Once a region is cut to a panel, they are only pieces of polygons. */

import { doubles } from '../support/int-list.js';
import { UnionFind } from '../support/union-find.js';
import { begin, kernels, put, take } from './kernels.js';
import { Locator, PROBE_X, PROBE_Y } from './locator.js';
import type { Outline } from './outline.js';
import type { Region } from './region.js';
import { Side } from './sides.js';

/** The figures of a piece are its box, its area, and a number that is 0 only if it is that box. */
export const AREA = 4;
export const IRREGULAR = 5;
export const FIGURES = 6;

export class Pieces {
  readonly count: number;
  /** The piece of each side. Pieces are numbered in the order of their first sides. */
  readonly ofSide: Int32Array;
  /** The first side of each ring, and 1 for each ring that is a hole. */
  readonly ringStarts: Int32Array;
  readonly holes: Uint8Array;
  private locator?: Locator;
  private measured?: Float64Array;

  constructor(readonly outline: Outline) {
    const { next, verticals, slants } = outline;
    const ringCount = kernels.numberRings(begin(next), next.length);
    const data = take(kernels.result(0), next.length + ringCount);
    const [ofSide, starts] = [data.subarray(0, next.length), data.subarray(next.length)];
    this.ofSide = ofSide;
    this.ringStarts = starts;
    this.holes = new Uint8Array(ringCount);
    this.count = ringCount;

    const slanted = new Set(this.ofSlants);
    let rings: UnionFind | undefined;
    for (let ring = 0; ring < starts.length; ring++) {
      // A Manhattan ring's first side is its leftmost.
      const first = starts[ring];
      const isHole = slants.length > 0 && slanted.has(ring) ? this.ringArea(first) < 0 : verticals[4 * first + 3] < 0;
      if (!isHole) continue;
      this.holes[ring] = 1;
      rings ??= new UnionFind(starts.length);
      const neighbour = this.sideLeftOfRing(first);
      if (neighbour >= 0) rings.join(ring, ofSide[neighbour]);
    }
    if (rings) {
      const { count, numbers } = rings.number();
      for (let side = 0; side < ofSide.length; side++) ofSide[side] = numbers[ofSide[side]];
      this.count = count;
    }
  }

  /** FIGURES values for each piece. */
  get figures(): Float64Array {
    if (!this.measured) {
      const { verticals, slants } = this.outline;
      const sides = begin(verticals);
      put(slants);
      const pieces = put(this.ofVerticals);
      put(this.ofSlants);
      const [upright, all] = [verticals.length >> 2, (verticals.length + slants.length) >> 2];
      const address = kernels.measurePieces(sides, upright, all, pieces, this.count);
      this.measured = doubles(take(address, 2 * FIGURES * this.count));
    }
    return this.measured;
  }

  /** The verticals and the slants, each in order of the parts that `partOf` puts their pieces in, or -1 leaves out. */
  sortedInto(partOf: Int32Array, parts: number): { sides: Int32Array; ends: Int32Array }[] {
    return [
      [this.outline.verticals, this.ofVerticals],
      [this.outline.slants, this.ofSlants],
    ].map(([sides, pieces]) => {
      const length = kernels.sortIntoParts(begin(sides), sides.length, put(pieces), put(partOf), parts);
      return { sides: take(kernels.result(0), length), ends: take(kernels.result(1), parts) };
    });
  }

  private get ofVerticals(): Int32Array {
    return this.ofSide.subarray(0, this.outline.verticals.length >> 2);
  }

  private get ofSlants(): Int32Array {
    return this.ofSide.subarray(this.ofSide.length - (this.outline.slants.length >> 2));
  }

  /** The piece at a probe, or -1. */
  at(x: number, y: number): number {
    const side = this.sideLeftOf(x + PROBE_X, y + PROBE_Y);
    return side < 0 ? -1 : this.ofSide[side];
  }

  /** The pieces for which `chosen` is not 0. */
  region(chosen: Uint8Array): Region {
    const [verticals, slants] = this.sortedInto(
      Int32Array.from(chosen, (isChosen) => (isChosen ? 0 : -1)),
      1,
    );
    return { verticals: verticals.sides, slants: slants.sides };
  }

  private sideLeftOf(x: number, y: number): number {
    this.locator ??= new Locator(this.outline);
    return this.locator.sideLeftOf(x, y);
  }

  private ringArea(first: number): number {
    const side = new Side().load(this.outline, first);
    const origin = side.x0;
    let area = 0;
    let at = first;
    do {
      side.load(this.outline, at);
      area += (side.x0 + side.x1 - 2 * origin) * side.dy;
      at = this.outline.next[at];
    } while (at !== first);
    return area;
  }

  /** The material just left of a hole's leftmost vertex belongs to the hole's polygon. */
  private sideLeftOfRing(first: number): number {
    const side = new Side().load(this.outline, first);
    let [x, y] = [side.x0, side.y0];
    for (let at = this.outline.next[first]; at !== first; at = this.outline.next[at]) {
      side.load(this.outline, at);
      if (side.x0 < x) [x, y] = [side.x0, side.y0];
    }
    return this.sideLeftOf(x - 0.25, y + 0.001);
  }
}
