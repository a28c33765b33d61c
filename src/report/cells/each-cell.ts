/** Checks many cells, each as if it were the top cell, in one run: they are set far apart on one sheet. */

import { check } from '../../engine/check.js';
import type { CheckOptions, CheckResult, OutputResult } from '../../engine/result.js';
import { cellBoxes } from '../../layout/hierarchy.js';
import type { Cell, Layout } from '../../layout/model.js';
import { IDENTITY } from '../../layout/placements.js';
import type { Output, Plan, Ref, Step } from '../../rules/plan.js';
import { gridsOf, netLayers, operands, reach, usesNets } from '../../rules/steps.js';
import { grown, include, isNoBox, moved } from '../../support/box.js';
import { commonMultiple } from '../drawing.js';
import { alone, withTop } from '../instances.js';
import { MarkerList, type Markers, markerCount, pointsAt } from '../markers.js';
import { BoxIndex, setBox } from './box-index.js';
import { isDesignWide } from './scope.js';

interface EachResult extends CheckResult {
  /** Each marker is in the coordinates of the cell in `tops`. */
  outputs: (OutputResult & Markers)[];
}

interface Sheet {
  /** As in `Placements.plain`. */
  plain: Int32Array;
  /** The room of each cell, in layout units. */
  rooms: BoxIndex;
}

export async function checkEach(
  whole: Plan,
  layout: Layout,
  cells: number[],
  options: CheckOptions,
): Promise<EachResult> {
  const plan = { ...whole, settings: { ...whole.settings, stopOnMaxCount: false } };
  const sees = stepsThatSeeTheSheet(plan);
  const apart = plan.outputs.filter(({ parts }) => parts.some((ref) => sees.has(ref)));
  const { plain, rooms } = sheetOf(plan, layout, cells);
  const together = plan.outputs.map((output): Output => (apart.includes(output) ? { ...output, parts: [] } : output));
  const result = await check({ ...plan, outputs: together }, withTop(layout, plain), options);

  const lists = result.outputs.map((found) => {
    const list = new MarkerList();
    for (let marker = 0; marker < markerCount(found); marker++) {
      const [x, y] = Array.from(pointsAt(found, marker).subarray(0, 2), (value) => value / result.perUnit);
      const placed = rooms.some({ x0: x, y0: y, x1: x, y1: y }, (room) => {
        const [cell, dx, dy] = plain.subarray(4 * room);
        list.add(found, marker, cell, { ...IDENTITY, dx: -dx * result.perUnit, dy: -dy * result.perUnit });
        return true;
      });
      if (!placed) throw new Error(`a marker of ${found.output.name} lies between the cells`);
    }
    return list;
  });

  const partial = new Set(result.partial);
  const single = { ...options, onProgress: undefined, cluster: undefined, allowEmpty: true };
  for (const cell of apart.length > 0 ? cells : []) {
    const own = await check({ ...plan, outputs: apart, inputs: [] }, alone(layout, cell), single);
    // A small cell may be checked on a finer grid than the sheet.
    const scale = result.perUnit / own.perUnit;
    for (const reason of own.partial) partial.add(reason);
    own.outputs.forEach((found, index) => {
      const number = plan.outputs.indexOf(apart[index]);
      for (let marker = 0; marker < markerCount(found); marker++) {
        lists[number].add(found, marker, cell, { ...IDENTITY, xx: scale, yy: scale });
      }
      result.outputs[number].seconds += found.seconds;
    });
  }
  const outputs = result.outputs.map((found, index) => ({
    ...found,
    ...lists[index].done(),
    output: plan.outputs[index],
    notes: [],
    details: [],
  }));
  return { ...result, outputs, partial: [...partial] };
}

