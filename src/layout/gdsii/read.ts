import { InputError } from '../../support/errors.js';
import { type CellBuilder, type LayoutBuilder, OBJECT_BYTES } from '../builder.js';
import { bottomUp } from '../hierarchy.js';
import { type Input, placing } from '../input.js';
import { checkVertexCount } from '../limits.js';
import type { Cell, Lattice, Layout } from '../model.js';
import { nearest } from '../paths.js';
import { copyCount, forEachCopy, placementsOf } from '../placements.js';
import { ABSOLUTE_ANGLE, ABSOLUTE_MAGNIFICATION, GDSII_MAGIC, Gds, getReal, MIRROR, PathEnds } from './records.js';
import { paddedName, type Survey } from './survey.js';

const ELEMENTS: ReadonlySet<number> = new Set([
  Gds.BOUNDARY,
  Gds.PATH,
  Gds.SREF,
  Gds.AREF,
  Gds.TEXT,
  Gds.NODE,
  Gds.BOX,
]);
const RECTANGLE_BYTES = 64;
const MISSING = -1;

/** The cells that a survey has found needless are left undefined, so that none could pass for empty. */
export function readGdsii(input: Input, builder: LayoutBuilder, survey?: Survey): Layout {
  for (const key of survey?.layers ?? []) builder.layer(key >>> 16, key & 0xffff);
  const reader = new GdsiiReader(input, builder, survey?.needless);
  placing(
    (cause) => `${cause}, ${reader.place()}`,
    () => reader.library(),
  );
  const layout = builder.finish();
  checkAbsolutes(layout, reader.absolutes);
  return layout;
}

/** A width, magnification or angle that is to ignore the placements above its cell. */
interface Absolute {
  flags: number;
  place: string;
}

/** The model has only relative values. An absolute one is the same, unless a placement above would change it. */
function checkAbsolutes(layout: Layout, absolutes: Map<Cell, Absolute>): void {
  if (absolutes.size === 0) return;
  const changed = new Uint8Array(layout.cells.length);
  for (const index of bottomUp(layout).reverse()) {
    const absolute = absolutes.get(layout.cells[index]);
    const clash = (absolute?.flags ?? 0) & changed[index];
    if (absolute && clash) {
      const what = clash & ABSOLUTE_ANGLE ? 'angle in a turned' : 'width or magnification in a magnified';
      throw new InputError(`an absolute ${what} cell is not supported, ${absolute.place}`);
    }
    for (const { cell, mirror, angle, magnification } of placementsOf(layout.cells[index])) {
      changed[cell] |= changed[index] | (mirror || angle ? ABSOLUTE_ANGLE : 0);
      if (magnification !== 1) changed[cell] |= ABSOLUTE_MAGNIFICATION;
    }
  }
}

class GdsiiReader {
  readonly absolutes = new Map<Cell, Absolute>();
  private cell: CellBuilder | undefined;
  /** The current record: its type, and where its data lies in the input's window. */
  private type = 0;
  private data = 0;
  private size = 0;
  /** Where the current element, or else record, starts in the file. */
  private offset = 0;

  // The current element.
  private layer = MISSING;
  private datatype = 0;
  private points = new Float64Array(1024);
  private length = 0;
  private name: string | undefined;
  private width = 0;
  private ends = 0;
  private startExtension = 0;
  private endExtension = 0;
  private flags = 0;
  private angle = 0;
  private magnification = 1;
  private columns = 0;
  private rows = 0;

  constructor(
    private readonly input: Input,
    private readonly builder: LayoutBuilder,
    private readonly needless?: Map<string, number>,
  ) {}

  place(): string {
    return `at byte ${this.offset}${this.cell ? ` in cell ${this.cell.cell.name}` : ''}`;
  }

  library(): void {
    let hasUnits = false;
    for (this.nextOuter(); this.type !== Gds.ENDLIB; this.nextOuter()) {
      if (this.type === Gds.UNITS) {
        this.builder.unit = getReal(this.input.view, this.field(16) + 8) * 1e6;
        hasUnits = true;
      } else if (this.type === Gds.BGNSTR) this.structure();
      else if (this.type >= Gds.STRNAME && this.type <= Gds.COLROW) throw this.misplaced('outside a cell');
    }
    if (!hasUnits) throw new InputError('the library has no UNITS record');
    // Tapes were padded, and some tools pad with junk; but a second library would be layout that nobody checks.
    if (this.input.startsWith(GDSII_MAGIC)) throw new InputError('a second library follows the first');
    this.input.skipRest();
  }

