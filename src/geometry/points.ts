/** Single points of a layer: its vertices, and the quadrants round them. */
import type { Box } from '../support/box.js';
import { and } from './boolean.js';
import { Locator } from './locator.js';
import { splitAtPinches } from './pinches.js';
import { NONE, type Region } from './region.js';

export type PointVisitor = (x: number, y: number) => void;

/** Calls `visit` for each vertex strictly within a box: twice where two slanted or upright sides meet. */
export function eachVertexIn(region: Region, { x0, y0, x1, y1 }: Box, visit: PointVisitor): void {
  const { verticals, slants } = region.slants.length > 0 ? splitAtPinches(region) : region;
  for (let i = 0; i < verticals.length; i += 4) {
    const x = verticals[i];
    if (x <= x0 || x >= x1) continue;
    if (verticals[i + 1] > y0 && verticals[i + 1] < y1) visit(x, verticals[i + 1]);
    if (verticals[i + 2] > y0 && verticals[i + 2] < y1) visit(x, verticals[i + 2]);
  }
  for (let i = 0; i < slants.length; i += 2) {
    if (slants[i] > x0 && slants[i] < x1 && slants[i + 1] > y0 && slants[i + 1] < y1) visit(slants[i], slants[i + 1]);
  }
}

/** Bits 0 to 3 are the first layer's quadrants, counter-clockwise from the upper right, and 4 to 7 the second's. */
interface Pattern {
  filled: number;
  empty: number;
}

/** The quadrants that a layer fills where it has no vertex. */
const UNIFORM = [0b0000, 0b1111];
const BESIDE_HORIZONTAL = [0b0011, 0b1100];
const BESIDE_VERTICAL = [0b0110, 0b1001];

/** Calls `visit` for each vertex of either layer, and each crossing of their sides, that matches a pattern. */
export function eachMatch(a: Region, b: Region, patterns: Pattern[], box: Box, visit: PointVisitor): void {
  const matches = (filled: number, empty: number, bits: number): boolean =>
    patterns.some((each) => (((each.filled & ~filled) | (each.empty & ~empty)) & bits) === 0);
  // With square sides alone, the patterns tell which of the three kinds of point are worth a look.
  const slanted = a.slants.length + b.slants.length > 0;
  const wanted = [slanted, slanted, slanted];
  for (let filled = 0; filled < 256; filled++) {
    if (matches(filled, ~filled, 0xff)) wanted[kindOf(filled & 15, filled >> 4)] = true;
  }

  const [ofA, ofB] = [new Quadrants(a), new Quadrants(b)];
  const look = (x: number, y: number): void => {
    if (!matches(ofA.load(x, y).filled, ofA.empty, 0x0f)) return;
    if (matches(ofA.filled | (ofB.load(x, y).filled << 4), ofA.empty | (ofB.empty << 4), 0xff)) visit(x, y);
  };
  if (wanted[0]) eachVertexIn(a, box, look);
  if (wanted[1]) eachVertexIn(b, box, look);
  if (wanted[2]) eachVertexIn(and(a, b), box, look);
}

/** 0 at a vertex of the first layer, 1 at one of the second, 2 where their sides cross, and 3 at any other point. */
function kindOf(a: number, b: number): number {
  const [first, second] = [a, b].map((filled) =>
    [UNIFORM, BESIDE_HORIZONTAL, BESIDE_VERTICAL].findIndex((list) => list.includes(filled)),
  );
  return first < 0 ? 0 : second < 0 ? 1 : first + second === 3 ? 2 : 3;
}

/** A quadrant that a slanted side runs through is neither filled nor empty. */
class Quadrants {
  filled = 0;
  empty = 0;
  private locator?: Locator;

  constructor(private readonly region: Region) {}

  load(x: number, y: number): this {
    this.locator ??= new Locator({ ...this.region, horizontals: NONE });
    const slanted = this.region.slants.length > 0;
    this.filled = 0;
    this.empty = 0;
    for (let quadrant = 0; quadrant < 4; quadrant++) {
      const dx = quadrant === 0 || quadrant === 3 ? 0.5 : -0.5;
      const dy = quadrant < 2 ? 0.5 : -0.5;
      const flat = this.locator.sideLeftOf(x + dx, y + dy / 1024) >= 0;
      const steep = slanted ? this.locator.sideLeftOf(x + dx / 1024, y + dy) >= 0 : flat;
      if (flat && steep) this.filled |= 1 << quadrant;
      if (!flat && !steep) this.empty |= 1 << quadrant;
    }
    return this;
  }
}
