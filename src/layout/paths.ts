import { type Box, noBox } from '../support/box.js';
import type { Shapes } from './model.js';

export interface PathStyle {
  width: number;
  /** How far the path goes on past its first point, and past its last. */
  start: number;
  end: number;
  round: boolean;
}

interface Vector {
  x: number;
  y: number;
}

/** A straight piece of a centre line. */
interface Leg {
  from: Vector;
  to: Vector;
  length: number;
  /** Of length 1. */
  along: Vector;
}

/** A round end is half of a 32-gon drawn round the true curve. */
const QUARTER_STEPS = 8;
const TINY = 1e-10;

export function pathStyle({ pathStyles }: Shapes, index: number): PathStyle {
  const at = 4 * index;
  return { width: pathStyles[at], start: pathStyles[at + 1], end: pathStyles[at + 2], round: pathStyles[at + 3] === 1 };
}

/** Closed outlines, as x, y pairs in whole or half layout units. Filled non-zero, they are the path. */
export function pathOutlines(shapes: Shapes, index: number): Float64Array[] {
  const { points, starts } = shapes.paths;
  return [Float64Array.from(outlineOf(points.subarray(starts[index], starts[index + 1]), pathStyle(shapes, index)))];
}

/** If the path is a plain rectangle (two points, square with the axes, square ends), sets `box` to it. */
export function pathBox({ paths, pathStyles }: Shapes, index: number, box: Box): boolean {
  const { points, starts } = paths;
  const style = 4 * index;
  if (starts[index + 1] - starts[index] !== 4 || pathStyles[style + 3] === 1) return false;
  return legBox(points, starts[index], pathStyles[style], pathStyles[style + 1], pathStyles[style + 2], box);
}

/** Two opposite corners of such a rectangle, which are far quicker to find than its outline. */
export function cornersOf(points: number[], { width, start, end, round }: PathStyle): number[] | undefined {
  const box = noBox();
  const isPlain = points.length === 4 && !round && legBox(points, 0, width, start, end, box);
  return isPlain ? [box.x0, box.y0, box.x1, box.y1] : undefined;
}

function legBox(points: ArrayLike<number>, at: number, width: number, start: number, end: number, box: Box): boolean {
  const dx = points[at + 2] - points[at];
  const dy = points[at + 3] - points[at + 1];
  if (dx !== 0 && dy !== 0) return false;
  const half = width / 2;
  const sign = dx + dy < 0 ? -1 : 1;
  const axis = dy === 0 ? 0 : 1;
  const first = points[at + axis] - sign * start;
  const last = points[at + 2 + axis] + sign * end;
  const low = Math.min(first, last);
  const high = Math.max(first, last);
  const centre = points[at + 1 - axis];
  box.x0 = axis === 0 ? low : centre - half;
  box.x1 = axis === 0 ? high : centre + half;
  box.y0 = axis === 0 ? centre - half : low;
  box.y1 = axis === 0 ? centre + half : high;
  return true;
}

/** Counter-clockwise: out along the right of the centre line, and back along its left. */
export function outlineOf(points: ArrayLike<number>, style: PathStyle): number[] {
  const legs = legsOf(points);
  const back = legs.map((leg) => ({ ...leg, from: leg.to, to: leg.from, along: times(leg.along, -1) })).reverse();
  const outline = new Outline(style);
  outline.side(legs, style.start, style.end);
  outline.side(back, style.end, style.start);
  return outline.points;
}

/** Drops repeated points and those on a straight run. A lone point is a leg of no length that points along x. */
function legsOf(points: ArrayLike<number>): Leg[] {
  const legs: Leg[] = [];
  let from: Vector = { x: points[0], y: points[1] };
  for (let at = 2; at < points.length; at += 2) {
    const to = { x: points[at], y: points[at + 1] };
    const step = minus(to, from);
    if (step.x === 0 && step.y === 0) continue;
    const last = legs.at(-1);
    if (last && cross(minus(last.to, last.from), step) === 0 && dot(last.along, step) > 0) {
      from = last.from;
      legs.pop();
    }
    const whole = minus(to, from);
    const length = Math.hypot(whole.x, whole.y);
    legs.push({ from, to, length, along: { x: whole.x / length, y: whole.y / length } });
    from = to;
  }
  return legs.length > 0 ? legs : [{ from, to: from, length: 0, along: { x: 1, y: 0 } }];
}

class Outline {
  readonly points: number[] = [];
  private readonly half: number;
  private readonly round: boolean;
  /** Half units where the width is odd, so that rounding never widens a path that is just too narrow. */
  private readonly grid: number;

