/** The placed cells that a search has met. Lengths are in layout units. */
import type { Layout } from '../../layout/model.js';
import { composed, IDENTITY, inverse, type Transform } from '../../layout/placements.js';

/** One copy of a cell in its parent cell. Every instance of the parent shares it. */
export class Copy {
  /** From the parent's coordinates to this cell's. */
  readonly inward: Transform;
  readonly magnification: number;
  /** Whether it is only moved, mirrored and turned by right angles. */
  readonly isSquare: boolean;
  private knownLabel: string | undefined;

  /** `number` counts the copies that have been met in the parent. */
  constructor(
    private readonly layout: Layout,
    readonly cell: number,
    readonly number: number,
    private readonly placed: Transform,
  ) {
    this.inward = inverse(placed);
    this.magnification = Math.sqrt(placed.xx ** 2 + placed.yx ** 2);
    this.isSquare = this.magnification === 1 && placed.xx * placed.yx === 0;
  }

  /** Layout formats do not name instances, so each goes by its cell and its origin in its parent. */
  get label(): string {
    const microns = (length: number): number => Math.round(length * this.layout.unit * 1e6) / 1e6;
    this.knownLabel ??= `${this.layout.cells[this.cell].name}@${microns(this.placed.dx)},${microns(this.placed.dy)}`;
    return this.knownLabel;
  }
}

/** One copy of a cell in the flat design. */
export class Instance {
  readonly cell: number;
  /** From the top cell's coordinates to this cell's. */
  readonly inward: Transform;
  /** By the number of the copy. */
  private children: Instance[] | undefined;
  private knownPath: string | undefined;

  constructor(
    private readonly layout: Layout,
    readonly copy: Copy,
    readonly parent?: Instance,
  ) {
    this.cell = copy.cell;
    this.inward = parent ? composed(copy.inward, parent.inward) : IDENTITY;
  }

  static top(layout: Layout, cell: number): Instance {
    return new Instance(layout, new Copy(layout, cell, 0, IDENTITY));
  }

  child(copy: Copy): Instance {
    // Most have few children, and an empty list would grow by many places at once.
    this.children ??= new Array(copy.number + 1);
    this.children[copy.number] ??= new Instance(this.layout, copy, this);
    return this.children[copy.number];
  }

  childrenFor(copies: Copy[]): Instance[] {
    const children = new Array<Instance>(copies.length);
    for (let at = 0; at < copies.length; at++) children[at] = this.child(copies[at]);
    return children;
  }

  /** How much larger it is than its cell. */
  get size(): number {
    return (this.parent?.size ?? 1) * this.copy.magnification;
  }

  get name(): string {
    return this.layout.cells[this.cell].name;
  }

  get label(): string {
    return this.copy.label;
  }

  /** The labels from the top cell down. It is empty for the top cell. */
  get path(): string {
    this.knownPath ??= this.parent ? `${this.parent.path}${this.parent.parent ? '/' : ''}${this.label}` : '';
    return this.knownPath;
  }
}
