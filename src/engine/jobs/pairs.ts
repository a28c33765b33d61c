/**
 * Width, notch and spacing. Whether two sides belong to one polygon or one net may be settled far away. Where the
 * window cannot tell, the pair's marks are kept with the pair, and the join asks.
 */

import { mergeAlike } from '../../geometry/join-marks.js';
import { probeBeside } from '../../geometry/locator.js';
import { FLAG_BITS, MarkList, SECOND } from '../../geometry/marks.js';
import { openPieces } from '../../geometry/measure.js';
import { FarTips } from '../../geometry/pairs/exemptions.js';
import { Judge } from '../../geometry/pairs/judge.js';
import { nearPairs } from '../../geometry/pairs/near.js';
import { farthest, type PairRule, type Zone } from '../../geometry/pairs/rule.js';
import { suspects } from '../../geometry/pairs/suspects.js';
import { NONE } from '../../geometry/region.js';
import { Side, sideCount } from '../../geometry/sides.js';
import { WholeSides } from '../../geometry/whole-sides.js';
import type { PairSide, PairStep, Ref } from '../../rules/plan.js';
import { regionUnder, valueType } from '../../rules/steps.js';
import { IntList } from '../../support/int-list.js';
import type { Panel } from '../panel.js';
import { originOf } from '../panels.js';
import { type PanelRecord, pack, section } from '../record.js';
import { allMarks } from './collect.js';
import type { Job, JoinContext } from './job.js';
import { type Grouping, type Identities, netGrouping, UNKNOWN_ID } from './nets.js';

/** A listed pair is its two sides, and 1 if it is still open whether they belong to one polygon. */
const PAIR = 9;

function ruleOf(step: PairStep, panel: Panel): PairRule {
  const fixedLook = { width: 1, notch: -1, gap: -1, spacing: undefined }[step.kind];
  const zone = ({ layer, look, cap = 180, away }: PairSide): Zone => ({
    look: fixedLook ?? (look === 'in' ? 1 : look === 'out' ? -1 : 0),
    cap: step.metric === 'projected' ? 90 : cap,
    away: valueType(panel.setting.steps[layer]) === 'region' ? away : undefined,
  });
  const { longerThan, atMost } = step;
  return {
    kind: step.kind === 'gap' ? 'notch' : step.kind,
    a: zone(step.a),
    b: zone(step.b),
    distance: panel.fine(step.distance),
    diagonal: panel.fine(step.diagonal ?? step.distance),
    square: step.metric === 'square',
    inclusive: step.inclusive ?? false,
    cross: step.cross,
    perp: step.perp,
    t: step.t,
    over: step.over,
    end: step.end,
    wedges: step.wedges,
    facing:
      (longerThan ?? atMost) === undefined
        ? undefined
        : { longerThan: panel.fine(longerThan ?? -Infinity), atMost: panel.fine(atMost ?? Infinity) },
    shielded: step.shielded ?? false,
    rounded: panel.setting.rounded,
  };
}

/** Whether a pair must belong to one polygon, or to two. Undefined if it does not matter. */
function wantsOnePolygon(step: PairStep): boolean | undefined {
  const { a, b, kind } = step;
  if (a.layer !== b.layer || kind === 'gap') return undefined;
  return kind !== 'spacing';
}

