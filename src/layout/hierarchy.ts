import { type Box, include, isNoBox } from '../support/box.js';
import { InputError } from '../support/errors.js';
import { LIMITS } from './limits.js';
import type { Cell, Layout } from './model.js';
import { copyCount, placedBox } from './placements.js';
import { shapeCount } from './shapes.js';

const NAMES_SHOWN = 10;

/** How often a cell places each of its children. */
export function childCounts({ placements: { plain, general } }: Cell): Map<number, number> {
  const counts = new Map<number, number>();
  for (let at = 0; at < plain.length; ) {
    const from = at;
    while (at < plain.length && plain[at] === plain[from]) at += 4;
    counts.set(plain[from], (counts.get(plain[from]) ?? 0) + (at - from) / 4);
  }
  for (const { cell, lattice } of general) counts.set(cell, (counts.get(cell) ?? 0) + copyCount(lattice));
  return counts;
}

/** The cells under `top`, itself last, or else all cells, with children before their parents. */
export function bottomUp({ cells }: Layout, top?: number | number[]): number[] {
  const order: number[] = [];
  const OPEN = -1;
  const heights = new Int32Array(cells.length);
  const trail: number[] = [];
  const visit = (cell: number): number => {
    if (heights[cell] === OPEN) {
      const loop = [...trail.slice(trail.indexOf(cell)), cell];
      throw new InputError(`cell ${cells[cell].name} contains itself: ${nameList(cells, loop, ' > ')}`);
    }
    if (trail.push(cell) > LIMITS.cellDepth) throw tooDeep(cells[trail[0]]);
    heights[cell] = OPEN;
    const { plain, general } = cells[cell].placements;
    let below = 0;
    for (let at = 0, count = (plain.length >> 2) + general.length; at < count; at++) {
      const child = 4 * at < plain.length ? plain[4 * at] : general[at - (plain.length >> 2)].cell;
      below = Math.max(below, heights[child] > 0 ? heights[child] : visit(child));
    }
    if (below >= LIMITS.cellDepth) throw tooDeep(cells[cell]);
    heights[cell] = below + 1;
    order.push(cell);
    trail.pop();
    return below + 1;
  };
  for (const root of top === undefined ? cells.keys() : [top].flat()) if (heights[root] === 0) visit(root);
  return order;
}

function tooDeep({ name }: Cell): InputError {
  return new InputError(`cells under ${name} nest more than ${LIMITS.cellDepth} deep, the limit`);
}

/** The cells that no other places. */
export function topCells({ cells }: Layout): number[] {
  const placed = new Set(cells.flatMap((cell) => [...childCounts(cell).keys()]));
  return [...cells.keys()].filter((index) => cells[index].defined && !placed.has(index));
}

/** The cell to work on. Cells under it that are not in the file must match `allowMissing` (`*` and `?` are wild). */
export function topCell(layout: Layout, name: string | undefined = layout.top, allowMissing: string[] = []): number {
  const { cells } = layout;
  const top = name === undefined ? onlyTop(layout) : namedCell(layout, name);
  const order = bottomUp(layout, top);
  const missing = order.filter(
    (index) => !cells[index].defined && !allowMissing.some((pattern) => matchesWildcard(cells[index].name, pattern)),
  );
  if (missing.length > 0) {
    const parent = order.filter((index) => childCounts(cells[index]).has(missing[0]))[0];
    const others = missing.length > 1 ? ` (also missing: ${nameList(cells, missing.slice(1))})` : '';
    throw new InputError(
      `cell ${cells[missing[0]].name} is placed in ${cells[parent].name} but is not in the layout${others}`,
    );
  }
  return top;
}

function onlyTop(layout: Layout): number {
  const tops = topCells(layout);
  if (tops.length === 1) return tops[0];
  if (tops.length === 0) throw new InputError('the layout has no cells');
  throw new InputError(
    `the layout has ${tops.length} top cells (${nameList(layout.cells, tops)}): choose one with --top`,
  );
}

