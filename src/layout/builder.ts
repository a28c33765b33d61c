import { type Box, noBox } from '../support/box.js';
import { InputError } from '../support/errors.js';
import { IntList } from '../support/int-list.js';
import { bottomUp } from './hierarchy.js';
import { checkCoordinate, LIMITS } from './limits.js';
import type { Cell, Lattice, LayerId, Layout, Placement, Text } from './model.js';
import { cornersOf, outlineOf, type PathStyle } from './paths.js';
import { copyCount, includeWhole, repeatedBox } from './placements.js';
import { drain, NO_VALUES, ShapeLists } from './shape-lists.js';

/** KLayout keeps notes on library cells in a cell of this name. It is no part of the design. */
const CONTEXT_CELL = '$$$CONTEXT_INFO$$$';

/** What a copy costs when it is an object of its own, for `LayoutBuilder.expand`. */
export const OBJECT_BYTES = 256;

export type LayerFilter = (layer: LayerId) => boolean;

/**
 * Makes a `Layout`. Cells may be placed before they are defined.
 *
 *     const builder = new LayoutBuilder(0.001);
 *     const metal = builder.layer(68, 20);
 *     builder.cell('via').box(metal, 0, 0, 200, 200);
 *     builder.cell('top').path(metal, [0, 0, 900, 0], { width: 140 }).place('via', 800, -100, { angle: 90 });
 *     const layout = builder.finish();
 */
export class LayoutBuilder {
  readonly layers: LayerId[] = [];
  readonly cells: Cell[] = [];
  /** By layer: whether its shapes and texts are stored. */
  readonly kept: boolean[] = [];
  /** Lists that finished cells have handed back. */
  readonly spare: ShapeLists[] = [];
  private readonly layerIndexes = new Map<number | string, number>();
  private readonly cellIndexes = new Map<string, number>();
  private readonly drawn: CellBuilder[] = [];
  private expanded = 0;

  constructor(
    public unit = 0.001,
    private readonly keep: LayerFilter = () => true,
  ) {}

  layer(layer: number, datatype = 0, name?: string): number {
    const key = layer <= 0xffff && datatype <= 0xffff ? (layer << 16) | datatype : `${layer}/${datatype}`;
    return (
      this.layerIndexes.get(key) ??
      this.addLayer(key, name === undefined ? { layer, datatype } : { layer, datatype, name })
    );
  }

  /** A name like L68D20 is how tools write layer 68/20 in a format that has only names. */
  namedLayer(name: string): number {
    const key = `"${name}`;
    const known = this.layerIndexes.get(key);
    if (known !== undefined) return known;
    const numbers = /^L(\d{1,10})D(\d{1,10})$/.exec(name);
    return numbers
      ? this.layer(Number(numbers[1]), Number(numbers[2]), name)
      : this.addLayer(key, { layer: -1, datatype: -1, name });
  }

  /** The index of a layer like one from another layout. */
  layerLike({ layer, datatype, name }: LayerId): number {
    return layer < 0 ? this.namedLayer(name ?? '') : this.layer(layer, datatype, name);
  }

  private addLayer(key: number | string, id: LayerId): number {
    if (this.layers.length === LIMITS.layers) throw new InputError(`there are over ${LIMITS.layers} layers, the limit`);
    this.layerIndexes.set(key, this.layers.length);
    this.kept.push(this.keep(id));
    return this.layers.push(id) - 1;
  }

  /** The index by which to place the cell of this name. */
  reference(name: string): number {
    const index = this.cellIndexes.get(name) ?? this.separateReference(name);
    this.cellIndexes.set(name, index);
    return index;
  }

  /** The index of a cell whose true name is set later. Cells that end up with one name are one cell. */
  separateReference(name: string): number {
    const placements = { plain: NO_VALUES, general: [] };
    return this.cells.push({ name, defined: false, box: noBox(), shapes: new Map(), placements, texts: [] }) - 1;
  }

  /** Starts the definition of a cell, given by name or index. */
  cell(which: string | number): CellBuilder {
    const cell = this.cells[typeof which === 'string' ? this.reference(which) : which];
    if (cell.defined) throw definedTwice(cell);
    cell.defined = true;
    const builder = new CellBuilder(this, cell);
    this.drawn.push(builder);
    return builder;
  }

  /** Call before writing out the copies of a repetition, with the memory that they take. */
  expand(bytes: number): void {
    this.expanded += bytes;
    if (this.expanded > LIMITS.expanded) {
      throw new InputError(
        `the repeated shapes and cells take over ${LIMITS.expanded / 2 ** 30} GB to list, the limit`,
      );
    }
  }

