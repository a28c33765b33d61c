/** A layout as the viewer draws it: cells stay nested, and each is searched by box. This also runs in the page. */
import Flatbush from 'flatbush';
import type { Lattice, Placement } from '../../layout/model.js';
import { composed, IDENTITY, placedBox, type Transform, transformOf } from '../../layout/placements.js';
import { type Box, include, meets, moved, noBox } from '../../support/box.js';

/** A cell's shapes on one layer, as runs of x, y pairs. A run of two points is a box. */
export interface Sheet {
  layer: number;
  starts: Int32Array;
  points: Int32Array;
}

/** Never empty. One without a name stands for an array of shapes. */
export interface ArtCell {
  name?: string;
  box: Box;
  sheets: Sheet[];
  placements: Placement[];
}

/** One appearance of a cell. */
export interface Copy {
  cell: ArtCell;
  /** From the cell's units to micrometres in the top cell. */
  transform: Transform;
  /** The box that was asked for, in the cell's coordinates. */
  window: Box;
  parent?: Copy;
  placement?: Placement;
}

/** Leaves out the cells that are less than `smallest` micrometres across, and tells of each such placement. */
interface Detail {
  smallest: number;
  onSmall?: (placement: Placement, parent: Copy) => void;
}

const MOST_UNINDEXED = 64;

export class Artwork {
  private readonly indexes = new Map<object, Flatbush>();

  /** Children come before their parents, and the top cell last. `unit` is in micrometres. */
  constructor(
    readonly cells: ArtCell[],
    readonly unit: number,
  ) {}

  /** The copies of cells that meet a box, each before those inside it. */
  *copiesIn(box: Box, detail: Detail = { smallest: 0 }): Generator<Copy> {
    const cell = this.cells.at(-1);
    const transform = { ...IDENTITY, xx: this.unit, yy: this.unit };
    if (cell) yield* this.descend({ cell, transform, window: mappedBox(box, inverted(transform)) }, box, detail);
  }

  /** The numbers of a sheet's shapes whose boxes meet the window. */
  shapesIn(sheet: Sheet, window: Box): number[] {
    const { starts, points } = sheet;
    return this.search(sheet, starts.length - 1, window, (at) => boxOf(points, starts[at], starts[at + 1]));
  }

  private *descend(parent: Copy, box: Box, detail: Detail): Generator<Copy> {
    yield parent;
    const { placements } = parent.cell;
    const scale = Math.hypot(parent.transform.xx, parent.transform.yx);
    const boxAt = (at: number): Box => placedBox(this.cells[placements[at].cell].box, placements[at]);
    for (const at of this.search(placements, placements.length, parent.window, boxAt)) {
      const placement = placements[at];
      const cell = this.cells[placement.cell];
      if (sizeOf(cell.box) * placement.magnification * scale < detail.smallest) {
        detail.onSmall?.(placement, parent);
        continue;
      }
      const first = transformOf(placement);
      for (const [x, y] of offsetsMeeting(mappedBox(cell.box, first), placement.lattice, parent.window)) {
        const transform = composed(parent.transform, { ...first, dx: first.dx + x, dy: first.dy + y });
        const window = mappedBox(box, inverted(transform));
        yield* this.descend({ cell, transform, window, parent, placement }, box, detail);
      }
    }
  }

  private search(list: object, count: number, window: Box, boxAt: (at: number) => Box): number[] {
    if (count <= MOST_UNINDEXED) return [...Array(count).keys()].filter((at) => meets(boxAt(at), window));
    const index = this.indexes.get(list) ?? indexOf(count, boxAt);
    this.indexes.set(list, index);
    return index.search(window.x0, window.y0, window.x1, window.y1);
  }
}

export function indexOf(count: number, boxAt: (at: number) => Box): Flatbush {
  const index = new Flatbush(count);
  for (let at = 0; at < count; at++) {
    const { x0, y0, x1, y1 } = boxAt(at);
    index.add(x0, y0, x1, y1);
  }
  index.finish();
  return index;
}

/** The offsets of a lattice at which `box` meets the window. */
function* offsetsMeeting(box: Box, lattice: Lattice | undefined, window: Box): Generator<[number, number]> {
  if (!lattice) {
    yield [0, 0];
    return;
  }
  const { columns, rows, columnX, columnY, rowX, rowY } = lattice;
  // A single row or column may have any step across it. One at a right angle lets the lattice be inverted.
  const [xx, yx] = columns > 1 ? [columnX, columnY] : [rowY, -rowX];
  const [xy, yy] = rows > 1 ? [rowX, rowY] : [-columnY, columnX];
  const offsets = { x0: window.x0 - box.x1, y0: window.y0 - box.y1, x1: window.x1 - box.x0, y1: window.y1 - box.y0 };
  const steps =
    xx * yy === xy * yx
      ? { x0: 0, y0: 0, x1: columns, y1: rows }
      : mappedBox(offsets, inverted({ xx, xy, yx, yy, dx: 0, dy: 0 }));
  for (let row = Math.max(0, Math.floor(steps.y0)); row < Math.min(rows, steps.y1 + 1); row++) {
    for (let column = Math.max(0, Math.floor(steps.x0)); column < Math.min(columns, steps.x1 + 1); column++) {
      const [x, y] = [column * columnX + row * rowX, column * columnY + row * rowY];
      if (meets(moved(box, x, y), window)) yield [x, y];
    }
  }
}

export function inverted({ xx, xy, yx, yy, dx, dy }: Transform): Transform {
  const d = xx * yy - xy * yx;
  return { xx: yy / d, xy: -xy / d, yx: -yx / d, yy: xx / d, dx: (xy * dy - yy * dx) / d, dy: (yx * dx - xx * dy) / d };
}

export function mapped(points: ArrayLike<number>, { xx, xy, yx, yy, dx, dy }: Transform): number[] {
  const result: number[] = [];
  for (let at = 0; at < points.length; at += 2) {
    result.push(xx * points[at] + xy * points[at + 1] + dx, yx * points[at] + yy * points[at + 1] + dy);
  }
  return result;
}

export function mappedBox({ x0, y0, x1, y1 }: Box, transform: Transform): Box {
  return boxOf(mapped([x0, y0, x1, y0, x1, y1, x0, y1], transform));
}

/** A sheet's shape as a closed outline, after a transform. */
export function outlineAt({ starts, points }: Sheet, shape: number, transform: Transform): number[] {
  const run = points.subarray(starts[shape], starts[shape + 1]);
  return mapped(run.length > 4 ? run : [run[0], run[1], run[2], run[1], run[2], run[3], run[0], run[3]], transform);
}

export function boxOf(points: ArrayLike<number>, from = 0, to: number = points.length): Box {
  const box = noBox();
  for (let at = from; at < to; at += 2) include(box, points[at], points[at + 1]);
  return box;
}

export function sizeOf({ x0, y0, x1, y1 }: Box): number {
  return Math.max(x1 - x0, y1 - y0);
}
