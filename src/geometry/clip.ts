/** Cutting regions to a box, and joining the cuts again. */
import type { Box } from '../support/box.js';
import { copyOf, fleeting } from './arena.js';
import { tidy } from './boolean.js';
import { begin, kernels, peek } from './kernels.js';
import { isEmpty, type Region, Soup, toEven } from './region.js';
import { healSeams } from './slants.js';
import { withoutStubs } from './stubs.js';
import { AS_IS, sweep } from './sweep.js';

/**
 * The part of a region inside a box. Sides beyond the box are pressed flat against it, where they cancel or become
 * the cut. That is exact at 45°, and at other angles it rounds the crossing along the cut.
 */
export function clip(region: Region, box: Box): Region {
  if (isEmpty(region)) return region;
  const { slants } = region;
  const pressed = copyOf(pressInto(region.verticals, box));
  if (slants.length > 0) {
    const soup = new Soup();
    soup.verticals.append(pressed);
    for (let i = 0; i < slants.length; i += 4) addClipped(soup, slants, i, box);
    return tidy(soup);
  }

  const [from, to] = [kernels.result(0), pressed.length - kernels.result(1)];
  const first = sweep(pressed.subarray(0, from), AS_IS);
  const last = sweep(pressed.subarray(to), AS_IS);
  const out = fleeting(first.length + to - from + last.length);
  out.set(first);
  out.set(pressed.subarray(from, to), first.length);
  out.set(last, out.length - last.length);
  return { verticals: out, slants };
}

/** Vertical sides pressed into a box, which changes no winding number inside it. Valid until the next kernel call. */
export function pressInto(verticals: Int32Array, { x0, y0, x1, y1 }: Box): Int32Array {
  const address = begin(verticals);
  return peek(address, kernels.clipVerticals(address, verticals.length, x0, y0, x1, y1));
}

function addClipped(soup: Soup, slants: Int32Array, at: number, box: Box): void {
  const x0 = Math.min(Math.max(slants[at], box.x0), box.x1);
  const y0 = Math.min(Math.max(slants[at + 1], box.y0), box.y1);
  const x1 = Math.min(Math.max(slants[at + 2], box.x0), box.x1);
  const y1 = Math.min(Math.max(slants[at + 3], box.y0), box.y1);
  // A side that has both ends within the box, or both beyond one of its edges, needs no cut.
  const isWithin = x0 === slants[at] && y0 === slants[at + 1] && x1 === slants[at + 2] && y1 === slants[at + 3];
  if (isWithin || x0 === x1 || y0 === y1) soup.addSide(x0, y0, x1, y1);
  else addCut(soup, slants, at, box);
}

function addCut(soup: Soup, slants: Int32Array, at: number, box: Box): void {
  const [x, y] = [slants[at], slants[at + 1]];
  const [dx, dy] = [slants[at + 2] - x, slants[at + 3] - y];
  const round = Math.abs(dx) === Math.abs(dy) ? Math.round : toEven;
  const stops = [
    { t: 0, x, y },
    { t: 1, x: x + dx, y: y + dy },
  ];
  for (const cut of [box.x0, box.x1]) {
    const t = (cut - x) / dx;
    if (t > 0 && t < 1) stops.push({ t, x: cut, y: round(y + t * dy) });
  }
  for (const cut of [box.y0, box.y1]) {
    const t = (cut - y) / dy;
    if (t > 0 && t < 1) stops.push({ t, x: round(x + t * dx), y: cut });
  }
  stops.sort((a, b) => a.t - b.t);
  for (const stop of stops) {
    stop.x = Math.min(Math.max(stop.x, box.x0), box.x1);
    stop.y = Math.min(Math.max(stop.y, box.y0), box.y1);
  }
  for (let i = 1; i < stops.length; i++) soup.addSide(stops[i - 1].x, stops[i - 1].y, stops[i].x, stops[i].y);
}

/** The region made of parts that were cut along seams. The soup is used up. */
export function stitch(soup: Soup): Region {
  if (soup.slants.length > 0) healSeams(soup);
  return withoutStubs(tidy(soup));
}

/**
 * The same for the parts near a window. A 45° side that ends on a seam further out ends off the grid, and sizing would
 * tilt the whole of it. The window cuts it on the grid.
 */
export function stitchWithin(soup: Soup, window: Box): Region {
  const region = stitch(soup);
  const { slants } = region;
  for (let i = 0; i < slants.length; i += 4) {
    const isDiagonal = Math.abs(slants[i + 2] - slants[i]) === Math.abs(slants[i + 3] - slants[i + 1]);
    if (isDiagonal && (slants[i] | slants[i + 1] | slants[i + 2] | slants[i + 3]) & 1) return clip(region, window);
  }
  return region;
}
