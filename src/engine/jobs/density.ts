/** Density. The edges of all the windows cut the scope into cells, and each panel measures its share of those. */

import { fill } from '../../geometry/boolean.js';
import { cellAreas, lineBefore } from '../../geometry/cell-areas.js';
import { clip } from '../../geometry/clip.js';
import { boundsOf, NONE, Soup, toOffset } from '../../geometry/region.js';
import type { DensityStep, Step } from '../../rules/plan.js';
import { type Box, include, isNoBox, noBox } from '../../support/box.js';
import { InputError } from '../../support/errors.js';
import { doubles } from '../../support/int-list.js';
import { fine } from '../grid.js';
import { originOf } from '../panels.js';
import type { Setting } from '../prepare.js';
import { type PanelRecord, pack, section } from '../record.js';
import type { Job } from './job.js';
import { spreadRegion } from './spread.js';

const MOST_CELLS = 2e7;
/** A fraction at the limit passes, whatever the rounding of its sums. */
const NOISE = 1e-12;

/** Leaves every panel the same record: the box's two corners as probes, in the design's coordinates. */
export const bounds: Job<Extract<Step, { op: 'bounds' }>> = {
  measure({ a }, _ref, panel) {
    const box = boundsOf(clip(panel.region(a), panel.core));
    return isNoBox(box) ? NONE : Int32Array.of(box.x0, box.y0, box.x1, box.y1);
  },
  join(_step, _ref, records, { setting }) {
    const box = noBox();
    records.forEach((record, panel) => {
      const [x, y] = originOf(setting.panels, panel);
      for (let i = 0; i < record.length; i += 2) include(box, record[i] + x, record[i + 1] + y);
    });
    const record = isNoBox(box) ? NONE : pack([Int32Array.of(box.x0, box.y0, 0, box.x1, box.y1, 0)]);
    return { layer: { records: records.map(() => record), flags: [] } };
  },
};

/** Along one axis: the sorted edges of the windows, and each window's first and last edge. */
interface Axis {
  lines: number[];
  windows: [number, number][];
}

function axesOf({ window }: DensityStep, scope: Box, perMicron: number): Axis[] {
  const [size, stride] = [window?.size, window?.step].map((microns) =>
    microns === undefined ? Infinity : Math.max(4, toOffset(fine(microns, perMicron))),
  );
  const spans = [
    [scope.x0, scope.x1],
    [scope.y0, scope.y1],
  ];
  const counts = spans.map(([from, to]) => (to - from > size ? Math.ceil((to - from - size) / stride) : 0));
  if (4 * (counts[0] + 1) * (counts[1] + 1) > MOST_CELLS) {
    throw new InputError(
      `a density rule with a step of ${window?.step} µm has ${(counts[0] + 1) * (counts[1] + 1)} windows, ` +
        `and the limit is ${MOST_CELLS / 4}`,
    );
  }
  return spans.map(([from, to], axis) => {
    const edges = Array.from({ length: counts[axis] }, (_, i) => [from + i * stride, from + i * stride + size]);
    edges.push([Math.max(from, to - size), to]);
    const lines = [...new Set(edges.flat())].sort((a, b) => a - b);
    return { lines, windows: edges.map(([low, high]) => [lineBefore(lines, low), lineBefore(lines, high)]) };
  });
}

function scopeOf({ margins }: DensityStep, corners: Int32Array, { extent, perMicron }: Setting): Box {
  const box = corners.length > 0 ? { x0: corners[0], y0: corners[1], x1: corners[3], y1: corners[4] } : extent;
  const margin = (edge: keyof NonNullable<typeof margins>): number => toOffset(fine(margins?.[edge] ?? 0, perMicron));
  return {
    x0: box.x0 - margin('left'),
    y0: box.y0 - margin('bottom'),
    x1: box.x1 + margin('right'),
    y1: box.y1 + margin('top'),
  };
}

