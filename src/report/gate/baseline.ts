/** Holds a run's markers against those of an earlier report. */
import { polygonCount, ringsOf } from '../../geometry/polygons.js';
import { boxRound } from '../../support/box.js';
import { readJson, readsVersion, refusal } from '../json-input.js';
import { pointsAt } from '../markers.js';
import { FORMAT_VERSION, SIGNATURE } from '../paths.js';
import { type Comparison, type Finding, groupedBy, measuredAt, type Report, topOf } from '../report.js';

interface OldMarker {
  rule: string;
  /** Of the wire, or of all the polygon's rings, in micrometres. */
  points: number[];
  measured?: number;
  top?: string;
  fault?: { id: string; cell: string };
}

export interface Baseline {
  top: string;
  markers: OldMarker[];
}

export function readBaseline(path: string): Baseline {
  const refuse = (problem: string): never => {
    throw refusal(path, [problem]);
  };
  const old = (readJson(path) ?? {}) as {
    format?: string;
    version?: number;
    top: string;
    markers?: unknown;
    faults?: OldMarker['fault'][];
  };
  if (old.format !== SIGNATURE) refuse('format: a baseline is the OUT.json of a run, and this is not');
  if (old.version !== FORMAT_VERSION) refuse(`version: ${readsVersion(FORMAT_VERSION)}`);
  if (!Array.isArray(old.markers)) return refuse('markers: this is not a list');
  const markers = old.markers.map((marker, index): OldMarker => {
    const { rule, wire, polygon, measured, top, fault } = marker ?? {};
    const points = [wire ?? polygon].flat(2);
    if (typeof rule !== 'string' || !points.every(Number.isFinite)) refuse(`markers[${index}]: this is damaged`);
    return { rule, points, measured, top, fault: old.faults?.[fault] };
  });
  return { top: old.top, markers };
}

/**
 * A marker is known if the baseline has it in the same place. One that is left is known too if a marker of the same
 * fault has gone from elsewhere, as when a cell moves. So one more copy of a faulty cell is new.
 * Unless the run `sawAll` of the layout, a marker that it lacks may still be there, and has neither moved nor been fixed.
 * Sets `isNew` on the rules and their faults.
 */
export function compare(report: Report, baseline: Baseline, sawAll: boolean): Comparison {
  const unchecked = new Set<string | undefined>(report.library?.names);
  for (const cell of report.library?.cells ?? []) unchecked.delete(report.library?.names[cell]);
  const byRule = groupedBy(
    baseline.markers.filter(({ top }) => !unchecked.has(top)),
    ({ rule }) => rule,
  );
  const comparison: Comparison = { added: 0, fixed: [] };
  for (const rule of report.rules) {
    const byPlace = groupedBy(byRule.get(rule.output.name) ?? [], keyOf);
    const isNew = new Uint8Array(rule.count).map((_, marker) =>
      Number(!byPlace.get(keyAt(report, rule, marker))?.pop()),
    );
    const waived = rule.waived?.markers;
    for (let marker = 0; waived && marker < waived.count; marker++) byPlace.get(keyAt(report, waived, marker))?.pop();

    const gone = sawAll && rule.skipped === undefined ? [...byPlace.values()].flat() : [];
    const byFault = groupedBy(gone, ({ fault }) => fault?.id);
    const { attribution } = rule;
    for (let marker = 0; attribution && marker < rule.count; marker++) {
      const fault = attribution.faults[attribution.faultOf[attribution.sites.siteOf[marker]]];
      if (isNew[marker] && byFault.get(fault.id)?.pop()) isNew[marker] = 0;
      fault.isNew ||= isNew[marker] === 1;
    }
    rule.isNew = isNew;
    comparison.added += isNew.reduce((sum, each) => sum + each, 0);

    for (const { points, top, fault } of [...byFault.values()].flat()) {
      comparison.fixed.push({ rule: rule.output.name, at: boxRound(points), top, cell: fault?.cell });
    }
  }
  return comparison;
}

function keyOf({ points, measured = Number.NaN, top }: Omit<OldMarker, 'rule'>): string {
  return `${[measured, ...points].map((value) => Math.round(value * 1e6))} ${top}`;
}

function keyAt(report: Report, rule: Finding, marker: number): string {
  const { perMicron } = report.result;
  const runs = marker < polygonCount(rule.polygons) ? ringsOf(rule.polygons, marker) : [pointsAt(rule, marker)];
  const points = runs.flatMap((run) => Array.from(run, (value) => value / perMicron));
  return keyOf({ points, measured: measuredAt(rule, marker, perMicron), top: topOf(report, rule, marker) });
}
