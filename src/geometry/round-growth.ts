/** The growth of envelope.ts for round defects. Arcs have no cheap exact union, so it is measured at sample points. */
import type { Box } from '../support/box.js';
import type { Growth } from './envelope.js';

/** Irrational shifts keep the samples from falling into step with the layout's grid. */
const SHIFT_X = (Math.sqrt(5) - 1) / 2;
const SHIFT_Y = Math.SQRT2 - 1;
const RADII = 2000;

/** One sample in each square of side `pitch`. */
interface Samples {
  window: Box;
  pitch: number;
}

interface RoundGrowth extends Growth {
  /** With groups, the nearest and the second box of each weight. */
  pairs: Int32Array;
}

/** With `groups`, a point counts once it is reached by boxes of two groups. */
export function roundGrowthOf(boxes: Int32Array, samples: Samples, radius: number, groups?: Int32Array): RoundGrowth {
  const { window, pitch } = samples;
  const columnAt = (x: number): number => Math.floor(Math.min(Math.max(x, window.x0), window.x1) / pitch);
  const rowAt = (y: number): number => Math.floor(Math.min(Math.max(y, window.y0), window.y1) / pitch);
  const [left, bottom] = [columnAt(window.x0), rowAt(window.y0)];
  const columns = columnAt(window.x1) - left + 1;
  const count = columns * (rowAt(window.y1) - bottom + 1);
  // For each sample: the nearest box, and then the nearest of another group.
  const squares = new Float64Array(2 * count).fill(radius * radius);
  const owners = new Int32Array(2 * count).fill(-1);

  for (let box = 0; 4 * box < boxes.length; box++) {
    const [x0, y0, x1, y1] = boxes.subarray(4 * box, 4 * box + 4);
    const [first, last] = [columnAt(x0 - radius), columnAt(x1 + radius)];
    for (let row = rowAt(y0 - radius), top = rowAt(y1 + radius); row <= top; row++) {
      for (let column = first; column <= last; column++) {
        const x = (column + fraction(0.5 + row * SHIFT_X)) * pitch;
        const y = (row + fraction(0.5 + column * SHIFT_Y)) * pitch;
        if (x < window.x0 || x >= window.x1 || y < window.y0 || y >= window.y1) continue;
        const square = Math.max(0, x0 - x, x - x1) ** 2 + Math.max(0, y0 - y, y - y1) ** 2;
        let at = 2 * ((row - bottom) * columns + column - left);
        const isRival = groups !== undefined && owners[at] >= 0 && groups[owners[at]] !== groups[box];
        if (isRival && square >= squares[at]) at++;
        else if (isRival) [squares[at + 1], owners[at + 1]] = [squares[at], owners[at]];
        if (square < squares[at]) [squares[at], owners[at]] = [square, box];
      }
    }
  }

  const areas = new Float64Array(RADII + 1);
  const weights = new Map<number, number>();
  for (let at = groups ? 1 : 0; at < owners.length; at += 2) {
    if (owners[at] < 0) continue;
    areas[Math.round((Math.sqrt(squares[at]) / radius) * RADII)] += pitch * pitch;
    const key = owners[at] + (groups ? owners[at - 1] * boxes.length : 0);
    const mass = (1 / Math.max(squares[at], (radius / 1000) ** 2) - 1 / radius ** 2) / 2;
    weights.set(key, (weights.get(key) ?? 0) + mass * pitch * pitch);
  }
  const keys = groups ? [...weights.keys()] : Array.from({ length: boxes.length >> 2 }, (_, box) => box);
  return {
    changes: Float64Array.from([...areas].flatMap((area, i) => (area > 0 ? [(radius * i) / RADII, area, 0, 0] : []))),
    weights: Float64Array.from(keys, (key) => weights.get(key) ?? 0),
    pairs: Int32Array.from(groups ? keys.flatMap((key) => [Math.floor(key / boxes.length), key % boxes.length]) : []),
  };
}

function fraction(value: number): number {
  return value - Math.floor(value);
}
