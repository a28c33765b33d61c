/** BLOAT and SHRINK. Offsets are multiples of 4. */
import { fill } from './boolean.js';
import { manhattanBound, withMargin } from './margin.js';
import { outlineOf } from './outline.js';
import { EMPTY, isEmpty, NONE, type Region, Soup, toEven, toOffset } from './region.js';
import { Side, sideCount } from './sides.js';
import { filling, sweepMoved } from './sweep.js';

/** Moves every side outwards by `by`, or inwards if it is negative. Corners sharper than `angle` are blunted. */
export function size(region: Region, by: number, angle: number): Region {
  if (by === 0 || isEmpty(region)) return region;
  if (region.slants.length === 0 && angle <= 90) return sizeManhattan(region, by, by);
  return by < 0 && isNarrow(region, -by) ? EMPTY : sizeByStrips(region, by, angle);
}

/**
 * Whether a shrink surely leaves nothing, as it mostly does when it looks for wide metal. A point that is left is the
 * centre of a disc in the region, and that disc holds a square, even after rounding.
 */
function isNarrow(region: Region, radius: number): boolean {
  const half = toOffset(0.7 * radius) - 8;
  return half > 0 && isEmpty(sizeManhattan(manhattanBound(region, -1), -half, -half));
}

/** Sizes a Manhattan region in x and then in y. The offsets must not differ in sign. */
export function sizeManhattan(region: Region, x: number, y: number): Region {
  const wide = { verticals: moveSides(region.verticals, x), slants: NONE };
  if (y === 0 || isEmpty(wide)) return wide;
  // A region's horizontals are the verticals of its mirror image in the line y = x.
  const tall = moveSides(outlineOf(wide).horizontals, y);
  return { verticals: outlineOf({ verticals: tall, slants: NONE }).horizontals, slants: NONE };
}

/** A run that shrinks past nothing turns inside out, but only over ground that its neighbours have left too. */
function moveSides(verticals: Int32Array, by: number): Int32Array {
  return by === 0 ? verticals : sweepMoved(verticals, by, filling(1));
}

/** A line parallel to a side: its unit normal, and its distance from that side. */
interface Shifted {
  nx: number;
  ny: number;
  distance: number;
}

/** The line at `by` on the right of a direction. At 45° the distance is rounded as a whole line's is. */
function shifted(dx: number, dy: number, by: number): Shifted {
  const length = Math.hypot(dx, dy);
  const diagonal = Math.abs(Math.abs(dx) - Math.abs(dy)) < 1e-9 * length;
  return { nx: dy / length, ny: -dx / length, distance: diagonal ? toOffset(by * Math.SQRT2) / Math.SQRT2 : by };
}

/** Where two lines cross that were both shifted from the point (x, y). */
function crossing(x: number, y: number, a: Shifted, b: Shifted): number[] {
  const determinant = a.nx * b.ny - a.ny * b.nx;
  return [
    toEven(x + (a.distance * b.ny - b.distance * a.ny) / determinant),
    toEven(y + (b.distance * a.nx - a.distance * b.nx) / determinant),
  ];
}

function foot(x: number, y: number, line: Shifted): number[] {
  return [toEven(x + line.nx * line.distance), toEven(y + line.ny * line.distance)];
}

/**
 * Adds or takes away a strip along every side. Where two strips open a wedge, they are lengthened to close it.
 *
 *     +------------+              +-----------.
 *     |   strip   /|              |   strip  / `.      blunted
 *     +----------+ |              +---------+---'
 *     ###########| |              ########/    /
 */
function sizeByStrips(region: Region, by: number, angle: number): Region {
  const outline = outlineOf(region);
  const [before, side, after] = [new Side(), new Side(), new Side()];
  const sharpest = -Math.cos((angle * Math.PI) / 180) - 1e-12;
  const isSquare = (each: Side): boolean => each.dx === 0 || each.dy === 0;

  /** The far ends of the two strips at the corner from `a` to `b`. */
  const corner = (a: Side, b: Side): [number[], number[]] => {
    const { x0: x, y0: y } = b;
    const [first, second] = [shifted(a.dx, a.dy, by), shifted(b.dx, b.dy, by)];
    const sine = (a.turn(b) / (a.length * b.length)) * Math.sign(by);
    const cosine = first.nx * second.nx + first.ny * second.ny;
    if (sine < 1e-9) return [foot(x, y, first), foot(x, y, second)];
    if (cosine < sharpest) {
      const cut = shifted(-first.ny - second.ny, first.nx + second.nx, by);
      return [crossing(x, y, first, cut), crossing(x, y, cut, second)];
    }
    // Between sides that are nearly in line, the rounding of a 45° offset would throw the crossing far off.
    const mitre = cosine > 0.99 ? crossing(x, y, { ...first, distance: by }, { ...second, distance: by }) : undefined;
    const point = mitre ?? crossing(x, y, first, second);
    return [point, point];
  };

  const boxes = new Soup();
  const rings: number[][] = [];
  for (let i = 0; i < sideCount(outline); i++) {
    side.load(outline, i);
    before.load(outline, outline.previous[i]);
    after.load(outline, outline.next[i]);
    const [opensTail, opensHead] = [before.turn(side) * by > 0, side.turn(after) * by > 0];
    const [squareTail, squareHead] = [before, after].map((other) => angle <= 90 && isSquare(side) && isSquare(other));
    if (isSquare(side)) addSquareStrip(boxes, side, by, opensTail && squareTail, opensHead && squareHead);
    if (squareTail && squareHead) continue;

    const { x0, y0, x1, y1 } = side;
    const [, tail] = corner(before, side);
    const [head, nextTail] = corner(side, after);
    if (opensHead && head !== nextTail) rings.push([x1, y1, ...head, ...nextTail]);
    if (!isSquare(side)) rings.push([x0, y0, ...tail, ...head, x1, y1]);
    else {
      const line = shifted(side.dx, side.dy, by);
      if (opensTail && !squareTail) rings.push([x0, y0, ...tail, ...foot(x0, y0, line)]);
      if (opensHead && !squareHead) rings.push([x1, y1, ...foot(x1, y1, line), ...head]);
    }
  }
  // The rings of a shrink run clockwise, so they are taken away.
  return withMargin(region, fill(boxes), rings, Math.sign(by));
}

function addSquareStrip(soup: Soup, side: Side, by: number, longTail: boolean, longHead: boolean): void {
  const [ux, uy] = [Math.sign(side.dx), Math.sign(side.dy)];
  const [tail, head] = [longTail ? Math.abs(by) : 0, longHead ? Math.abs(by) : 0];
  const [ax, ay] = [side.x0 - ux * tail, side.y0 - uy * tail];
  const [bx, by1] = [side.x1 + ux * head + uy * by, side.y1 + uy * head - ux * by];
  soup.addBox(Math.min(ax, bx), Math.min(ay, by1), Math.max(ax, bx), Math.max(ay, by1));
}
