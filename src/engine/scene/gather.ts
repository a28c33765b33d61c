/** Flattens the part of the scene that lies in a window. */
import type { Soup } from '../../geometry/region.js';
import type { Box } from '../../support/box.js';
import { IntList } from '../../support/int-list.js';
import { readSpilled } from '../budget.js';
import { FIRST_RUN, RUN, RunFinder, spilledAt } from './blocks.js';
import {
  boxInCell,
  CELL,
  CHILD_OFFSET,
  CHILD_PAGE,
  compose,
  FIRST_BLOCK,
  LAST_BLOCK,
  LATTICE,
  PLACEMENT,
  POLYGON_HEADER,
  placeBox,
  type Scene,
  SOURCE_BITS,
  XX,
  XY,
  YX,
  YY,
  zeroBox,
} from './scene.js';

/** A visit is a block (its place in `Scene.blocks`), and the orientation, x and y that it is placed with. */
const VISIT = 4;
const READ_AHEAD = 2048;

export class Gatherer {
  private readonly finder = new RunFinder();
  private readonly placed = zeroBox();
  private window = zeroBox();
  private visits: (IntList | undefined)[] = [];
  private wanted = 0;

  /** The part of the current block that has been read back from the scratch file. */
  private readonly held = new IntList();
  private heldFrom = 0;
  private heldTo = 0;

  constructor(
    private readonly scene: Scene,
    private readonly scratch: number,
  ) {}

  /** Lists the blocks that meet the window, for each source that has a list. The scene is moved by (dx, dy). */
  find(window: Box, dx: number, dy: number, visits: (IntList | undefined)[]): void {
    this.window = window;
    this.visits = visits;
    this.wanted = visits.reduce((bits, list, source) => (list ? bits | (1 << source) : bits), 0);
    for (const root of this.scene.roots) this.visit(root, 0, dx, dy);
  }

  private visit(cell: number, orientation: number, dx: number, dy: number): void {
    const { cells, blocks, pages } = this.scene;
    const at = CELL * cell;
    for (let block = cells[at + FIRST_BLOCK]; block < cells[at + LAST_BLOCK]; block += 3) {
      this.visits[blocks[block]]?.push4(block, orientation, dx, dy);
    }
    const page = cells[at + CHILD_PAGE];
    if (page < 0) return;

    const data = pages[page];
    const offset = cells[at + CHILD_OFFSET];
    const local = boxInCell(this.window, orientation, dx, dy);
    const found = this.finder.search(data, page, offset, local);
    for (let i = 0, count = found ? found.length : data[offset]; i < count; i++) {
      const run = offset + FIRST_RUN + RUN * (found ? found[i] : i);
      if (!overlaps(data, run, local)) continue;
      for (let item = offset + data[run + 4]; item < offset + data[run + 5]; item += PLACEMENT) {
        if (cells[CELL * data[item] + SOURCE_BITS] & this.wanted) this.place(data, item, local, orientation, dx, dy);
      }
    }
  }

