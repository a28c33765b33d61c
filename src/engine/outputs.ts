/** Puts the values of an output's parts together as polygons and wires. */
import { and, or } from '../geometry/boolean.js';
import { stitch } from '../geometry/clip.js';
import { wiresOf } from '../geometry/join-marks.js';
import { MARK, MarkList, SKEW, UNMEASURED } from '../geometry/marks.js';
import { outlineOf } from '../geometry/outline.js';
import { Track } from '../geometry/pairs/track.js';
import { Pieces } from '../geometry/pieces.js';
import { polygonsOf } from '../geometry/polygons.js';
import { boxRegion, EMPTY, NONE, type Region, Soup } from '../geometry/region.js';
import { sharesLength } from '../geometry/relations.js';
import { SideIndex } from '../geometry/side-index.js';
import { Side, sideCount } from '../geometry/sides.js';
import { identity } from '../geometry/sort.js';
import { pointsOf, wireCount } from '../geometry/wires.js';
import type { Output, Ref } from '../rules/plan.js';
import { regionUnder } from '../rules/steps.js';
import type { Box } from '../support/box.js';
import { IntList, joined } from '../support/int-list.js';
import { fine } from './grid.js';
import type { Value } from './jobs/job.js';
import { originOf, type Panels } from './panels.js';
import type { Setting } from './prepare.js';
import type { OutputResult, SidePair } from './result.js';
import { addParts, type Layer } from './shelf.js';

export function wholeRegion(layer: Layer | undefined, panels: Panels): Region {
  const soup = new Soup();
  layer?.records.forEach((record, panel) => {
    addParts(soup, record, layer.flags[panel] ?? NONE, ...originOf(panels, panel));
  });
  return stitch(soup);
}

/** With a window, which lies on multiples of 4, shapes are cut to it only once they are complete. */
export function assemble(
  { parts }: Output,
  values: Map<Ref, Value>,
  setting: Setting,
  window: Box | undefined,
): Pick<OutputResult, 'polygons' | 'wires' | 'notes' | 'details'> {
  let region = EMPTY;
  const marks: Int32Array[] = [];
  const notes: string[] = [];
  let details: SidePair[] = [];
  for (const ref of parts) {
    const step = setting.steps[ref];
    const { layer, marks: found = NONE, pairs, notes: said = [] } = values.get(ref) ?? {};
    if (layer) region = or(region, wholeRegion(layer, setting.panels));
    const shortest = step.op === 'pairs' ? step.minLength : undefined;
    marks.push(shortest ? inLongWires(found, fine(shortest, setting.perMicron)) : found);
    notes.push(...said);
    if (pairs && step.op === 'pairs') {
      const [a, b] = [step.a, step.b].map((side) =>
        wholeRegion(values.get(regionUnder(setting.steps, side.layer))?.layer, setting.panels),
      );
      details = details.concat(wholePairs(pairs, a, b, step.a.layer === step.b.layer));
    }
  }
  return {
    polygons: polygonsOf(window ? and(region, boxRegion(window)) : region),
    wires: wiresOf(joined(window ? marks.map((each) => cutTo(each, window)) : marks)),
    notes,
    details,
  };
}

/** The marks of the wires that are at least so long. */
function inLongWires(marks: Int32Array, shortest: number): Int32Array {
  const wires = wiresOf(marks);
  const kept = new IntList();
  const side = new Side();
  for (let wire = 0; wire < wireCount(wires); wire++) {
    const points = pointsOf(wires, wire);
    const measured = Number.isNaN(wires.measured[wire]) ? UNMEASURED : wires.measured[wire];
    const before = kept.length;
    let length = 0;
    for (let i = 2; i < points.length; i += 2) {
      length += side.set(points[i - 2], points[i - 1], points[i], points[i + 1]).length;
      kept.push4(side.x0, side.y0, side.x1, side.y1);
      kept.push2(measured, side.skew ? SKEW : 0);
    }
    if (length < shortest - 1e-6) kept.length = before;
  }
  return kept.view();
}

function cutTo(marks: Int32Array, window: Box): Int32Array {
  const cut = new MarkList(window);
  const side = new Track();
  for (let i = 0; i < marks.length; i += MARK) {
    cut.add(side.set(marks[i], marks[i + 1], marks[i + 2], marks[i + 3]), 0, side.steps, marks[i + 4]);
  }
  return cut.view();
}

/** Each pair once, as the whole sides that its parts lie on. */
function wholePairs(pairs: Int32Array, a: Region, b: Region, oneLayer: boolean): SidePair[] {
  const layers = [a, b].map((region) => {
    const outline = outlineOf(region);
    return { outline, pieces: new Pieces(outline), index: new SideIndex(outline, identity(sideCount(outline))) };
  });
  const [part, whole] = [new Side(), new Side()];
  const found = new Map<string, number[]>();
  for (let at = 0; at < pairs.length; at += 8) {
    const sides = layers.map(({ outline, index }, role) => {
      const from = at + 4 * role;
      part.set(pairs[from], pairs[from + 1], pairs[from + 2], pairs[from + 3]);
      return index.near(part, 4).find((side) => sharesLength(whole.load(outline, side), part)) ?? -1;
    });
    if (oneLayer) sides.sort((first, second) => first - second);
    if (!sides.includes(-1)) found.set(sides.join(), sides);
  }
  return [...found.values()]
    .sort((first, second) => first[0] - second[0] || first[1] - second[1])
    .map((sides) => {
      const [first, second] = layers.map(({ outline, pieces }, role) => {
        const { x0, y0, x1, y1 } = whole.load(outline, sides[role]);
        return { polygon: pieces.ofSide[sides[role]] + 1, side: [x0, y0, x1, y1] };
      });
      return { a: first, b: second };
    });
}