  private structure(): void {
    this.nextOuter();
    if (this.type !== Gds.STRNAME) throw new InputError('a cell has no name');
    const name = this.string();
    const needless = this.needless?.get(name);
    if (needless !== undefined) {
      this.builder.reference(name);
      this.input.skip(needless);
      return;
    }
    const cell = this.builder.cell(name);
    this.cell = cell;
    for (;;) {
      this.rectangles(cell);
      this.nextOuter();
      const type: number = this.type;
      if (type === Gds.ENDSTR) break;
      if (ELEMENTS.has(type)) this.element(cell, type);
      else if (type !== Gds.STRCLASS && type !== Gds.PROPATTR && type !== Gds.PROPVALUE) {
        throw this.misplaced('between the elements of a cell');
      }
    }
    cell.end();
    this.cell = undefined;
  }

  /** Most of a file is five-point boundaries with no extras. This takes a run of them without parsing each record. */
  private rectangles(cell: CellBuilder): void {
    const { view, end } = this.input;
    let { at } = this.input;
    let lastKey = MISSING;
    let layer = 0;
    for (; at + RECTANGLE_BYTES <= end; at += RECTANGLE_BYTES) {
      if (view.getInt32(at) !== 0x00040800 || view.getInt32(at + 16) !== 0x002c1003) break;
      if (view.getInt32(at + 4) !== 0x00060d02 || view.getInt32(at + 10) !== 0x00060e02) break;
      if (view.getInt32(at + 60) !== 0x00041100) break;
      const x0 = view.getInt32(at + 20);
      const y0 = view.getInt32(at + 24);
      const x2 = view.getInt32(at + 36);
      const y2 = view.getInt32(at + 40);
      const upFirst = view.getInt32(at + 28) === x0;
      const second = at + (upFirst ? 28 : 44);
      const fourth = at + (upFirst ? 44 : 28);
      if (view.getInt32(second) !== x0 || view.getInt32(second + 4) !== y2) break;
      if (view.getInt32(fourth) !== x2 || view.getInt32(fourth + 4) !== y0) break;
      if (view.getInt32(at + 52) !== x0 || view.getInt32(at + 56) !== y0) break;
      const key = view.getUint16(at + 8) * 0x10000 + view.getUint16(at + 14);
      if (key !== lastKey) layer = this.builder.layer(key >>> 16, key & 0xffff);
      lastKey = key;
      cell.box(layer, x0, y0, x2, y2);
    }
    this.input.at = at;
  }

  private element(cell: CellBuilder, kind: number): void {
    this.layer = MISSING;
    this.name = undefined;
    this.magnification = 1;
    this.datatype = this.length = this.flags = this.angle = this.columns = this.rows = 0;
    this.width = this.ends = this.startExtension = this.endExtension = 0;
    for (this.next(); this.type !== Gds.ENDEL; this.next()) this.attribute();
    if (kind === Gds.NODE) return;
    if (this.length === 0) throw new InputError('an element has no coordinates');
    if (kind === Gds.SREF || kind === Gds.AREF) {
      this.placement(cell, kind === Gds.AREF ? this.lattice() : undefined);
      return;
    }
    if (this.layer === MISSING) throw new InputError('an element has no layer');
    const layer = this.builder.layer(this.layer, this.datatype);
    if (kind === Gds.TEXT) cell.text(layer, this.points[0], this.points[1], this.name ?? '');
    else if (kind === Gds.PATH) this.path(cell, layer);
    else cell.polygon(layer, this.points, this.length);
  }

  private attribute(): void {
    const { view } = this.input;
    switch (this.type) {
      case Gds.LAYER:
        this.layer = view.getUint16(this.field(2));
        break;
      case Gds.DATATYPE:
      case Gds.TEXTTYPE:
      case Gds.BOXTYPE:
        this.datatype = view.getUint16(this.field(2));
        break;
      case Gds.XY:
        this.coordinates();
        break;
      case Gds.SNAME:
      case Gds.STRING:
        this.name = this.string();
        break;
      case Gds.WIDTH:
        this.width = view.getInt32(this.field(4));
        break;
      case Gds.PATHTYPE:
        this.ends = view.getUint16(this.field(2));
        break;
      case Gds.BGNEXTN:
        this.startExtension = view.getInt32(this.field(4));
        break;
      case Gds.ENDEXTN:
        this.endExtension = view.getInt32(this.field(4));
        break;
      case Gds.STRANS:
        this.flags = view.getUint16(this.field(2));
        break;
      case Gds.MAG:
        this.magnification = getReal(view, this.field(8));
        break;
      case Gds.ANGLE:
        this.angle = getReal(view, this.field(8));
        break;
      case Gds.COLROW:
        this.columns = view.getUint16(this.field(4));
        this.rows = view.getUint16(this.data + 2);
        break;
      case Gds.PRESENTATION:
      case Gds.ELFLAGS:
      case Gds.ELKEY:
      case Gds.PLEX:
      case Gds.NODETYPE:
      case Gds.PROPATTR:
      case Gds.PROPVALUE:
        break;
      default:
        throw this.misplaced('inside an element');
    }
  }