  /** Visits the copies of one placement that meet `local`, the window in the parent's coordinates. */
  private place(data: Int32Array, item: number, local: Box, orientation: number, dx: number, dy: number): void {
    const { cells, lattices } = this.scene;
    const child = data[item];
    const first = placeBox(this.placed, cells, CELL * child, data[item + 3] & 7, data[item + 1], data[item + 2]);
    // A copy meets the window if its offset from the first lies within these bounds.
    const x0 = local.x0 - first.x1;
    const x1 = local.x1 - first.x0;
    const y0 = local.y0 - first.y1;
    const y1 = local.y1 - first.y0;
    const lattice = LATTICE * (data[item + 3] >> 3);
    if (lattice === 0) {
      if (x0 < 0 && x1 > 0 && y0 < 0 && y1 > 0) this.enter(data, item, 0, 0, orientation, dx, dy);
      return;
    }

    const lastColumn = lattices[lattice] - 1;
    const columnX = lattices[lattice + 2];
    const columnY = lattices[lattice + 3];
    const rowX = lattices[lattice + 4];
    const rowY = lattices[lattice + 5];
    const left = x0 - Math.max(lastColumn * columnX, 0);
    const right = x1 - Math.min(lastColumn * columnX, 0);
    const bottom = y0 - Math.max(lastColumn * columnY, 0);
    const top = y1 - Math.min(lastColumn * columnY, 0);
    const lastRow = Math.min(lattices[lattice + 1] - 1, lastCopy(rowX, left, right), lastCopy(rowY, bottom, top));
    for (let row = Math.max(firstCopy(rowX, left, right), firstCopy(rowY, bottom, top)); row <= lastRow; row++) {
      const x = row * rowX;
      const y = row * rowY;
      const from = Math.max(firstCopy(columnX, x0 - x, x1 - x), firstCopy(columnY, y0 - y, y1 - y));
      const to = Math.min(lastColumn, lastCopy(columnX, x0 - x, x1 - x), lastCopy(columnY, y0 - y, y1 - y));
      for (let column = from; column <= to; column++) {
        this.enter(data, item, (x + column * columnX) | 0, (y + column * columnY) | 0, orientation, dx, dy);
      }
    }
  }

  private enter(data: Int32Array, item: number, x: number, y: number, outer: number, dx: number, dy: number): void {
    const atX = data[item + 1] + x;
    const atY = data[item + 2] + y;
    this.visit(
      data[item],
      compose(outer, data[item + 3] & 7),
      (dx + Math.imul(XX[outer], atX) + Math.imul(XY[outer], atY)) | 0,
      (dy + Math.imul(YX[outer], atX) + Math.imul(YY[outer], atY)) | 0,
    );
  }

  /** Adds the shapes of these visits that meet the window. Manhattan ones are cut to it; the others stay whole. */
  collect(visits: IntList, window: Box, soup: Soup): void {
    const { blocks, pages } = this.scene;
    const list = visits.data;
    for (let visit = 0; visit < visits.length; visit += VISIT) {
      const page = blocks[list[visit] + 1];
      const offset = blocks[list[visit] + 2];
      const data = pages[page];
      const orientation = list[visit + 1];
      const dx = list[visit + 2];
      const dy = list[visit + 3];
      const found =
        data[offset + 1] === 0
          ? undefined
          : this.finder.search(data, page, offset, boxInCell(window, orientation, dx, dy));
      if (data[offset + 2] >= 0) found?.sort((a, b) => a - b);
      this.heldTo = 0;
      for (let i = 0, count = found ? found.length : data[offset]; i < count; i++) {
        const run = offset + FIRST_RUN + RUN * (found ? found[i] : i);
        const box = placeBox(this.placed, data, run, orientation, dx, dy);
        if (box.x0 >= window.x1 || box.x1 <= window.x0 || box.y0 >= window.y1 || box.y1 <= window.y0) continue;
        const start = data[run + 4];
        const middle = data[run + 5];
        const end = data[run + 6];
        if (data[offset + 2] < 0) {
          addRun(data, offset + start, offset + middle, offset + end, orientation, dx, dy, window, soup);
          continue;
        }
        if (start < this.heldFrom || end > this.heldTo) this.readAhead(data, offset, start, end);
        const from = this.heldFrom;
        addRun(this.held.data, start - from, middle - from, end - from, orientation, dx, dy, window, soup);
      }
    }
  }

  /** Runs that lie close together mostly follow each other in the scratch file, so one read serves many. */
  private readAhead(data: Int32Array, offset: number, start: number, end: number): void {
    const blockEnd = data[offset + FIRST_RUN + RUN * data[offset] - 1];
    [this.heldFrom, this.heldTo] = [start, Math.min(Math.max(end, start + READ_AHEAD), blockEnd)];
    const length = this.heldTo - start;
    readSpilled(this.scratch, spilledAt(data, offset) + start, this.held.reserve(length).subarray(0, length));
  }
}

