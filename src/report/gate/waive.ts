/**
 * Takes waived markers out of the rules' findings. A cell's waiver must pass two tests: every shape near the error
 * is in that cell, and the cell has the same error when it is checked by itself. The second catches what acts from
 * afar, such as a net that is joined outside, or a placement that is off the grid.
 */
import type { CheckOptions, CheckResult, Design } from '../../engine/result.js';
import { matchesWildcard } from '../../layout/hierarchy.js';
import { transformed } from '../../layout/placements.js';
import type { Plan } from '../../rules/plan.js';
import { type Box, boxRound, dividedBox, grown } from '../../support/box.js';
import { BoxIndex, boxAt } from '../cells/box-index.js';
import { checkEach } from '../cells/each-cell.js';
import type { Instance } from '../cells/instance.js';
import type { Owners } from '../cells/owners.js';
import { scopeOf } from '../cells/scope.js';
import { boxApart, boxesApart, sitesOf } from '../cells/sites.js';
import { markerBoxes, markerCount, markersWhere, pointsAt } from '../markers.js';
import { type Finding, measuredAt } from '../report.js';
import { uncutBoxes } from './uncut.js';
import type { Waiver } from './waiver-file.js';

interface Setting {
  plan: Plan;
  design: Design;
  result: CheckResult;
  owners: () => Owners;
  options: CheckOptions;
}

/** A marker that a cell's waiver will hide, if the cell has it by itself. */
interface Claim {
  marker: number;
  waiver: number;
  cell: number;
  /** In the cell's coordinates, in layout units. */
  box: Box;
}

interface Case {
  rule: Finding;
  /** By marker: the waiver that hides it. */
  by: Int32Array;
  claims: Claim[];
}

const NONE = -1;
/** Layout units, by which two boxes that are the same may differ after rounding. */
const SLACK = 0.5;

export function namesRule({ rule }: Waiver, name: string): boolean {
  return matchesWildcard(name.toUpperCase(), rule.toUpperCase());
}

/** Counts what each waiver hides. Where several would, it is the first by place, or else the first by cell. */
export async function waive(rules: Finding[], waivers: Waiver[], setting: Setting): Promise<Finding[]> {
  const cases: Case[] = [];
  for (const rule of rules) {
    const own =
      rule.count > 0 ? [...waivers.entries()].filter(([, waiver]) => namesRule(waiver, rule.output.name)) : [];
    if (own.length === 0) continue;
    const by = new Int32Array(rule.count).fill(NONE);
    const places = own.flatMap(([, { cell, place }]) =>
      place && (cell === undefined || matchesWildcard(setting.result.top, cell)) ? place.box : [],
    );
    const microns = await uncutBoxes(rule, setting.result.perMicron, places, setting);
    const boxes = microns.map((value) => value / setting.design.layout.unit);
    waiveByPlace(boxes, own, by, setting);
    cases.push({ rule, by, claims: waiveByCell(rule, boxes, own, by, setting) });
  }
  await confirm(
    cases.filter(({ claims }) => claims.length > 0),
    setting,
  );
  return rules.map((rule) => {
    const by = cases.find((each) => each.rule === rule)?.by;
    const used = by?.filter((waiver) => waiver !== NONE);
    if (!by || !used?.length) return rule;
    for (const waiver of used) waivers[waiver].count++;
    const part = (waived: boolean): Finding => {
      const markers = markersWhere(rule, (marker) => (by[marker] !== NONE) === waived);
      return { ...rule, ...markers, count: markerCount(markers) };
    };
    return { ...part(false), waived: { markers: part(true), by: used } };
  });
}

/** `boxes` are those of the whole markers, in layout units. */
function waiveByPlace(boxes: Float64Array, waivers: [number, Waiver][], by: Int32Array, { design }: Setting): void {
  const index = new BoxIndex(boxes);
  for (const [number, { cell, place }] of waivers) {
    if (cell !== undefined || !place) continue;
    const box = dividedBox(place.box, design.layout.unit);
    index.some(grown(box, SLACK), (marker) => {
      if (by[marker] === NONE && fits(boxAt(index.boxes, marker), place.kind, box)) by[marker] = number;
    });
  }
}

/** Settles the waivers that name the top cell, and gives the claims of the others. */
function waiveByCell(
  rule: Finding,
  boxes: Float64Array,
  waivers: [number, Waiver][],
  by: Int32Array,
  setting: Setting,
): Claim[] {
  const { plan, design, result } = setting;
  const { cells, unit } = design.layout;
  const named = waivers.filter(([, { cell }]) => cell !== undefined);
  if (named.length === 0) return [];
  const byCell = cells.map(({ name }) => named.filter(([, { cell = '' }]) => matchesWildcard(name, cell)));
  if (byCell.every(({ length }) => length === 0)) return [];

  const findOwner = setting.owners().finder(scopeOf(plan, rule.output));
  const sites = sitesOf(rule);
  const claims: Claim[] = [];
  for (let site = 0; site < sites.count; site++) {
    const first = sites.first[site];
    const path: Instance[] = [];
    const owner = findOwner(boxAt(sites.boxes, site), rule.tops?.[first] ?? design.top);
    for (let at: Instance | undefined = owner.instance; at; at = at.parent)
      if (byCell[at.cell].length > 0) path.push(at);
    // The outermost cell comes first, as it has the most of the error's surroundings.
    path.reverse();
    for (let marker = first; marker >= 0 && path.length > 0; marker = sites.next[marker]) {
      if (by[marker] !== NONE) continue;
      const points = Array.from(pointsAt(rule, marker), (value) => value / result.perUnit);
      for (const { cell, inward, parent } of path) {
        const box = parent ? boxRound(transformed(points, inward)) : boxAt(boxes, marker);
        const found = byCell[cell].find(
          ([, { place }]) => !place || fits(box, place.kind, dividedBox(place.box, unit)),
        );
        if (!found) continue;
        if (parent) claims.push({ marker, waiver: found[0], cell, box });
        else by[marker] = found[0];
        break;
      }
    }
  }
  return claims;
}

async function confirm(cases: Case[], setting: Setting): Promise<void> {
  if (cases.length === 0) return;
  const { plan, design, result, options } = setting;
  const cells = [...new Set(cases.flatMap(({ claims }) => claims.map(({ cell }) => cell)))];
  const outputs = cases.map(({ rule }) => rule.output);
  const whole = { ...options, second: undefined, window: undefined, allowEmpty: true };
  const own = await checkEach({ ...plan, outputs, inputs: [] }, design.layout, cells, whole);
  cases.forEach(({ rule, by, claims }, number) => {
    const alone = { ...rule, ...own.outputs[number] };
    const boxes = markerBoxes(alone).map((value) => value / own.perUnit);
    const index = new BoxIndex(boxesApart(boxes, alone.tops));
    for (const { marker, waiver, cell, box } of claims) {
      const measured = measuredAt(rule, marker, result.perMicron);
      const isSame = (other: number): boolean =>
        fits(boxAt(boxes, other), 'marker', box) &&
        !(Math.abs(measuredAt(alone, other, own.perMicron) - measured) > SLACK * design.layout.unit);
      if (index.some(boxApart(grown(box, SLACK), cell), isSame)) by[marker] = waiver;
    }
  });
}

function fits(marker: Box, kind: 'region' | 'marker', place: Box): boolean {
  const margins = [marker.x0 - place.x0, marker.y0 - place.y0, place.x1 - marker.x1, place.y1 - marker.y1];
  return margins.every((margin) => margin >= -SLACK && (kind === 'region' || margin <= SLACK));
}
