/** Sweeps a convex brush over a region, or over its inverse. */
import type { Box } from '../support/box.js';
import { and, fill, minus } from './boolean.js';
import { outlineOf } from './outline.js';
import { boxRegion, EMPTY, isEmpty, type Region, Soup, toEven, toOffset } from './region.js';
import { Side, sideCount } from './sides.js';
import { sizeManhattan } from './size.js';

type BrushShape = 'box' | 'diamond' | 'octagon' | 'round';

/** A round brush is a regular polygon inside the circle, so it falls short by at most 1 - cos(180°/32), or 0.49%. */
const ROUND_SIDES = 32;

/**
 * The half-widths are multiples of 4 that do not differ in sign. Only a box may have two different ones.
 * The result is right within `window`, which lies on multiples of 4.
 */
export function brush(region: Region, shape: BrushShape, x: number, y: number, window: Box): Region {
  if (shape === 'box' || x === 0) return boxBrush(region, x, y);
  // A square that fits in the brush settles most of the plane with no slanted side. The brush itself is needed only
  // for the part of the region that is within its reach of what the square leaves open.
  const radius = Math.abs(x);
  const half = Math.sign(x) * 4 * Math.max(0, Math.floor((radius * (shape === 'diamond' ? 0.5 : 0.7)) / 4) - 2);
  const squared = boxBrush(region, half, half);
  const open = x > 0 ? minus(boxRegion(window), squared) : squared;
  const near = and(region, boxBrush(open, radius, radius));
  return swept(near, cornersOf(shape, radius), Math.sign(x), x > 0 ? squared : EMPTY);
}

export function boxBrush(region: Region, x: number, y: number): Region {
  if (isEmpty(region) || (x === 0 && y === 0)) return region;
  if (region.slants.length === 0) return sizeManhattan(region, x, y);
  // One axis at a time, since the line to a corner of the box may be at any angle.
  const sign = Math.sign(x + y);
  const wide = x === 0 ? region : swept(region, [x * sign, 0, -x * sign, 0], sign);
  return y === 0 ? wide : swept(wide, [0, y * sign, 0, -y * sign], sign);
}

/** x, y pairs, counter-clockwise. */
function cornersOf(shape: Exclude<BrushShape, 'box'>, radius: number): number[] {
  const flat = toOffset(radius * Math.SQRT2) - radius;
  const corners = shape === 'octagon' ? [radius, flat, flat, radius] : [radius, 0];
  for (let i = 1; shape === 'round' && i < ROUND_SIDES / 4; i++) {
    const angle = (2 * Math.PI * i) / ROUND_SIDES;
    corners.push(2 * Math.floor((radius * Math.cos(angle)) / 2), 2 * Math.floor((radius * Math.sin(angle)) / 2));
  }
  for (let i = 0, turned = 3 * corners.length; i < turned; i += 2) corners.push(-corners[i + 1], corners[i]);
  return corners;
}

/** The corners of a brush, each followed by the middle of the next side. */
function rimOf(corners: number[]): number[] {
  const rim: number[] = [];
  for (let i = 0; i < corners.length; i += 2) {
    const next = (i + 2) % corners.length;
    rim.push(corners[i], corners[i + 1]);
    rim.push(toEven((corners[i] + corners[next]) / 2), toEven((corners[i + 1] + corners[next + 1]) / 2));
  }
  return rim;
}

/** The place in the rim that lies furthest to the right of a side. Of a parallel side of the brush, it is the middle. */
function furthest(rim: number[], { dx, dy }: Side): number {
  let [best, most] = [0, -Infinity];
  for (let at = 0; at < rim.length; at += 4) {
    const distance = rim[at] * dy - rim[at + 1] * dx;
    if (distance > most) [best, most] = [at, distance];
    else if (distance === most) best = best === at - 4 ? at - 2 : at + 2;
  }
  return best;
}

/**
 * Each side sweeps a parallelogram, and a fan of the brush fills the wedge where two of them part. The sides that
 * these share cancel, so only the dotted line is made. Where two overlap, it goes back through the vertex.
 *
 *     . . . . . . . .
 *           side    : `.
 *     --------------+ . :
 *     ##############|   :
 */
function swept(region: Region, corners: number[], sign: number, added = EMPTY): Region {
  if (isEmpty(region)) return added;
  const outwards = rimOf(corners);
  const rim = outwards.map((value) => sign * value);
  const outline = outlineOf(region);
  const [side, after] = [new Side(), new Side()];
  const places = new Int32Array(sideCount(outline));
  for (let i = 0; i < places.length; i++) places[i] = furthest(outwards, side.load(outline, i));

  const soup = new Soup().addRegion(added);
  for (let i = 0; i < places.length; i++) {
    const { x0, y0, x1: x, y1: y } = side.load(outline, i);
    const [first, last] = [places[i], places[outline.next[i]]];
    soup.addSide(x0 + rim[first], y0 + rim[first + 1], x + rim[first], y + rim[first + 1]);
    if (side.turn(after.load(outline, outline.next[i])) * sign <= 0) {
      soup.addSide(x + rim[first], y + rim[first + 1], x, y);
      soup.addSide(x, y, x + rim[last], y + rim[last + 1]);
      continue;
    }
    for (let from = first, to = first; from !== last; ) {
      to = (to + 2 * sign + rim.length) % rim.length;
      if (to % 4 !== 0 && to !== last) continue;
      soup.addSide(x + rim[from], y + rim[from + 1], x + rim[to], y + rim[to + 1]);
      from = to;
    }
  }
  return fill(soup);
}