  /** Refuses cycles. Cell indexes may change; layer indexes do not. `omit` names an unplaced cell to leave out. */
  finish(omit = CONTEXT_CELL): Layout {
    if (!(this.unit > 1e-9 && this.unit < 1e9)) throw new InputError(`the layout unit, ${this.unit} µm, is not usable`);
    for (const cell of this.drawn) cell.end();
    const layout = {
      unit: Number(this.unit.toPrecision(12)),
      layers: this.layers,
      cells: distinctCells(this.cells, omit),
    };
    bottomUp(layout);
    return layout;
  }
}

function definedTwice({ name }: Cell): InputError {
  return new InputError(`cell ${name} is defined twice`);
}

/** One cell per name, with the placements renumbered to suit. */
function distinctCells(all: Cell[], omit: string): Cell[] {
  const cells: Cell[] = [];
  const byName = new Map<string, number>();
  const newIndexes = all.map((cell) => {
    if (cell.name === omit) return -1;
    const index = byName.get(cell.name) ?? cells.push(cell) - 1;
    byName.set(cell.name, index);
    if (cell.defined && cells[index] !== cell && cells[index].defined) throw definedTwice(cell);
    if (cell.defined) cells[index] = cell;
    return index;
  });
  if (cells.length === all.length) return cells;
  for (const { name, placements } of cells) {
    const renumbered = (cell: number): number => {
      if (newIndexes[cell] < 0) throw new InputError(`cell ${name} places ${omit}, which holds no layout`);
      return newIndexes[cell];
    };
    for (let at = 0; at < placements.plain.length; at += 4) placements.plain[at] = renumbered(placements.plain[at]);
    for (const placement of placements.general) placement.cell = renumbered(placement.cell);
  }
  return cells;
}

/** Draws into one cell. Layers are indexes from the `LayoutBuilder`; coordinates are whole layout units. */
export class CellBuilder {
  private hasText = false;
  private lists: (ShapeLists | undefined)[] = [];
  private plain: IntList | undefined;
  private readonly bounds: Box;

  constructor(
    private readonly owner: LayoutBuilder,
    readonly cell: Cell,
  ) {
    this.bounds = cell.box;
  }

  /** Whether the cell has a shape or a text, stored or not. */
  get draws(): boolean {
    return this.hasText || this.bounds.x0 <= this.bounds.x1;
  }

  /** Between two opposite corners. */
  box(layer: number, xa: number, ya: number, xb: number, yb: number): this {
    const x0 = Math.min(xa, xb);
    const x1 = Math.max(xa, xb);
    const y0 = Math.min(ya, yb);
    const y1 = Math.max(ya, yb);
    if (!this.holds(x0, y0, x1, y1)) {
      this.reach(x0, y0);
      this.reach(x1, y1);
    }
    this.listsOn(layer)?.boxes.add(x0, y0, x1, y1);
    return this;
  }

  /** The first `length` values of `points`, as x, y pairs, moved by (dx, dy). A closing point is dropped. */
  polygon(layer: number, points: ArrayLike<number>, length = points.length, dx = 0, dy = 0): this {
    const end =
      length > 2 && points[0] === points[length - 2] && points[1] === points[length - 1] ? length - 2 : length;
    if (end < 6) return this;
    if (end === 8 && isRectangle(points)) {
      return this.box(layer, points[0] + dx, points[1] + dy, points[4] + dx, points[5] + dy);
    }
    for (let at = 0; at < end; at += 2) {
      const x = points[at] + dx;
      const y = points[at + 1] + dy;
      if (!this.holds(x, y, x, y)) this.reach(x, y);
    }
    this.listsOn(layer)?.polygons.add(points, end, dx, dy);
    return this;
  }

  /** Ends are flush unless the style says otherwise. The other arguments are as for `polygon`. */
  path(
    layer: number,
    points: ArrayLike<number>,
    { width, start = 0, end = 0, round = false }: Partial<PathStyle> & { width: number },
    length = points.length,
    dx = 0,
    dy = 0,
  ): this {
    if (length === 0) return this;
    // Most paths lie well inside the cell's box so far, and need no outline.
    const margin = width + Math.max(Math.abs(start), Math.abs(end)) * 1.01 + 2;
    let inside = true;
    for (let at = 0; at < length && inside; at += 2) {
      const x = points[at] + dx;
      const y = points[at + 1] + dy;
      inside = this.holds(x - margin, y - margin, x + margin, y + margin);
    }
    if (!inside) this.reachPath(points, { width, start, end, round }, length, dx, dy);
    const lists = this.listsOn(layer);
    lists?.paths.add(points, length, dx, dy);
    lists?.pathStyles.push(width, start, end, round ? 1 : 0);
    return this;
  }