  /** A long outline may go on in further XY records. */
  private coordinates(): void {
    if (this.size % 8 !== 0) throw new InputError('an XY record holds part of a point');
    const length = this.length + this.size / 4;
    if (length > this.points.length) {
      checkVertexCount(length / 2);
      const larger = new Float64Array(2 * length);
      larger.set(this.points);
      this.points = larger;
    }
    const { points } = this;
    const { view } = this.input;
    for (let to = this.length, from = this.data; to < length; to++, from += 4) points[to] = view.getInt32(from);
    this.length = length;
  }

  private path(cell: CellBuilder, layer: number): void {
    const { ends } = this;
    if (ends > PathEnds.SQUARE && ends !== PathEnds.GIVEN) throw new InputError(`a path has the unknown type ${ends}`);
    if (this.width < 0) this.noteAbsolute(cell, ABSOLUTE_MAGNIFICATION);
    const width = Math.abs(this.width);
    const implied = ends === PathEnds.FLUSH ? 0 : width / 2;
    const start = ends === PathEnds.GIVEN ? this.startExtension : implied;
    const end = ends === PathEnds.GIVEN ? this.endExtension : implied;
    cell.path(layer, this.points, { width, start, end, round: ends === PathEnds.ROUND }, this.length);
  }

  private lattice(): Lattice {
    const { columns, rows, points } = this;
    if (columns === 0 || rows === 0) throw new InputError(`an array has ${columns} columns and ${rows} rows`);
    if (this.length < 6) throw new InputError('an array has fewer than three points');
    const step = (at: number, count: number): number => (count > 1 ? (points[at] - points[at & 1]) / count : 0);
    return {
      columns,
      rows,
      columnX: step(2, columns),
      columnY: step(3, columns),
      rowX: step(4, rows),
      rowY: step(5, rows),
    };
  }

  private placement(cell: CellBuilder, lattice: Lattice | undefined): void {
    if (this.name === undefined) throw new InputError('a placement names no cell');
    const child = this.builder.reference(this.name);
    const x = this.points[0];
    const y = this.points[1];
    const { angle, magnification } = this;
    const mirror = (this.flags & MIRROR) !== 0;
    const absolute = this.flags & (ABSOLUTE_MAGNIFICATION | ABSOLUTE_ANGLE);
    if (absolute) this.noteAbsolute(cell, absolute);
    if (!lattice || Object.values(lattice).every(Number.isInteger)) {
      cell.place(child, x, y, { mirror, angle, magnification, lattice });
      return;
    }
    // The pitch is no whole number of units, so each copy goes to the grid point nearest to it.
    this.builder.expand(copyCount(lattice) * OBJECT_BYTES);
    forEachCopy(lattice, (dx, dy) =>
      cell.place(child, nearest(x + dx), nearest(y + dy), { mirror, angle, magnification }),
    );
  }

  private noteAbsolute({ cell }: CellBuilder, flags: number): void {
    const absolute = this.absolutes.get(cell) ?? { flags, place: this.place() };
    absolute.flags |= flags;
    this.absolutes.set(cell, absolute);
  }

  private nextOuter(): void {
    this.offset = this.input.offset;
    this.next();
  }

  private next(): void {
    const { input } = this;
    if (input.end - input.at < 4) input.need(4);
    const length = input.view.getUint16(input.at);
    if (length < 4) throw new InputError(`a record has the impossible length ${length}`);
    if (input.end - input.at < length) input.need(length);
    this.type = input.bytes[input.at + 2];
    this.data = input.at + 4;
    this.size = length - 4;
    input.at += length;
  }

  /** Where the record's data starts, given that it has `size` bytes. */
  private field(size: number): number {
    if (this.size < size) throw new InputError(`a record of type ${this.type} is too short`);
    return this.data;
  }

  private string(): string {
    return paddedName(this.input.bytes, this.data, this.data + this.size);
  }

  private misplaced(where: string): InputError {
    const name = Object.entries(Gds).find(([, type]) => type === this.type)?.[0] ?? `type ${this.type}`;
    return new InputError(`unexpected ${name} record ${where}`);
  }
}