/** The steps that would differ on the sheet. Their rules are run on one cell at a time. */
function stepsThatSeeTheSheet({ steps, nets }: Plan): Set<Ref> {
  const sees = new Set<Ref>();
  // The layers of the nets may come after a step that asks about them, so one walk is not always enough.
  for (let before = -1; sees.size > before; ) {
    before = sees.size;
    steps.forEach((step, ref) => {
      const needs = holesOf(steps, step) ?? [...operands(step), ...(usesNets(step) ? netLayers(nets) : [])];
      if (seesTheTop(step) || needs.some((operand) => sees.has(operand))) sees.add(ref);
    });
  }
  return sees;
}

function seesTheTop(step: Step): boolean {
  if (step.op === 'input') return step.perCell !== undefined || /@MAIN/i.test(JSON.stringify(step.cells ?? {}));
  return step.op === 'extent' || step.op === 'cellBoxes' || isDesignWide(step);
}

/**
 * A layer's holes are the polygons of its inverse that keep off the rim of the frame, so the frame's size does not
 * matter to them. For such a step, this gives what does.
 */
function holesOf(steps: Step[], step: Step): Ref[] | undefined {
  const cutFromFrame = (ref: Ref): Ref | undefined => {
    const cut = steps[ref];
    return cut.op === 'boolean' && cut.fn === 'minus' && steps[cut.a].op === 'extent' ? cut.b : undefined;
  };
  if (step.op !== 'select' || step.rest || usesNets(step)) return undefined;
  const [first, ...tests] = step.tests;
  const layer = cutFromFrame(step.a);
  const inner = first.kind === 'overlapping' && first.not && !first.count ? cutFromFrame(first.b) : undefined;
  if (layer === undefined || inner === undefined || steps[inner].op !== 'extent') return undefined;
  return operands({ ...step, a: layer, tests });
}

/** Rows of cells, about as wide as they are high together. Each origin is on every grid that the deck names. */
function sheetOf({ steps }: Plan, layout: Layout, cells: number[]): Sheet {
  const reaches: number[] = [];
  for (const step of steps) reaches.push(marginFor(step) + Math.max(0, ...operands(step).map((ref) => reaches[ref])));
  const margin = Math.ceil((reaches.reduce((a, b) => Math.max(a, b), 0) + 1) / layout.unit);
  const pitch = steps.flatMap(gridsOf).reduce((all, grid) => commonMultiple(all, wholeMultiple(grid / layout.unit)), 1);
  const boxes = cellBoxes({ ...layout, cells: layout.cells.map(withTextsInBox) });
  const sizes = cells.map((cell) => grown(isNoBox(boxes[cell]) ? { x0: 0, y0: 0, x1: 0, y1: 0 } : boxes[cell], margin));
  const width = Math.sqrt(sizes.reduce((sum, { x0, y0, x1, y1 }) => sum + (x1 - x0) * (y1 - y0), 0));

  const plain = new Int32Array(4 * cells.length);
  const rooms = new Float64Array(4 * cells.length);
  let [left, bottom, top] = [0, 0, 0];
  sizes.forEach((size, index) => {
    if (left > width) [left, bottom] = [0, top];
    const [dx, dy] = [left - size.x0, bottom - size.y0].map((least) => pitch * Math.ceil(least / pitch));
    const room = moved(size, dx, dy);
    plain.set([cells[index], dx, dy, 0], 4 * index);
    setBox(rooms, index, room);
    [left, top] = [room.x1, Math.max(top, room.y1)];
  });
  return { plain, rooms: new BoxIndex(rooms) };
}

/** A text that lay in another cell's room would label that cell's shapes. */
function withTextsInBox(cell: Cell): Cell {
  const box = { ...cell.box };
  for (const { x, y } of cell.texts) include(box, x, y);
  return { ...cell, box };
}

/** How much room a step needs round each cell, for it not to bring shapes of two cells together. */
function marginFor(step: Step): number {
  if (step.op === 'pairs') return Math.max(step.distance, step.diagonal ?? 0) / 2;
  return step.op === 'sides' ? 0 : reach(step, true);
}

function wholeMultiple(length: number): number {
  let times = 1;
  while (times * length < 0.5 || Math.abs(times * length - Math.round(times * length)) > 1e-6) times++;
  return Math.round(times * length);
}
