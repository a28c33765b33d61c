/** Marks are the parts of sides that a rule finds fault with, cut to a panel. Joined, they become wires. */
import type { Box } from '../support/box.js';
import { IntList } from '../support/int-list.js';
import type { Track } from './pairs/track.js';

/** A mark is x0, y0, x1, y1 in its side's direction, the measured distance or UNMEASURED, and flags. */
export const MARK = 6;
export const UNMEASURED = -1;

/** The side is at an odd angle, so its marks are only nearly in line with each other. */
export const SKEW = 1;
/** The side belongs to the second layer of a pair. */
export const SECOND = 2;
/** The flags' higher bits are a number of the caller's, or 0. */
export const FLAG_BITS = 2;

export class MarkList extends IntList {
  constructor(private readonly core: Box) {
    super();
  }

  /** Adds what lies in the core of a side's part between two steps. Returns whether anything does. */
  add(side: Track, from: number, to: number, measured = UNMEASURED, flags = 0): boolean {
    const { core } = this;
    const { skew } = side;
    // The margin keeps an end that is on the grid there, whatever rounding error another panel has in it.
    const offset = (Math.abs(side.ux) === 1 ? side.x0 : side.y0) & 1;
    side.from = Math.max(0, 2 * Math.floor((from + offset + 1e-4) / 2) - offset);
    side.to = Math.min(side.steps, 2 * Math.ceil((to + offset - 1e-4) / 2) - offset);
    // Rounded cuts could leave a gap at a seam, so marks at odd angles overlap there.
    const spare = skew ? 4 : 0;
    side.keep(1, 0, core.x0 - spare, 0, -1e-9);
    side.keep(-1, 0, core.x1 + spare, 0, -1e-9);
    side.keep(0, 1, 0, core.y0 - spare, -1e-9);
    side.keep(0, -1, 0, core.y1 + spare, -1e-9);
    if (side.to - side.from < 0.5) return false;
    const [first, last] = [Math.round(side.from), Math.round(side.to)];
    this.push4(
      Math.round(side.x(first)),
      Math.round(side.y(first)),
      Math.round(side.x(last)),
      Math.round(side.y(last)),
    );
    this.push2(measured, flags | (skew ? SKEW : 0));
    return true;
  }
}
