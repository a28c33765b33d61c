/**
 * Finds the deepest placed instance that holds every shape near an error, without flattening anything.
 *
 *     +-top-------------------------+
 *     | +-a--------+ +-b--------+   |     1: a
 *     | | #1#    # |2| #      # |3# |     2: top, between a and b
 *     | +----------+ +----------+   |     3: top, with b
 *     +-----------------------------+
 *
 * What a cell holds near a box does not depend on where the cell lies, so a repeated cell is searched once for each box.
 */
import type { CheckResult } from '../../engine/result.js';
import { layersNamed } from '../../engine/scene/sources.js';
import { bottomUp, cellBoxes, childCounts } from '../../layout/hierarchy.js';
import type { Lattice, Layout, Placement } from '../../layout/model.js';
import {
  composed,
  IDENTITY,
  placedBox,
  placementsOf,
  type Transform,
  transformedBox,
  transformOf,
} from '../../layout/placements.js';
import { type Box, isNoBox, noBox } from '../../support/box.js';
import { BoxIndex, setBox, someCopy } from './box-index.js';
import { Copy, Instance } from './instance.js';
import { isTopOnly, type Scope } from './scope.js';
import { ShapeIndex } from './shape-index.js';

export interface Owner {
  instance: Instance;
  /** Whether shapes drawn in that very cell are involved. */
  own: boolean;
  /** The children with shapes that are involved, up to MOST_CHILDREN. */
  between: Instance[];
}

export const MOST_CHILDREN = 6;

/** Layout units. Shapes that touch a marker are involved, and those at exactly the legal distance are not. */
const HAIR = 0.01;
/** Answers for one rule, which bounds the memory where errors do not repeat. */
const MOST_REMEMBERED = 1 << 17;

/** Finds the owner of the error in a box, which is in fine units of the cell `top`. */
export type FindOwner = (box: Box, top: number) => Owner;

/** An owner as seen from a cell: it is under one child, or else it is the cell itself. */
interface Answer {
  under: Answer | undefined;
  own: boolean;
  copies: Copy[];
}

interface Remembered extends Box {
  cell: number;
  exact: boolean;
  answer: Answer | undefined;
  /** Another with the same hash. */
  next: Remembered | undefined;
}

interface Search {
  layers: { layer: number; reach: number }[];
  reach: number;
  /** By cell: whether it has a shape on those layers, in it or under it. */
  holds: Uint8Array;
  visits: (Visit | undefined)[];
  remembered: Map<number, Remembered>;
}

/** A search's state in one cell. No cell lies under itself, so each needs only one, and its boxes are reused. */
interface Visit extends Answer {
  /** The cell's own shapes on the search's layers. */
  shapes: { index: ShapeIndex; reach: number }[];
  box: Box;
  /** The box in layout units, grown by a reach. */
  query: Box;
  inChild: Box;
  askew: Askew | undefined;
  exact: boolean;
}

/** Under a placement that is not square, each box is made from the one above that, since boxes round boxes would grow. */
interface Askew {
  box: Box;
  inward: Transform;
  /** How much larger the instance is than its cell. */
  size: number;
}

interface Children {
  placements: Placement[];
  index: BoxIndex;
  /** Those that a search has met so far. */
  copies: Map<number, Copy>;
}

const NO_COPIES: Copy[] = [];
const ITSELF: Answer = { under: undefined, own: true, copies: NO_COPIES };
const NOBODY: Instance[] = [];

export class Owners {
  private readonly boxes: Box[];
  private readonly order: { cell: number; children: number[] }[];
  /** By cell: its instances, under all top cells. */
  private readonly uses: Float64Array;
  private readonly children: (Children | undefined)[];
  private readonly shapes: (Map<number, ShapeIndex> | undefined)[];
  private readonly roots: (Instance | undefined)[];

  constructor(
    private readonly layout: Layout,
    private readonly grid: Pick<CheckResult, 'perUnit'>,
  ) {
    const { length } = layout.cells;
    this.boxes = cellBoxes(layout);
    const counts = bottomUp(layout).map((cell) => ({ cell, children: childCounts(layout.cells[cell]) }));
    this.order = counts.map(({ cell, children }) => ({ cell, children: [...children.keys()] }));
    this.children = new Array(length);
    this.shapes = new Array(length);
    this.roots = new Array(length);
    this.uses = new Float64Array(length);
    for (const { cell, children } of counts.reverse()) {
      for (const [child, count] of children) this.uses[child] += count * (this.uses[cell] || 1);
    }
  }