function overlaps(data: Int32Array, at: number, box: Box): boolean {
  return data[at] < box.x1 && data[at + 2] > box.x0 && data[at + 1] < box.y1 && data[at + 3] > box.y0;
}

/** Along one axis, the first copy whose offset lies strictly between two bounds. */
function firstCopy(step: number, low: number, high: number): number {
  return step === 0 ? 0 : Math.max(0, Math.floor((step > 0 ? low : high) / step) + 1);
}

/** And the last, as if the copies went on for ever. */
function lastCopy(step: number, low: number, high: number): number {
  if (step === 0) return low < 0 && high > 0 ? Infinity : -1;
  return Math.ceil((step > 0 ? high : low) / step) - 1;
}

export function addRun(
  data: Int32Array,
  start: number,
  middle: number,
  end: number,
  orientation: number,
  dx: number,
  dy: number,
  { x0: left, y0: bottom, x1: right, y1: top }: Box,
  soup: Soup,
): void {
  // A placed x is `dx + xSign * data[point + swap]`, and a box's low x is at `lowX`. Likewise for y.
  const swap = orientation & 1;
  const xSign = XX[orientation] + XY[orientation];
  const ySign = YX[orientation] + YY[orientation];
  const lowX = swap + 1 - xSign;
  const lowY = 2 - swap - ySign;
  const winding = orientation & 4 ? -1 : 1;
  const { verticals } = soup;
  const out = verticals.reserve(2 * (end - start));
  let length = verticals.length;

  for (let at = start; at < middle; at += 4) {
    const x0 = Math.max((dx + Math.imul(xSign, data[at + lowX])) | 0, left);
    const x1 = Math.min((dx + Math.imul(xSign, data[at + (lowX ^ 2)])) | 0, right);
    const y0 = Math.max((dy + Math.imul(ySign, data[at + lowY])) | 0, bottom);
    const y1 = Math.min((dy + Math.imul(ySign, data[at + (lowY ^ 2)])) | 0, top);
    if (x0 >= x1 || y0 >= y1) continue;
    out[length] = x0;
    out[length + 1] = y0;
    out[length + 2] = y1;
    out[length + 3] = 1;
    out[length + 4] = x1;
    out[length + 5] = y0;
    out[length + 6] = y1;
    out[length + 7] = -1;
    length += 8;
  }

  for (let at = middle; at < end; at += data[at]) {
    const box = at + 2;
    if (dx + Math.imul(xSign, data[box + lowX]) >= right || dx + Math.imul(xSign, data[box + (lowX ^ 2)]) <= left)
      continue;
    if (dy + Math.imul(ySign, data[box + lowY]) >= top || dy + Math.imul(ySign, data[box + (lowY ^ 2)]) <= bottom)
      continue;
    const whole = data[at + 1] === 1;
    const stop = at + data[at];
    let fromX = (dx + Math.imul(xSign, data[stop - 2 + swap])) | 0;
    let fromY = (dy + Math.imul(ySign, data[stop - 1 - swap])) | 0;
    for (let point = at + POLYGON_HEADER; point < stop; point += 2) {
      const x = (dx + Math.imul(xSign, data[point + swap])) | 0;
      const y = (dy + Math.imul(ySign, data[point + 1 - swap])) | 0;
      if (x === fromX) {
        const low = whole ? Math.min(y, fromY) : Math.max(Math.min(y, fromY), bottom);
        const high = whole ? Math.max(y, fromY) : Math.min(Math.max(y, fromY), top);
        if (low < high) {
          out[length] = whole ? x : Math.min(Math.max(x, left), right);
          out[length + 1] = low;
          out[length + 2] = high;
          out[length + 3] = y < fromY ? winding : -winding;
          length += 4;
        }
      } else if (y !== fromY) {
        if (winding > 0) soup.slants.push4(fromX, fromY, x, y);
        else soup.slants.push4(x, y, fromX, fromY);
      }
      fromX = x;
      fromY = y;
    }
  }
  verticals.length = length;
}