function measure(step: PairStep, ref: Ref, panel: Panel): PanelRecord {
  const border = panel.reachOf(ref);
  const a = panel.sides(step.a.layer, border);
  if (sideCount(a) === 0) return NONE;
  const oneLayer = step.a.layer === step.b.layer;
  // A layer and its copy share their sides, but are not one layer.
  const b = oneLayer ? a : { ...panel.sides(step.b.layer, border) };
  const rule = ruleOf(step, panel);
  const under = regionUnder(panel.setting.steps, step.a.layer);
  const view = oneLayer ? panel.view(under, border) : undefined;
  const tips = new FarTips(() => {
    const slants = new IntList();
    for (const layer of new Set([under, regionUnder(panel.setting.steps, step.b.layer)]))
      slants.append(panel.region(layer).slants);
    return slants.view();
  });
  const wholes = view && view.outline !== a ? new WholeSides(rule, a, view.outline, tips) : undefined;
  const [ofA, ofB] = wholes ? wholes.suspects(panel.core) : suspects(rule, a, b, panel.core);
  if (ofA.length === 0 || ofB.length === 0) return NONE;

  const onePolygon = wantsOnePolygon(step);
  const pieces = onePolygon === undefined ? undefined : view?.pieces;
  const open = view && pieces && openPieces(pieces, view.window);
  const pieceOf = (pieces && (wholes?.piecesOf(pieces) ?? pieces.ofSide)) ?? NONE;
  const symmetric = oneLayer && JSON.stringify(rule.a) === JSON.stringify(rule.b);
  const alwaysListed = step.detail || step.nets !== undefined || step.skipOverlapping;

  const judge = new Judge(rule, a, b, tips);
  const once = symmetric && ofA === ofB;
  const groups = onePolygon === false ? pieceOf : undefined;
  const near = nearPairs({ sides: a, indices: ofA }, { sides: b, indices: ofB }, farthest(rule), once, groups);
  const marks = new MarkList(panel.core);
  const listed = new IntList();
  const look = (i: number, k: number): void => {
    if (oneLayer && (symmetric && !once ? k <= i : k === i)) return;
    const unsure = open && pieceOf[i] !== pieceOf[k] && open[pieceOf[i]] !== 0 && open[pieceOf[k]] !== 0;
    if (open && !unsure && (pieceOf[i] === pieceOf[k]) !== onePolygon) return;
    if (!judge.judge(i, k) || wholes?.excuses(i, k)) return;

    const { s, t } = judge;
    const number = unsure || alwaysListed ? listed.length / PAIR + 1 : 0;
    const measured = Math.floor(judge.measured + 1e-6);
    const before = marks.length;
    for (let at = 0; at < judge.marks.length; at++) {
      const { role, from, to } = judge.marks[at];
      marks.add(role ? t : s, from, to, measured, (number << FLAG_BITS) | (role && !symmetric ? SECOND : 0));
    }
    if (number === 0 || marks.length === before) return;
    listed.push4(s.x0, s.y0, s.x1, s.y1);
    listed.push4(t.x0, t.y0, t.x1, t.y1);
    listed.push(unsure ? 1 : 0);
  };
  eachPair(near, ofA, ofB, look);
  // Merging here leaves less for the one thread that joins.
  return pack([mergeAlike(marks.view()), listed.view()]);
}

/** Apart from `measure`, since V8 kept discarding the code that it compiled for this loop there. */
function eachPair(near: Int32Array, ofA: Int32Array, ofB: Int32Array, visit: (i: number, k: number) => void): void {
  for (let at = 0; at < near.length; at += 2) visit(ofA[near[at]], ofB[near[at + 1]]);
}

export const pairs: Job<PairStep> = {
  measure,
  async join(step, ref, records, context) {
    const { panels } = context.setting;
    const list = new IntList();
    const firsts = records.map((record, panel) => {
      const first = list.length / PAIR;
      const origin = originOf(panels, panel);
      list.append(section(record, 1).map((value, i) => (i % PAIR === 8 ? value : value + origin[(i % PAIR) & 1])));
      return first;
    });
    const listed = list.view();
    const kept = await keptPairs(step, ref, listed, context);
    const marks = allMarks(panels, records, (panel, number) => kept[firsts[panel] + number - 1] === 1);
    return { marks, pairs: step.detail ? listed.filter((_, i) => kept[(i / PAIR) | 0] && i % PAIR < 8) : undefined };
  },
};

/** 1 for each listed pair that is an error after all. A pair that cannot be told is kept: we never pass it unseen. */
async function keptPairs(step: PairStep, ref: Ref, listed: Int32Array, context: JoinContext): Promise<Uint8Array> {
  const kept = new Uint8Array(listed.length / PAIR).fill(1);
  const [a, b] = [step.a, step.b].map(({ layer }) => regionUnder(context.setting.steps, layer));
  const ask = async (
    grouping: Grouping,
    onlyUnsure: boolean,
    keep: (first: number, second: number, identities: Identities) => boolean,
  ): Promise<void> => {
    const asked = new IntList();
    const probes = new IntList();
    const side = new Side();
    for (let at = 0; at < listed.length; at += PAIR) {
      if (onlyUnsure && !listed[at + 8]) continue;
      asked.push(at / PAIR);
      for (let from = at; from <= at + 4; from += 4) {
        probes.push2(...probeBeside(side.set(listed[from], listed[from + 1], listed[from + 2], listed[from + 3])));
        probes.push(from === at ? a : b);
      }
    }
    if (asked.length === 0) return;
    const identities = await context.identify(ref, grouping, probes.view());
    asked.view().forEach((pair, i) => {
      const [first, second] = [identities.ids[2 * i], identities.ids[2 * i + 1]];
      if (first !== UNKNOWN_ID && second !== UNKNOWN_ID && !keep(first, second, identities)) kept[pair] = 0;
    });
  };

  const onePolygon = wantsOnePolygon(step);
  await Promise.all([
    step.nets !== 'different' && ask({ layers: [a] }, true, (first, second) => (first === second) === onePolygon),
    step.nets &&
      ask(netGrouping(context.nets, [a, b]), false, (first, second) => (first === second) === (step.nets === 'same')),
    step.skipOverlapping &&
      a !== b &&
      ask({ layers: [a, b], overlaps: true }, false, (first, second, { overlap }) => !overlap(first, second)),
  ]);
  return kept;
}
