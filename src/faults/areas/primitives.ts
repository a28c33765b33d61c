/**
 * A primitive is one thing that a defect does, such as touching a net or cutting a wire. Its site is the rectangle in
 * which the defect's lower left corner must lie for that.
 */
import { IntList } from '../../support/int-list.js';
import { FLOW } from './circuit-mesh.js';
import { Interner } from './interner.js';

/** What follows the kind in a primitive's record. A point is a mark of the flows, or `~net`. */
export const Kind = {
  /** Whether a channel fills the gap, and the flow that is cut. */
  cut: 0,
  /** A point. The defect joins all that it touches. */
  touch: 1,
  /** Two points. */
  join: 2,
  /** A device. */
  shorted: 3,
  lost: 4,
  changed: 5,
  /** A device and a pin. */
  oxide: 6,
  /** The number of a tag, and a net or -1. */
  flag: 7,
} as const;

/** x0, y0, x1, y1 and the primitive. */
export const SITE = 5;

export class Primitives {
  readonly records = new Interner();
  /** By primitive that is a cut, some links whose flows add up to its own. */
  readonly witnesses: (() => Iterable<number>)[] = [];
  /** Sites for a defect of no size, which may be inside out. A larger defect moves x0 and y0 down by its size. */
  readonly growing = new IntList();
  private readonly record = new Int32Array(2 + FLOW);

  of(kind: number, a: number, b = 0): number {
    this.record[0] = kind;
    this.record[1] = a;
    this.record[2] = b;
    return this.records.numberOf(this.record, 3);
  }

  /** -1 if nothing flows there, as in a stub. Cuts that are in series are one primitive. */
  cut(makesChannel: boolean, flows: Int32Array, at: number): number {
    const { record } = this;
    let any = 0;
    for (let i = 0; i < FLOW; i++) {
      record[2 + i] = flows[at + i];
      any |= flows[at + i];
    }
    record[0] = Kind.cut;
    record[1] = makesChannel ? 1 : 0;
    return any === 0 ? -1 : this.records.numberOf(record);
  }

  /** The defect must reach left of `x1`, right of `x0`, and so on, give or take `margin`. */
  add(primitive: number, x0: number, y0: number, x1: number, y1: number, margin = 0): void {
    this.growing.push4(x0 - margin, y0 - margin, x1 + margin, y1 + margin);
    this.growing.push(primitive);
  }
}