  private reachPath(points: ArrayLike<number>, style: PathStyle, length: number, dx: number, dy: number): void {
    const line: number[] = [];
    for (let at = 0; at < length; at += 2) line.push(points[at] + dx, points[at + 1] + dy);
    line.forEach(checkCoordinate);
    const outline = cornersOf(line, style) ?? outlineOf(line, style);
    for (let at = 0; at < outline.length; at += 2) this.reach(outline[at], outline[at + 1]);
  }

  /** Repeats, without listing the copies, what `draw` puts on `layer`. */
  array(layer: number, lattice: Lattice, draw: (first: CellBuilder) => void): this {
    const first = new CellBuilder(this.owner, { ...this.cell, box: noBox(), shapes: new Map() });
    draw(first);
    first.end();
    if (first.bounds.x0 > first.bounds.x1) return this;
    const all = repeatedBox(first.bounds, lattice);
    this.reach(all.x0, all.y0);
    this.reach(all.x1, all.y1);
    const shapes = first.cell.shapes.get(layer);
    if (shapes) this.listsOn(layer)?.arrays.push({ shapes, lattice });
    return this;
  }

  text(layer: number, x: number, y: number, text: string): Text {
    checkCoordinate(x);
    checkCoordinate(y);
    const label = { layer, x, y, text };
    this.hasText = true;
    if (this.owner.kept[layer]) this.cell.texts.push(label);
    return label;
  }

  /** Places a cell, given by name or index. The angle may be any number of degrees. */
  place(which: string | number, x: number, y: number, how: Partial<Omit<Placement, 'cell' | 'x' | 'y'>> = {}): this {
    const cell = typeof which === 'string' ? this.owner.reference(which) : which;
    const { mirror = false, lattice } = how;
    const angle = cleanAngle(how.angle ?? 0);
    const magnification = cleanMagnification(how.magnification ?? 1);
    const single = !lattice || copyCount(lattice) === 1;
    if (single && magnification === 1 && angle % 90 === 0) {
      return this.placePlain(cell, x, y, angle / 90 + (mirror ? 4 : 0));
    }
    const origins = repeatedBox({ x0: x, y0: y, x1: x, y1: y }, lattice);
    for (const value of [origins.x0, origins.y0, origins.x1, origins.y1]) checkCoordinate(value);
    const placement = { cell, x, y, mirror, angle, magnification };
    this.cell.placements.general.push(single ? placement : { cell, x, y, mirror, angle, magnification, lattice });
    return this;
  }

  /** `orientation` is as in `Placements.plain`. */
  placePlain(cell: number, x: number, y: number, orientation: number): this {
    checkCoordinate(x);
    checkCoordinate(y);
    this.plain ??= new IntList();
    this.plain.push4(cell, x, y, orientation);
    return this;
  }

  /** Packs the cell, after which nothing more may be drawn. Readers call it to save memory; `finish` does the rest. */
  end(): void {
    this.lists.forEach((lists, layer) => {
      if (!lists) return;
      this.cell.shapes.set(layer, lists.drain());
      this.owner.spare.push(lists);
    });
    if (this.plain) this.cell.placements.plain = drain(this.plain);
    this.lists = [];
    this.plain = undefined;
  }

  private listsOn(layer: number): ShapeLists | undefined {
    const lists = this.lists[layer];
    if (lists !== undefined || !this.owner.kept[layer]) return lists;
    this.lists[layer] = this.owner.spare.pop() ?? new ShapeLists();
    return this.lists[layer];
  }

  private holds(x0: number, y0: number, x1: number, y1: number): boolean {
    const { bounds } = this;
    return x0 >= bounds.x0 && y0 >= bounds.y0 && x1 <= bounds.x1 && y1 <= bounds.y1;
  }

  /** Whatever is out of range is also outside the box so far, so this is the one place that checks. */
  private reach(x: number, y: number): void {
    checkCoordinate(x);
    checkCoordinate(y);
    includeWhole(this.bounds, x, y);
  }
}

function isRectangle(p: ArrayLike<number>): boolean {
  return p[0] === p[2]
    ? p[3] === p[5] && p[4] === p[6] && p[7] === p[1]
    : p[1] === p[3] && p[2] === p[4] && p[5] === p[7] && p[6] === p[0];
}

/** Writers that go through radians leave noise, which would make a Manhattan cell look slanted. */
function cleanAngle(degrees: number): number {
  if (!Number.isFinite(degrees)) throw new InputError(`a cell is turned by ${degrees} degrees`);
  const whole = Math.round(degrees);
  const turn = (Math.abs(degrees - whole) < 1e-9 ? whole : degrees) % 360;
  return turn < 0 ? turn + 360 : turn + 0;
}

function cleanMagnification(factor: number): number {
  if (factor === 1) return 1;
  if (!(factor > 0 && factor < Infinity)) throw new InputError(`a cell is magnified by ${factor}`);
  return Number(factor.toPrecision(13));
}
