/** What every output file is written from. */

import type { CheckResult, OutputResult } from '../engine/result.js';
import { polygonCount, ringsOf } from '../geometry/polygons.js';
import { doubleArea } from '../geometry/region.js';
import { IN_OPTIONAL_SET } from '../rules/choose.js';
import type { Deck } from '../rules/deck.js';
import type { Input, Plan } from '../rules/plan.js';
import type { Box } from '../support/box.js';
import type { Attribution } from './cells/faults.js';
import { inputsOf } from './cells/scope.js';
import type { Waiver } from './gate/waiver-file.js';
import { type Markers, markerCount, pointsAt } from './markers.js';
import { counted, figure, grouped } from './words.js';

export interface Report {
  /** The checks: the outputs whose shapes are violations, run or not. */
  rules: Finding[];
  /** The other outputs, such as generated masks. */
  layers: Finding[];
  /** The rules' markers, and those that waivers took out of them. */
  violations: number;
  waived: number;
  waivers: Waiver[];
  /** Why the run does not vouch for the whole layout under the whole deck. Empty for a full run. */
  partial: string[];
  /** Those of the reasons that come from the deck and not from an option. They keep the run from passing. */
  unasked: string[];
  /** What a plain run of this deck leaves out, and how to ask for it. */
  optional: string[];
  /** Rules that the deck itself says it leaves out. */
  notChecked: Deck['unchecked'];
  warnings: string[];
  result: CheckResult;
  baseline?: Comparison;
  signoff?: Record<'layout' | 'deck' | 'waivers', FileHash[]>;
  /** Where each cell was checked by itself: those cells, and the names of all the layout's cells. */
  library?: { cells: number[]; names: string[] };
}

export interface Comparison {
  /** The markers that the baseline lacks. */
  added: number;
  fixed: Fixed[];
}

/** A marker of the baseline that is gone. Its box is in micrometres. */
export interface Fixed {
  rule: string;
  at: Box;
  top?: string;
  cell?: string;
}

export interface FileHash {
  path: string;
  sha256: string;
}

/** An output and its shapes. These are its markers, numbered through the polygons and then the wires. */
export interface Finding extends OutputResult, Markers {
  count: number;
  /** What its polygons are measured by, if they are. Wires carry their own distances. */
  measure?: 'area';
  /** The deck's inputs that it derives from. */
  inputs: Input[];
  /** The markers that were taken out, and for each an index into the report's waivers. */
  waived?: { markers: Finding; by: Int32Array };
  attribution?: Attribution;
  /** Under a baseline, 1 for each marker that it lacks. */
  isNew?: Uint8Array;
}

interface Caveats {
  partial?: string[];
  notChecked?: Deck['unchecked'];
  warnings?: string[];
}

export function reportOf(plan: Plan, result: CheckResult, caveats: Caveats = {}): Report {
  const findings = result.outputs.map((found): Finding => {
    const byArea = found.output.parts.every((part) => {
      const step = plan.steps[part];
      return step.op === 'select' && !step.rest && step.tests.every((test) => test.kind === 'smaller' && !test.not);
    });
    const inputs = inputsOf(plan, found.output);
    // With the spread last, V8 gives all findings one shape, and the loops over markers stay compiled.
    return {
      count: markerCount(found),
      measure: byArea ? 'area' : undefined,
      inputs,
      attribution: undefined,
      skipped: undefined,
      ...found,
    };
  });
  const rules = findings.filter(({ output }) => output.error);
  const violations = sumOf(rules, ({ count }) => count);

  const partial = [...(caveats.partial ?? []), ...result.partial];
  const optional: string[] = [];
  for (const [reason, skipped] of groupedBy(findings, (finding) => finding.skipped)) {
    const checks = skipped.filter(({ output }) => output.error).length;
    const what = checks > 0 ? `${counted(checks, 'check')} not run` : `${counted(skipped.length, 'layer')} not made`;
    if (reason !== undefined) (reason.startsWith(IN_OPTIONAL_SET) ? optional : partial).push(`${what}: ${reason}`);
  }

  const warnings = [...(caveats.warnings ?? [])];
  const { maxCount, stopOnMaxCount } = plan.settings;
  if (violations > 0 && violations >= maxCount && !stopOnMaxCount) {
    warnings.push(`the count has reached MAX_COUNT (${grouped(maxCount)}). One fault in a repeated cell can do that.`);
  }
  const layers = findings.filter(({ output }) => !output.error);
  const notChecked = caveats.notChecked ?? [];
  return {
    rules,
    layers,
    violations,
    waived: 0,
    waivers: [],
    partial,
    unasked: [],
    optional,
    notChecked,
    warnings,
    result,
  };
}

export function sumOf<T>(items: T[], amountOf: (item: T) => number): number {
  return items.reduce((sum, item) => sum + amountOf(item), 0);
}

/** Where each cell was checked by itself, the name of the one that a marker is in. */
export function topOf({ library }: Report, { tops }: Markers, marker: number): string | undefined {
  return tops && library?.names[tops[marker]];
}

export function groupedBy<T, K>(items: T[], keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key) ?? [];
    group.push(item);
    groups.set(key, group);
  }
  return groups;
}

/** A marker's measured value in micrometres or square micrometres, or NaN if its rule measures none. */
export function measuredAt({ polygons, wires, measure }: Finding, marker: number, perMicron: number): number {
  const wire = marker - polygonCount(polygons);
  if (wire >= 0) return wires.measured[wire] / perMicron;
  if (measure !== 'area') return Number.NaN;
  return ringsOf(polygons, marker).reduce((sum, ring) => sum + doubleArea(ring), 0) / 2 / perMicron ** 2;
}

/** The marker with the smallest measured value, or else the first, and its first point in micrometres. */
export function worstOf(finding: Finding, perMicron: number): { measured?: number; x: number; y: number } | undefined {
  if (finding.count === 0) return undefined;
  let worst = 0;
  let least = Infinity;
  for (let marker = 0; marker < finding.count; marker++) {
    const measured = measuredAt(finding, marker, perMicron);
    if (!(measured < least)) continue;
    worst = marker;
    least = measured;
  }
  const [x, y] = pointsAt(finding, worst);
  const measured = least < Infinity ? Number(least.toFixed(6)) : undefined;
  return { measured, x: figure(x / perMicron), y: figure(y / perMicron) };
}
