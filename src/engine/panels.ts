/** Divides the design into columns and rows of panels. */
import { type Box, include, noBox } from '../support/box.js';
import { InputError } from '../support/errors.js';
import { Rhythm } from './rhythm.js';

/** The seams, from the first panel's low edge to the last one's high edge. Each is 1 more than a multiple of 4. */
export interface Panels {
  xs: number[];
  ys: number[];
}

const MOST_PANELS = 4e6;
const NARROWEST = 64;

export function panelCount({ xs, ys }: Panels): number {
  return (xs.length - 1) * (ys.length - 1);
}

/** Panels are numbered along each row, from the bottom. */
export function coreOf({ xs, ys }: Panels, panel: number): Box {
  const column = panel % (xs.length - 1);
  const row = (panel - column) / (xs.length - 1);
  return { x0: xs[column], y0: ys[row], x1: xs[column + 1], y1: ys[row + 1] };
}

/** The box round some panels. */
export function boxOf(panels: Panels, group: Iterable<number>): Box {
  const box = noBox();
  for (const panel of group) {
    const { x0, y0, x1, y1 } = coreOf(panels, panel);
    include(box, x0, y0);
    include(box, x1, y1);
  }
  return box;
}

/** The point that a panel's own coordinates start from, so that equal panels give equal records. */
export function originOf(panels: Panels, panel: number): [number, number] {
  const { x0, y0 } = coreOf(panels, panel);
  return [x0 - 1, y0 - 1];
}

/** The last slot that starts at or before a coordinate, or the first slot if none does. */
function slotAt(seams: number[], at: number): number {
  let low = 0;
  for (let high = seams.length - 2; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (seams[middle] <= at) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function panelAt({ xs, ys }: Panels, x: number, y: number): number {
  return slotAt(ys, y) * (xs.length - 1) + slotAt(xs, x);
}

export function panelsMeeting({ xs, ys }: Panels, box: Box): number[] {
  const found: number[] = [];
  const [first, last] = [slotAt(xs, box.x0), slotAt(xs, box.x1)];
  for (let row = slotAt(ys, box.y0), top = slotAt(ys, box.y1); row <= top; row++) {
    for (let column = first; column <= last; column++) found.push(row * (xs.length - 1) + column);
  }
  return found;
}

export interface Axis {
  from: number;
  to: number;
  /** The weight in each of some equal slices. */
  profile: Float64Array;
  /** Sorted places at which the layout's pattern repeats. */
  anchors: number[];
  /** The size that the user asked for. */
  largest?: number;
}

/** Panels of about `weight` each, unless the user has chosen their size. */
export function choosePanels(x: Axis, y: Axis, weight: number): Panels {
  const total = x.profile.reduce((sum, each) => sum + each, 0);
  const wanted = Math.min(total / weight, MOST_PANELS / 4);
  const ratio = spreadOf(x) / spreadOf(y) || 1;
  const asked = (axis: Axis): number | undefined =>
    axis.largest === undefined ? undefined : Math.max(1, Math.ceil((axis.to - axis.from) / axis.largest));
  const rows = asked(y) ?? Math.max(1, Math.round(Math.min(wanted, Math.sqrt(wanted / ratio))));
  const columns = asked(x) ?? Math.max(1, Math.round(wanted / rows));
  if (columns * rows > MOST_PANELS) {
    throw new InputError(`the panel size gives ${columns * rows} panels, and the limit is ${MOST_PANELS}`);
  }
  const seams = (axis: Axis, count: number): number[] => {
    const inner = axis.largest === undefined ? byWeight(axis, count) : evenly(axis, count);
    return [...new Set([axis.from - 4, ...inner, axis.to + 4].map((at) => 4 * Math.floor(at / 4) + 1))];
  };
  return { xs: seams(x, columns), ys: seams(y, rows) };
}

/** The length that the weight would take up if it were spread evenly at its typical density. */
function spreadOf({ from, to, profile }: Axis): number {
  const sum = profile.reduce((total, each) => total + each, 0);
  return (((to - from) / profile.length) * sum * sum) / profile.reduce((total, each) => total + each * each, 0);
}

function evenly({ from, to }: Axis, count: number): number[] {
  return Array.from({ length: count - 1 }, (_, i) => from + ((to - from) * (i + 1)) / count);
}

function byWeight(axis: Axis, count: number): number[] {
  const { from, to, profile, anchors } = axis;
  const slice = (to - from) / profile.length;
  const before = [0];
  for (const weight of profile) before.push(before[before.length - 1] + Math.max(weight, 0));
  const total = before[profile.length];
  const weightAt = (at: number): number => {
    const bin = Math.min(Math.floor((at - from) / slice), profile.length - 1);
    return before[bin] + (before[bin + 1] - before[bin]) * ((at - from) / slice - bin);
  };

  const typical = Math.max(spreadOf(axis) / count, NARROWEST);
  const rhythm = new Rhythm(anchors, typical, NARROWEST);
  const seams: number[] = [];
  for (let last = from; count > 1; ) {
    const goal = Math.min(weightAt(last) + total / count, total);
    const bin = slotAt(before, goal);
    const size = Math.max(
      from + slice * (bin + ((goal - before[bin]) / (before[bin + 1] - before[bin]) || 0)) - last,
      NARROWEST,
    );
    const inStep = rhythm.after(last, size);
    if (inStep === undefined && goal > total * (1 - 0.3 / count)) break;
    // A round figure stays put when the layout is edited, so the cache still knows the panels.
    const step = 2 ** Math.floor(Math.log2(Math.min(size, typical) / 4));
    last = inStep ?? step * Math.round((last + size) / step);
    if (last >= to) break;
    seams.push(last);
  }
  return seams;
}
