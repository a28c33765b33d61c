/** Which pieces of two regions meet. */
import { probeBeside } from './locator.js';
import type { Pieces } from './pieces.js';
import { NONE, type Region } from './region.js';
import { SideIndex } from './side-index.js';
import { Side, type Sides, sideCount } from './sides.js';
import { SLACK } from './slants.js';

/** Calls `visit` with probes in a region, at least one in each of its polygons, and the side that each is beside. */
export function eachProbe(region: Region, visit: (x: number, y: number, side: Side) => void): void {
  const { verticals, slants } = region;
  const sides = { verticals, horizontals: NONE, slants };
  const side = new Side();
  for (let i = 0; i < sideCount(sides); i++) {
    // Beside a sharp tip a probe may miss, so with slanted sides about, every side is tried.
    if (slants.length > 0) visit(...probeBeside(side.load(sides, i)), side);
    else if (verticals[4 * i + 3] > 0) visit(verticals[4 * i], verticals[4 * i + 1], side.load(sides, i));
  }
}

/** Is given two pieces, and a side of what they share. */
type Contact = (a: number, b: number, side: Side) => void;

/** Calls `visit` at least once for each pair of pieces that share an area. `shared` is where they do. */
export function eachOverlap(a: Pieces, b: Pieces, shared: Region, visit: Contact): void {
  eachProbe(shared, (x, y, side) => {
    const first = a.at(x, y);
    const second = first < 0 ? -1 : b.at(x, y);
    if (second >= 0) visit(first, second, side);
  });
}

/** The same for pieces that share an area or a length of side. */
export function eachTouch(a: Pieces, b: Pieces, shared: Region, visit: Contact): void {
  eachOverlap(a, b, shared, visit);
  const [s, t] = [new Side(), new Side()];
  eachAlongside(a.outline, b.outline, -1, (i, k) => {
    s.load(a.outline, i);
    t.load(b.outline, k);
    const isAhead = (x: number, y: number, fromX: number, fromY: number): boolean =>
      (x - fromX) * s.dx + (y - fromY) * s.dy > 0;
    const [x0, y0] = isAhead(t.x1, t.y1, s.x0, s.y0) ? [t.x1, t.y1] : [s.x0, s.y0];
    const [x1, y1] = isAhead(t.x0, t.y0, s.x1, s.y1) ? [s.x1, s.y1] : [t.x0, t.y0];
    visit(a.ofSide[i], b.ofSide[k], s.set(x0, y0, x1, y1));
  });
}

type SidePair = (sideOfA: number, sideOfB: number) => void;

/** Calls `visit` for each pair of sides that share a length and run the same way (1) or opposite ways (-1). */
export function eachAlongside(a: Sides, b: Sides, way: number, visit: SidePair): void {
  eachInLine(a.verticals, b.verticals, way, visit);
  const [firstOfA, firstOfB] = [a.verticals.length >> 2, b.verticals.length >> 2];
  eachInLine(a.horizontals, b.horizontals, way, (i, k) => visit(firstOfA + i, firstOfB + k));
  if (a.slants.length === 0 || b.slants.length === 0) return;

  const slantsOf = (sides: Sides): number[] =>
    Array.from({ length: sides.slants.length >> 2 }, (_, i) => sideCount(sides) - 1 - i);
  const index = new SideIndex(b, slantsOf(b));
  const [s, t] = [new Side(), new Side()];
  for (const i of slantsOf(a)) {
    for (const k of index.near(s.load(a, i), SLACK)) {
      t.load(b, k);
      if ((s.dx * t.dx + s.dy * t.dy) * way > 0 && sharesLength(s, t)) visit(i, k);
    }
  }
}

function eachInLine(a: Int32Array, b: Int32Array, way: number, visit: SidePair): void {
  for (let i = 0, k = 0; i < a.length && k < b.length; ) {
    const order = a[i] - b[k] || a[i + 2] - b[k + 2];
    if (a[i] === b[k] && a[i + 3] === way * b[k + 3] && a[i + 1] < b[k + 2] && b[k + 1] < a[i + 2])
      visit(i >> 2, k >> 2);
    if (order < 0) i += 4;
    else k += 4;
  }
}

/** Whether two sides run along each other for some length, as nearly as rounding allows at odd angles. */
export function sharesLength(s: Side, t: Side): boolean {
  const slack = s.skew || t.skew ? SLACK : 0;
  const steps = Math.max(Math.abs(s.dx), Math.abs(s.dy));
  const [ux, uy] = [s.dx / steps, s.dy / steps];
  const norm = ux * ux + uy * uy;
  const along0 = ((t.x0 - s.x0) * ux + (t.y0 - s.y0) * uy) / norm;
  const along1 = ((t.x1 - s.x0) * ux + (t.y1 - s.y0) * uy) / norm;
  const from = Math.max(0, Math.min(along0, along1));
  const to = Math.min(steps, Math.max(along0, along1));
  if (to - from <= slack) return false;
  const off0 = (t.y0 - s.y0) * ux - (t.x0 - s.x0) * uy;
  const off1 = (t.y1 - s.y0) * ux - (t.x1 - s.x0) * uy;
  const offAt = (along: number): number => Math.abs(off0 + ((off1 - off0) * (along - along0)) / (along1 - along0));
  return Math.max(offAt(from), offAt(to)) <= slack * Math.sqrt(norm);
}