  finder(scope: Scope): FindOwner {
    const search = isTopOnly(scope) ? undefined : this.searchOf(scope);
    return (box, top) => {
      let instance = this.rootOf(top);
      let answer = (search && this.answerOf(top, box, search, true)) ?? ITSELF;
      for (; answer.under; answer = answer.under) instance = instance.child(answer.copies[0]);
      const { own, copies } = answer;
      return { instance, own, between: copies.length > 0 ? instance.childrenFor(copies) : NOBODY };
    };
  }

  private rootOf(top: number): Instance {
    this.roots[top] ??= Instance.top(this.layout, top);
    return this.roots[top];
  }

  private searchOf({ inputs }: Scope): Search {
    const { layout } = this;
    const reaches = new Map<number, number>();
    for (const { step, reach } of inputs) {
      for (const layer of layersNamed(step.layers, layout, false)) {
        reaches.set(layer, Math.max(reaches.get(layer) ?? HAIR, reach / layout.unit - HAIR));
      }
    }
    const layers = [...reaches].map(([layer, reach]) => ({ layer, reach }));
    const holds = new Uint8Array(layout.cells.length);
    const isHolder = (cell: number): number => holds[cell];
    for (const { cell, children } of this.order) {
      const { shapes } = layout.cells[cell];
      holds[cell] = Number(children.some(isHolder) || layers.some(({ layer }) => shapes.has(layer)));
    }
    const reach = Math.max(0, ...reaches.values());
    return { layers, reach, holds, visits: new Array(holds.length), remembered: new Map() };
  }

  /**
   * Nothing, if the cell has no shape within reach. Unless `exact`, it stops at the first that it finds.
   * The box is in fine units, which are whole numbers, so that it is the same in every instance.
   */
  private answerOf(cell: number, box: Box, search: Search, exact: boolean, askew?: Askew): Answer | undefined {
    if (askew || this.uses[cell] < 2) return this.searched(cell, box, search, exact, askew);
    const { x0, y0, x1, y1 } = box;
    const hash = stirred(stirred(stirred(stirred(cell, x0), y0), x1), y1) >> 2;
    for (let old = search.remembered.get(hash); old; old = old.next) {
      const isSame = old.x0 === x0 && old.y0 === y0 && old.x1 === x1 && old.y1 === y1;
      if (isSame && old.cell === cell && (old.exact || !exact)) return old.answer;
    }
    const answer = this.searched(cell, box, search, exact);
    if (search.remembered.size === MOST_REMEMBERED) search.remembered.clear();
    search.remembered.set(hash, { x0, y0, x1, y1, cell, exact, answer, next: search.remembered.get(hash) });
    return answer;
  }

  private searched(cell: number, box: Box, search: Search, exact: boolean, askew?: Askew): Answer | undefined {
    search.visits[cell] ??= this.visitOf(cell, search);
    const visit = search.visits[cell];
    const size = askew ? askew.size : 1;
    const { shapes, query } = visit;
    let own = false;
    for (let at = 0; at < shapes.length && !own; at++) {
      setReached(query, box, this.grid.perUnit, shapes[at].reach / size);
      own = shapes[at].index.meets(query);
    }
    if (own && !exact) return ITSELF;

    setReached(query, box, this.grid.perUnit, search.reach / size);
    visit.box = box;
    visit.askew = askew;
    visit.exact = exact;
    visit.own = own;
    visit.copies = NO_COPIES;
    this.visitChildren(this.childrenOf(cell), visit, search);
    const { copies, under } = visit;
    if (copies.length === 0) return own ? ITSELF : undefined;
    return { under: own || copies.length > 1 ? undefined : under, own, copies };
  }

  private visitChildren(children: Children, visit: Visit, search: Search): void {
    const { index, placements } = children;
    const near = index.near(visit.query);
    for (let at = 0; at < near.length; at++) {
      const number = near[at];
      if (!index.meets(number, visit.query) || !search.holds[placements[number].cell]) continue;
      const isDone = placements[number].lattice
        ? this.visitLattice(children, number, visit, search)
        : this.visitCopy(this.copyOf(children, number, 0, 0, 0), visit, search);
      if (isDone) return;
    }
  }