function namedCell(layout: Layout, name: string): number {
  const { cells } = layout;
  const exact = cells.findIndex((cell) => cell.name === name);
  if (exact >= 0 && cells[exact].defined) return exact;
  if (exact >= 0) throw new InputError(`cell ${name} is placed in the layout but not defined there`);
  const alike = [...cells.keys()].filter(
    (at) => cells[at].defined && cells[at].name.toLowerCase() === name.toLowerCase(),
  );
  if (alike.length === 1) return alike[0];
  const longer = [...cells.keys()].filter(
    (at) => cells[at].defined && cells[at].name.toLowerCase().includes(name.toLowerCase()),
  );
  if (longer.length > 0)
    throw new InputError(`the layout has no cell ${name}; like it are: ${nameList(cells, longer)}`);
  throw new InputError(`the layout has no cell ${name}; its top cells are: ${nameList(cells, topCells(layout))}`);
}

function nameList(cells: Cell[], indexes: number[], separator = ', '): string {
  const names = indexes.slice(0, NAMES_SHOWN).map((index) => cells[index].name);
  if (indexes.length > NAMES_SHOWN) names.push(`and ${indexes.length - NAMES_SHOWN} more`);
  return names.join(separator);
}

/** `*` is any run of characters and `?` any one. Unlike a regular expression, this cannot take exponential time. */
export function matchesWildcard(name: string, pattern: string): boolean {
  let next = 0;
  let afterStar = -1;
  let retry = 0;
  for (let at = 0; at < name.length; ) {
    if (pattern[next] === '*') {
      afterStar = ++next;
      retry = at;
    } else if (pattern[next] === '?' || pattern[next] === name[at]) {
      next++;
      at++;
    } else if (afterStar >= 0) {
      next = afterStar;
      at = ++retry;
    } else return false;
  }
  return /^\**$/.test(pattern.slice(next));
}

/** By cell: how many times it appears when `top` is flattened. */
export function instanceCounts(layout: Layout, top: number | number[]): Float64Array {
  const counts = new Float64Array(layout.cells.length);
  for (const root of [top].flat()) counts[root] = 1;
  for (const parent of bottomUp(layout, top).reverse()) {
    for (const [child, copies] of childCounts(layout.cells[parent])) counts[child] += counts[parent] * copies;
  }
  return counts;
}

/** The shapes in and under a cell, once it is flattened. */
export function flatShapeCount(layout: Layout, top: number): number {
  let count = 0;
  instanceCounts(layout, top).forEach((copies, cell) => {
    for (const shapes of layout.cells[cell].shapes.values()) count += copies * shapeCount(shapes);
  });
  return count;
}

/** By cell: a box round its shapes and its children's. It is tight, except round a cell turned by an odd angle. */
export function cellBoxes(layout: Layout): Box[] {
  const boxes = layout.cells.map(({ box: { x0, y0, x1, y1 } }) => ({ x0, y0, x1, y1 }));
  for (const parent of bottomUp(layout)) {
    const box = boxes[parent];
    const { plain, general } = layout.cells[parent].placements;
    for (let at = 0; at < plain.length; at += 4) {
      const child = boxes[plain[at]];
      if (isNoBox(child)) continue;
      includeOriented(box, child.x0, child.y0, plain, at);
      includeOriented(box, child.x1, child.y1, plain, at);
    }
    for (const placement of general) {
      const placed = placedBox(boxes[placement.cell], placement);
      if (isNoBox(placed)) continue;
      include(box, placed.x0, placed.y0);
      include(box, placed.x1, placed.y1);
    }
  }
  return boxes;
}

function includeOriented(box: Box, x: number, y: number, plain: Int32Array, at: number): void {
  const orientation = plain[at + 3];
  const up = orientation & 4 ? -y : y;
  const sign = orientation & 2 ? -1 : 1;
  if (orientation & 1) include(box, plain[at + 1] - sign * up, plain[at + 2] + sign * x);
  else include(box, plain[at + 1] + sign * x, plain[at + 2] + sign * up);
}
