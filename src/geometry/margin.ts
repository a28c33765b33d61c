/**
 * Adds a margin to a region, or takes one away. Where a layer is dense, nearly all the slanted parts of the margin lie
 * under its square parts. Sent to Clipper they would cross each other without end, so they are dropped first.
 */
import Flatbush from 'flatbush';
import { grown, include, noBox } from '../support/box.js';
import { fill, minus, or } from './boolean.js';
import { rectanglesOf } from './rectangles.js';
import { boundsOf, boxRegion, EMPTY, isEmpty, type Region, Soup } from './region.js';

/** A Manhattan region that lies within this one, or with a negative `sign` holds it. */
export function manhattanBound({ verticals, slants }: Region, sign: number): Region {
  if (slants.length === 0) return { verticals, slants };
  const soup = new Soup();
  soup.verticals.append(verticals);
  for (let at = 0; at < slants.length; at += 4) addStair(soup, slants, at, sign);
  return fill(soup);
}

/** In place of a slant, the side of its box that makes the region least, or with a negative `sign` greatest. */
function addStair(soup: Soup, slants: Int32Array, at: number, sign: number): void {
  const isLeft = slants[at + 1] > slants[at + 3] === sign < 0;
  const x = isLeft ? Math.min(slants[at], slants[at + 2]) : Math.max(slants[at], slants[at + 2]);
  soup.addSide(x, slants[at + 1], x, slants[at + 3]);
}

/** `squares` is Manhattan. With a negative `sign` the rings run clockwise. */
export function withMargin(region: Region, squares: Region, rings: number[][], sign: number): Region {
  const { verticals, slants } = region;
  const bound = manhattanBound(region, sign);
  const everything = grown(boundsOf(region), 8);
  for (const ring of rings) for (let i = 0; i < ring.length; i += 2) include(everything, ring[i], ring[i + 1]);
  const open = sign < 0 ? minus(bound, squares) : minus(boxRegion(everything), or(bound, squares));
  if (sign < 0 && isEmpty(open)) return EMPTY;
  const matters = meeting(open);

  const soup = new Soup();
  soup.verticals.append(verticals);
  for (let at = 0; at < slants.length; at += 4) {
    if (matters(slants.subarray(at, at + 4))) soup.addSide(slants[at], slants[at + 1], slants[at + 2], slants[at + 3]);
    else addStair(soup, slants, at, sign);
  }
  for (const ring of rings) if (matters(ring)) soup.addRing(ring);
  const changed = fill(soup);
  return sign < 0 ? minus(changed, squares) : or(changed, squares);
}

/** Tells whether the box round some points shares an area with a Manhattan region. */
function meeting(region: Region): (points: ArrayLike<number>) => boolean {
  const { boxes } = rectanglesOf(region);
  if (boxes.length === 0) return () => false;
  const index = new Flatbush(boxes.length / 4, 16, Int32Array);
  for (let i = 0; i < boxes.length; i += 4) index.add(boxes[i], boxes[i + 1], boxes[i + 2], boxes[i + 3]);
  index.finish();
  return (points) => {
    const box = noBox();
    for (let i = 0; i < points.length; i += 2) include(box, points[i], points[i + 1]);
    return index.search(box.x0 + 0.5, box.y0 + 0.5, box.x1 - 0.5, box.y1 - 0.5).length > 0;
  };
}