/** A record is the scope, then the first column and row of the panel's cells and their columns, then their areas. */
const [SCOPE, PLACE, AREAS] = [0, 1, 2];

export const density: Job<DensityStep> = {
  measure(step, _ref, panel) {
    const { setting, core } = panel;
    const given = step.scope !== undefined && setting.steps[step.scope].op === 'bounds' ? step.scope : undefined;
    const scope = scopeOf(step, given === undefined ? NONE : section(panel.record(panel.shelfOf(given)), 0), setting);
    const [x, y] = axesOf(step, scope, setting.perMicron).map(({ lines }, axis) => {
      const [origin, low, high] = axis === 0 ? [panel.originX, core.x0, core.x1] : [panel.originY, core.y0, core.y1];
      const first = Math.max(0, lineBefore(lines, low + origin));
      const near = lines.slice(first, lineBefore(lines, high + origin) + 2);
      return { first, lines: near.map((line) => Math.min(Math.max(line - origin, low), high)) };
    });
    return pack([
      Int32Array.of(scope.x0, scope.y0, scope.x1, scope.y1),
      Int32Array.of(x.first, y.first, x.lines.length - 1),
      cellAreas(panel.region(step.a), x.lines, y.lines),
    ]);
  },

  join(step, _ref, records, { setting }) {
    const [x0, y0, x1, y1] = section(records[0], SCOPE);
    if (x0 === x1 || y0 === y1) return { notes: ['the design has no area, so it has no density'] };
    const [x, y] = axesOf(step, { x0, y0, x1, y1 }, setting.perMicron);
    const { min = 0, max = 1 } = step.allowed;
    const failing = new Soup();
    const fractions = windowAreas(records, x, y).map((area, i) => {
      const [left, right] = x.windows[i % x.windows.length].map((line) => x.lines[line]);
      const [bottom, top] = y.windows[Math.floor(i / x.windows.length)].map((line) => y.lines[line]);
      const fraction = area / ((right - left) * (top - bottom));
      if (fraction < min - NOISE || fraction > max + NOISE) failing.addBox(left, bottom, right, top);
      return fraction;
    });
    const notes = [noteOn(fractions, failing.verticals.length >> 3)];
    return { layer: spreadRegion(fill(failing), setting.panels), notes };
  },
};

/** The covered area of each window, by row and then column. One axis is summed at a time, which keeps sums exact. */
function windowAreas(records: PanelRecord[], x: Axis, y: Axis): Float64Array {
  const width = x.lines.length;
  const sums = new Float64Array(width * y.lines.length);
  for (const record of records) {
    const [column, row, columns] = section(record, PLACE);
    doubles(section(record, AREAS)).forEach((area, i) => {
      sums[(row + 1 + Math.floor(i / columns)) * width + column + 1 + (i % columns)] += area;
    });
  }
  for (let at = 0; at < sums.length; at++) if (at % width > 0) sums[at] += sums[at - 1];

  const areas = new Float64Array(x.windows.length * y.windows.length);
  const below = new Float64Array(y.lines.length);
  x.windows.forEach(([left, right], column) => {
    for (let line = 1; line < below.length; line++) {
      below[line] = below[line - 1] + (sums[line * width + right] - sums[line * width + left]);
    }
    y.windows.forEach(([bottom, top], row) => {
      areas[row * x.windows.length + column] = below[top] - below[bottom];
    });
  });
  return areas;
}

function noteOn(fractions: Float64Array, failing: number): string {
  const percent = (fraction: number): string => `${+(100 * (fraction + NOISE)).toFixed(4)}%`;
  if (fractions.length === 1) return `the density is ${percent(fractions[0])}`;
  const [least, most] = [Math.min, Math.max].map((pick) => percent(fractions.reduce((a, b) => pick(a, b))));
  return `the density is from ${least} to ${most} in ${fractions.length} windows, with ${failing} beyond the limit`;
}