  constructor({ width, start, end, round }: PathStyle) {
    this.half = width / 2;
    this.round = round;
    this.grid = [this.half, start, end].every(Number.isInteger) ? 1 : 0.5;
  }

  side(legs: Leg[], start: number, end: number): void {
    const first = legs[0];
    const last = legs[legs.length - 1];
    for (const offset of this.cap(first, -start)) this.add(first.from, offset);
    for (let index = 1; index < legs.length; index++) {
      for (const offset of this.joint(legs[index - 1], legs[index])) this.add(legs[index].from, offset);
    }
    for (const offset of this.cap(last, end).reverse()) this.add(last.to, offset);
  }

  /** The right half of an end, from its tip to the side. */
  private cap(leg: Leg, extension: number): Vector[] {
    const right = this.right(leg);
    if (!this.round) return [plus(right, this.stretched(leg.along, extension))];
    const step = Math.PI / 2 / QUARTER_STEPS;
    return Array.from({ length: QUARTER_STEPS }, (_, index) => {
      const angle = (index + 0.5) * step;
      const onCurve = plus(times(leg.along, extension * Math.cos(angle)), times(right, Math.sin(angle)));
      return times(onCurve, 1 / Math.cos(step / 2));
    });
  }

  /**
   * The right side round a bend, as offsets from the bend's point `o`. The two sides meet in a mitre `m`, which lies
   * `past` beyond the end of the first leg, and `before` ahead of the start of the second.
   *
   *              |     |
   *     ---------o     |  } before
   *     ---------------m
   *              '-past'
   */
  private joint(a: Leg, b: Leg): Vector[] {
    const rightA = this.right(a);
    const rightB = this.right(b);
    const turn = cross(a.along, b.along);
    if (Math.abs(turn) <= TINY) {
      if (dot(a.along, b.along) > 0) return [];
      const tip = this.stretched(a.along, this.half);
      return [plus(rightA, tip), plus(rightB, tip)];
    }
    const gap = minus(rightB, rightA);
    const past = cross(gap, b.along) / turn;
    const before = -cross(gap, a.along) / turn;
    const halfA = Math.hypot(rightA.x, rightA.y);
    const halfB = Math.hypot(rightB.x, rightB.y);
    // Rounding can leave the sides of a very slight bend with no mitre between them.
    if (past < -TINY !== before < -TINY) return [rightA, rightB];
    // Inside a bend whose legs are too short to reach the mitre, a loop through the centre stays within the path.
    if (past < -a.length - halfA - TINY || before < -b.length - halfB - TINY) return [rightA, { x: 0, y: 0 }, rightB];
    if (past < halfA + TINY && before < halfB + TINY) return [plus(rightA, times(a.along, past))];
    // A bend sharper than a right angle is cut off half a width out.
    return [
      plus(rightA, times(a.along, Math.min(past, halfA))),
      minus(rightB, times(b.along, Math.min(before, halfB))),
    ];
  }

  private right({ along }: Leg): Vector {
    return this.stretched({ x: along.y, y: -along.x }, this.half);
  }

  /** A diagonal is put on the grid before use, so that its sides stay at 45°. */
  private stretched(direction: Vector, length: number): Vector {
    const { x, y } = times(direction, length);
    const diagonal = Math.abs(Math.abs(direction.x) - Math.abs(direction.y)) < TINY;
    return diagonal ? { x: this.snapped(x), y: this.snapped(y) } : { x, y };
  }

  private add(point: Vector, offset: Vector): void {
    this.points.push(point.x + this.snapped(offset.x), point.y + this.snapped(offset.y));
  }

  private snapped(value: number): number {
    return nearest(value / this.grid) * this.grid;
  }
}

/** Rounds halves away from zero, so that mirrored shapes stay mirror images. */
export function nearest(value: number): number {
  return value < 0 ? 0 - Math.round(-value) : Math.round(value) + 0;
}

function plus(a: Vector, b: Vector): Vector {
  return { x: a.x + b.x, y: a.y + b.y };
}

function minus(a: Vector, b: Vector): Vector {
  return { x: a.x - b.x, y: a.y - b.y };
}

function times({ x, y }: Vector, factor: number): Vector {
  return { x: x * factor, y: y * factor };
}

function cross(a: Vector, b: Vector): number {
  return a.x * b.y - a.y * b.x;
}

function dot(a: Vector, b: Vector): number {
  return a.x * b.x + a.y * b.y;
}
