/**
 * Splits a side where the tip of a gap touches it, since the material on either hand may be two polygons.
 *
 *     ######\   /######            ###\ |####
 *     #######\ /#######            ####\|####       Three wedges can leave two straight lines
 *     --------+-------->           -----+-----      across each other. Both are split.
 *                                       |\
 *                                       |#\
 */
import { IntList, ints } from '../support/int-list.js';
import { fleeting } from './arena.js';
import type { Region } from './region.js';
import { joinSlants } from './slants.js';
import { orderBy, reordered } from './sort.js';

/** Horizontal sides need no help: they are made from the ends of the others. */
export function splitAtPinches({ verticals, slants: parts }: Region): Region {
  const slants = joinSlants(parts);
  const upright = new Lines(verticals.length >> 2, 0);
  for (let i = 0; i < verticals.length; i += 4) {
    upright.add(i, verticals[i], verticals[i + 1], verticals[i + 2], verticals[i + 3]);
  }
  const rising = new Lines(slants.length >> 2, 1);
  const falling = new Lines(slants.length >> 2, -1);
  for (let i = 0; i < slants.length; i += 4) {
    const y0 = slants[i + 1];
    const y1 = slants[i + 3];
    const dx = slants[i + 2] - slants[i];
    const lines = dx === y1 - y0 ? rising : dx === y0 - y1 ? falling : undefined;
    lines?.add(i, slants[i] - lines.lean * y0, Math.min(y0, y1), Math.max(y0, y1), Math.sign(y0 - y1));
  }
  rising.sort();
  falling.sort();

  const verticalCuts: Cuts = new Map();
  const slantCuts: Cuts = new Map();
  for (let i = 0; i < parts.length; i += 2) {
    const x = parts[i];
    const y = parts[i + 1];
    const farX = parts[i ^ 2];
    const farY = parts[(i ^ 2) + 1];
    upright.touch(x, y, farX, farY, verticalCuts);
    rising.touch(x, y, farX, farY, slantCuts);
    falling.touch(x, y, farX, farY, slantCuts);
  }
  const cut = cutVerticals(verticals, verticalCuts);
  for (let i = 0; i < cut.length; i += 4) {
    for (let end = 1; end <= 2; end++) {
      rising.touch(cut[i], cut[i + end], cut[i], cut[i + 3 - end], slantCuts);
      falling.touch(cut[i], cut[i + end], cut[i], cut[i + 3 - end], slantCuts);
    }
  }
  return { verticals: cut, slants: cutSlants(slants, slantCuts) };
}

/** The heights at which to cut, by the side's place in its array. */
type Cuts = Map<number, Set<number>>;

const STRIDE = 5;

/** Sides on the lines `x - lean * y = c`, as c, y0, y1, weight and place, sorted. */
class Lines {
  private sides: Int32Array;
  private length = 0;
  /** A bit for each hash of c, since most vertices are on none of the lines. */
  private readonly present: Int32Array;
  private readonly shift: number;

  constructor(
    capacity: number,
    readonly lean: number,
  ) {
    this.sides = fleeting(STRIDE * capacity);
    this.present = ints(2 ** (32 - Math.clz32(capacity)));
    this.shift = Math.max(5, Math.clz32(capacity) - 5);
  }

  add(place: number, c: number, y0: number, y1: number, weight: number): void {
    const { sides } = this;
    sides[this.length++] = c;
    sides[this.length++] = y0;
    sides[this.length++] = y1;
    sides[this.length++] = weight;
    sides[this.length++] = place;
    const bit = Math.imul(c, 0x9e3779b1) >>> this.shift;
    this.present[bit >> 5] |= 1 << bit;
  }

  sort(): void {
    this.sides = reordered(this.sides, STRIDE, orderBy(this.sides.subarray(0, this.length), STRIDE, [0, 1]));
  }

  /** Notes a cut if (x, y) is within one of the sides, and the far point is on that side's material hand. */
  touch(x: number, y: number, farX: number, farY: number, cuts: Cuts): void {
    const c = x - this.lean * y;
    const bit = Math.imul(c, 0x9e3779b1) >>> this.shift;
    if ((this.present[bit >> 5] & (1 << bit)) === 0) return;
    const { sides } = this;
    let low = 0;
    for (let high = this.length / STRIDE; low < high; ) {
      const middle = (low + high) >> 1;
      if ((sides[STRIDE * middle] - c || sides[STRIDE * middle + 1] - y) < 0) low = middle + 1;
      else high = middle;
    }
    const at = STRIDE * (low - 1);
    if (at < 0 || sides[at] !== c || sides[at + 2] <= y || (farX - this.lean * farY - c) * sides[at + 3] <= 0) return;
    cuts.set(sides[at + 4], (cuts.get(sides[at + 4]) ?? new Set<number>()).add(y));
  }
}

function cutVerticals(verticals: Int32Array, cuts: Cuts): Int32Array {
  if (cuts.size === 0) return verticals;
  const out = new IntList(verticals.length);
  for (let i = 0; i < verticals.length; i += 4) {
    let from = verticals[i + 1];
    for (const to of [...(cuts.get(i) ?? []), verticals[i + 2]].sort((a, b) => a - b)) {
      out.push4(verticals[i], from, to, verticals[i + 3]);
      from = to;
    }
  }
  return out.copy();
}

function cutSlants(slants: Int32Array, cuts: Cuts): Int32Array {
  if (cuts.size === 0) return slants;
  const out = new IntList(slants.length);
  for (let i = 0; i < slants.length; i += 4) {
    let [x, y] = [slants[i], slants[i + 1]];
    const [dx, dy] = [slants[i + 2] - x, slants[i + 3] - y];
    for (const toY of [...(cuts.get(i) ?? [])].sort((a, b) => (a - b) * dy)) {
      const toX = x + (toY - y) * (dx / dy);
      out.push4(x, y, toX, toY);
      [x, y] = [toX, toY];
    }
    out.push4(x, y, slants[i + 2], slants[i + 3]);
  }
  return out.copy();
}
