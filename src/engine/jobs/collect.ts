/** Brings a local step's value out of the panels, for an output. */
import { clip } from '../../geometry/clip.js';
import { FLAG_BITS, MARK, MarkList } from '../../geometry/marks.js';
import { Track } from '../../geometry/pairs/track.js';
import { sideCount } from '../../geometry/sides.js';
import type { Step } from '../../rules/plan.js';
import { originOf, type Panels } from '../panels.js';
import { type PanelRecord, pack, section } from '../record.js';
import { onePart } from '../shelf.js';
import type { Job } from './job.js';

export const collectRegion: Job<Step> = {
  measure: (_step, ref, panel) => pack(onePart(clip(panel.region(ref), panel.core))),
  join: (_step, _ref, records) => ({ layer: { records, flags: [] } }),
};

export const collectSides: Job<Step> = {
  measure(_step, ref, panel) {
    const sides = panel.sides(ref);
    const marks = new MarkList(panel.core);
    const side = new Track();
    for (let i = 0; i < sideCount(sides); i++) marks.add(side.load(sides, i), 0, side.steps);
    return pack([marks.view()]);
  },
  join: (_step, _ref, records, { setting }) => ({ marks: allMarks(setting.panels, records) }),
};

/** The marks in the first section of each record, in the design's coordinates. `keep` judges those with a number. */
export function allMarks(
  panels: Panels,
  records: PanelRecord[],
  keep = (_panel: number, _number: number): boolean => true,
): Int32Array {
  const all = new Int32Array(records.reduce((sum, record) => sum + section(record, 0).length, 0));
  let length = 0;
  records.forEach((record, panel) => {
    const marks = section(record, 0);
    const [x, y] = originOf(panels, panel);
    length = copyMarks(marks, all, length, x, y, (number) => keep(panel, number));
  });
  return all.subarray(0, length);
}

/** Copies the marks to `out[start]`, moved, and gives where they end. */
function copyMarks(
  marks: Int32Array,
  out: Int32Array,
  start: number,
  dx: number,
  dy: number,
  keep: (number: number) => boolean,
): number {
  let at = start;
  for (let i = 0; i < marks.length; i += MARK) {
    const number = marks[i + 5] >> FLAG_BITS;
    if (number !== 0 && !keep(number)) continue;
    out[at] = marks[i] + dx;
    out[at + 1] = marks[i + 1] + dy;
    out[at + 2] = marks[i + 2] + dx;
    out[at + 3] = marks[i + 3] + dy;
    out[at + 4] = marks[i + 4];
    out[at + 5] = marks[i + 5];
    at += MARK;
  }
  return at;
}
