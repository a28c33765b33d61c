/** The scene while it is being built. */
import { NONE } from '../../geometry/region.js';
import type { Lattice } from '../../layout/model.js';
import { include, isNoBox, noBox } from '../../support/box.js';
import { gcd } from '../../support/gcd.js';
import { IntList } from '../../support/int-list.js';
import type { Budget } from '../budget.js';
import { Store, sharedCopy } from '../store.js';
import { writeBlock } from './blocks.js';
import { CELL, LATTICE, PLACEMENT, placementBox, type Scene, SOURCE_BITS, zeroBox } from './scene.js';
import type { ShapeList } from './shape-list.js';

/** What a cell holds, with everything under it. */
export interface CellLoad {
  shapes: number;
  weight: number;
  /** The weight of its own shapes. */
  own: number;
}

/** A cell is made by adding its shapes and placements to a draft, once its children are finished. */
export class Draft {
  readonly blocks = new IntList();
  readonly placements = new IntList();
  readonly box = noBox();
  readonly load: CellLoad = { shapes: 0, weight: 0, own: 0 };
  sourceBits = 0;
}

export const NO_CELL = -1;

/** A smaller block is likely to be a cell that is placed often, and would be read back each time. */
const LEAST_SPILLED = 4096;

export class SceneTables {
  readonly loads: CellLoad[] = [];
  /** The sources that have any shape, and those that have a slanted side. */
  readonly filled = new Set<number>();
  readonly slanted = new Set<number>();
  /** Whether any cell was turned or magnified off the grid. */
  rounded = false;
  /** What divides every coordinate of each source's shapes, and of every placement. */
  private readonly pitches: number[] = [];
  private placementPitch = 0;
  private readonly store = new Store();
  private readonly cells = new IntList();
  private readonly blocks = new IntList();
  private readonly lattices = new IntList();

  constructor(readonly budget: Budget) {
    this.lattices.append([1, 1, 0, 0, 0, 0]);
  }

  addShapes(draft: Draft, source: number, list: ShapeList): void {
    if (list.count === 0) return;
    const { items } = list;
    const size = items.short.length + items.long.length;
    const spills = size >= LEAST_SPILLED && !this.budget.hasRoomFor(size);
    const { page, offset, box } = writeBlock(
      this.store,
      items,
      spills ? (values) => this.budget.spill(values) : undefined,
    );
    this.budget.insist('the layout and its index');
    draft.blocks.push2(source, page);
    draft.blocks.push(offset);
    include(draft.box, box.x0, box.y0);
    include(draft.box, box.x1, box.y1);
    draft.load.shapes += list.count;
    draft.load.weight += list.weight;
    draft.load.own += list.weight;
    draft.sourceBits |= 1 << source;
    this.filled.add(source);
    this.pitches[source] = list.pitch(this.pitches[source] ?? 0);
    if (list.slanted) this.slanted.add(source);
  }

  pitchOf(source: number): number {
    return gcd(this.pitches[source] ?? 0, this.placementPitch);
  }

  /** What to add to a placement's orientation to make it an array. */
  addLattice(lattice: Lattice | undefined, scale: number): number {
    if (!lattice) return 0;
    const { columns, rows, columnX, columnY, rowX, rowY } = lattice;
    const step = (value: number, count: number): number => (count > 1 ? 4 * Math.round((value * scale) / 4) : 0);
    this.lattices.append([
      columns,
      rows,
      step(columnX, columns),
      step(columnY, columns),
      step(rowX, rows),
      step(rowY, rows),
    ]);
    for (const value of this.lattices.view().subarray(-4)) this.placementPitch = gcd(this.placementPitch, value);
    return 8 * (this.lattices.length / LATTICE - 1);
  }

  /** The new cell, or NO_CELL if it holds nothing. */
  finish(draft: Draft): number {
    const { box, load } = draft;
    const placements = draft.placements.view();
    let [page, offset] = [-1, 0];
    if (placements.length > 0) {
      const written = writeBlock(this.store, {
        short: placements,
        shortBoxes: this.weigh(draft),
        long: NONE,
        longStarts: NONE,
      });
      ({ page, offset } = written);
      include(box, written.box.x0, written.box.y0);
      include(box, written.box.x1, written.box.y1);
    }
    if (isNoBox(box)) return NO_CELL;
    const first = this.blocks.length;
    this.blocks.append(draft.blocks.view());
    this.cells.append([box.x0, box.y0, box.x1, box.y1, first, this.blocks.length, page, offset, draft.sourceBits]);
    return this.loads.push(load) - 1;
  }

  /** Adds the children to the draft's totals, and gives the box of each placement. */
  private weigh(draft: Draft): Int32Array {
    const placements = draft.placements.view();
    const [cells, lattices] = [this.cells.data, this.lattices.data];
    const boxes = new IntList(placements.length);
    const box = zeroBox();
    for (let at = 0; at < placements.length; at += PLACEMENT) {
      placementBox(box, cells, lattices, placements, at);
      this.placementPitch = gcd(gcd(this.placementPitch, placements[at + 1]), placements[at + 2]);
      boxes.push4(box.x0, box.y0, box.x1, box.y1);
      const lattice = LATTICE * (placements[at + 3] >> 3);
      const copies = lattices[lattice] * lattices[lattice + 1];
      draft.load.shapes += copies * this.loads[placements[at]].shapes;
      draft.load.weight += copies * this.loads[placements[at]].weight;
      draft.sourceBits |= cells[CELL * placements[at] + SOURCE_BITS];
    }
    return boxes.view();
  }

  /** The scene so far, for this thread. */
  view(roots: number[]): Scene {
    const { store, cells, blocks, lattices } = this;
    return { pages: store.pages, cells: cells.view(), blocks: blocks.view(), lattices: lattices.view(), roots };
  }

  shared(roots: number[]): Scene {
    const { pages, cells, blocks, lattices } = this.view(roots);
    return { pages, cells: sharedCopy(cells), blocks: sharedCopy(blocks), lattices: sharedCopy(lattices), roots };
  }
}