  private visitLattice(children: Children, number: number, visit: Visit, search: Search): boolean {
    const placement = children.placements[number];
    const first = transformedBox(this.boxes[placement.cell], transformOf(placement));
    return someCopy(placement.lattice as Lattice, first, visit.query, (dx, dy, copy) =>
      this.visitCopy(this.copyOf(children, number, copy, dx, dy), visit, search),
    );
  }

  /** Notes the copy if it is involved, and tells whether that settles the answer. */
  private visitCopy(copy: Copy, visit: Visit, search: Search): boolean {
    const { perUnit } = this.grid;
    const askew = copy.isSquare && !visit.askew ? undefined : askewUnder(copy, visit);
    setPlaced(visit.inChild, askew ? askew.box : visit.box, askew ? askew.inward : copy.inward, perUnit);
    const isFirst = visit.copies.length === 0;
    const under = this.answerOf(copy.cell, visit.inChild, search, visit.exact && !visit.own && isFirst, askew);
    if (!under) return false;
    visit.under = under;
    visit.copies = isFirst ? [copy] : visit.copies.concat(copy);
    return visit.copies.length === MOST_CHILDREN || !visit.exact;
  }

  private visitOf(cell: number, search: Search): Visit {
    const [box, query, inChild] = [noBox(), noBox(), noBox()];
    const shapes = this.shapesOf(cell, search);
    return {
      shapes,
      box,
      query,
      inChild,
      askew: undefined,
      exact: false,
      own: false,
      copies: NO_COPIES,
      under: undefined,
    };
  }

  private copyOf({ placements, copies }: Children, number: number, inLattice: number, dx: number, dy: number): Copy {
    const key = inLattice * placements.length + number;
    const known = copies.get(key);
    if (known) return known;
    const placed = transformOf(placements[number]);
    placed.dx += dx;
    placed.dy += dy;
    const copy = new Copy(this.layout, placements[number].cell, copies.size, placed);
    copies.set(key, copy);
    return copy;
  }

  private childrenOf(cell: number): Children {
    const known = this.children[cell];
    if (known) return known;
    const placements = [...placementsOf(this.layout.cells[cell])].filter((each) => !isNoBox(this.boxes[each.cell]));
    const boxes = new Float64Array(4 * placements.length);
    placements.forEach((placement, number) => {
      setBox(boxes, number, placedBox(this.boxes[placement.cell], placement));
    });
    const children = { placements, index: new BoxIndex(boxes), copies: new Map() };
    this.children[cell] = children;
    return children;
  }

  private shapesOf(cell: number, { layers }: Search): Visit['shapes'] {
    this.shapes[cell] ??= new Map();
    const indexes = this.shapes[cell];
    return layers.flatMap(({ layer, reach }) => {
      const shapes = this.layout.cells[cell].shapes.get(layer);
      if (!shapes) return [];
      const index = indexes.get(layer) ?? new ShapeIndex(shapes);
      indexes.set(layer, index);
      return { index, reach };
    });
  }
}

function askewUnder(copy: Copy, { box, askew }: Visit): Askew {
  return {
    box: askew?.box ?? box,
    inward: composed(copy.inward, askew?.inward ?? IDENTITY),
    size: (askew?.size ?? 1) * copy.magnification,
  };
}

/** From fine units to layout units, and grown. */
function setReached(out: Box, box: Box, perUnit: number, by: number): void {
  out.x0 = box.x0 / perUnit - by;
  out.y0 = box.y0 / perUnit - by;
  out.x1 = box.x1 / perUnit + by;
  out.y1 = box.y1 / perUnit + by;
}

/** The boxes are in fine units, and the transform in layout units. */
function setPlaced(out: Box, { x0, y0, x1, y1 }: Box, { xx, xy, yx, yy, dx, dy }: Transform, perUnit: number): void {
  const x = (xx * (x0 + x1) + xy * (y0 + y1)) / 2 + dx * perUnit;
  const y = (yx * (x0 + x1) + yy * (y0 + y1)) / 2 + dy * perUnit;
  const across = (Math.abs(xx) * (x1 - x0) + Math.abs(xy) * (y1 - y0)) / 2;
  const up = (Math.abs(yx) * (x1 - x0) + Math.abs(yy) * (y1 - y0)) / 2;
  out.x0 = x - across;
  out.y0 = y - up;
  out.x1 = x + across;
  out.y1 = y + up;
}

function stirred(hash: number, value: number): number {
  return Math.imul((hash ^ (hash >>> 15)) + (value | 0), 0x9e3779b1);
}
