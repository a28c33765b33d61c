/** OUT.json. The long lists come last, with an entry on each line, so that a reader can stream them or stop before them. */
import { polygonCount } from '../geometry/polygons.js';
import { layerText } from '../rules/deck.js';
import { isNoBox } from '../support/box.js';
import type { Write } from '../support/files.js';
import { VERSION } from '../support/package.js';
import type { Copy, Instance } from './cells/instance.js';
import type { Owner } from './cells/owners.js';
import type { RunReport } from './options.js';
import { FORMAT_VERSION, SIGNATURE } from './paths.js';
import { type Finding, measuredAt, topOf, worstOf } from './report.js';
import { cornersOf } from './tables.js';
import { encoded, Piece, TextStream } from './text-stream.js';
import { failuresOf } from './verdict.js';
import { figure } from './words.js';

const PART = encoded({
  comma: ',',
  first: '\n    ',
  next: ',\n    ',
  polygon: '"polygon":[[',
  nextRing: '],[',
  endPolygon: ']]',
  wire: '"wire":[',
  endWire: ']',
  measured: ',"measured":',
  fault: ',"fault":',
  path: ',"path":"',
  nextLabel: '/',
  endPath: '"',
  between: ',"between":["',
  nextChild: '","',
  endBetween: '"]',
  waiver: ',"waiver":',
  isNew: ',"new":true',
  end: '}',
});

/** Starts the next entry of a list. */
type Entry = () => TextStream;

export function writeJson(report: RunReport, write: Write): void {
  const { rules, baseline, result } = report;
  const out = new TextStream(write, result.perMicron);
  out.text(JSON.stringify(summaryOf(report), null, 2).slice(0, -'\n}'.length));
  const list = (name: string, fill: (entry: Entry) => void): void => {
    let count = 0;
    out.text(`,\n  "${name}": [`);
    fill(() => out.raw(count++ === 0 ? PART.first : PART.next));
    out.text('\n  ]');
  };

  if (baseline) {
    list('fixed', (entry) => {
      for (const fixed of baseline.fixed) entry().text(JSON.stringify({ ...fixed, at: cornersOf(fixed.at) }));
    });
  }
  list('faults', (entry) => {
    for (const rule of rules) writeFaults(report, rule, entry);
  });
  list('waivedMarkers', (entry) => {
    for (const { waived } of rules) {
      if (waived)
        writeMarkers(report, waived.markers, entry, (marker) => out.raw(PART.waiver).decimal(waived.by[marker]));
    }
  });
  list('markers', (entry) => {
    const places = new PlaceWriter(out);
    let firstFault = 0;
    for (const rule of rules) {
      const { attribution, isNew } = rule;
      writeMarkers(report, rule, entry, (marker) => {
        if (attribution) {
          const site = attribution.sites.siteOf[marker];
          out.raw(PART.fault).decimal(firstFault + attribution.faultOf[site]);
          places.write(attribution.owners[site]);
        }
        if (isNew?.[marker]) out.raw(PART.isNew);
      });
      firstFault += attribution?.faults.length ?? 0;
    }
  });
  out.text('\n}\n').flush();
}

function placeOf({ instance, between }: Owner): object {
  return { path: instance.path, between: between.length > 0 ? between.map(({ label }) => label) : undefined };
}

/** Writes the fields of `placeOf` from labels that are encoded once, with no string for a marker or an instance. */
class PlaceWriter {
  private readonly labels = new Map<Copy, Piece>();

  constructor(private readonly out: TextStream) {}

  write({ instance, between }: Owner): void {
    const { out } = this;
    out.raw(PART.path);
    this.path(instance);
    out.raw(PART.endPath);
    for (let at = 0; at < between.length; at++) {
      out.raw(at === 0 ? PART.between : PART.nextChild).raw(this.labelOf(between[at].copy));
    }
    if (between.length > 0) out.raw(PART.endBetween);
  }

  private path({ parent, copy }: Instance): void {
    if (!parent) return;
    this.path(parent);
    if (parent.parent) this.out.raw(PART.nextLabel);
    this.out.raw(this.labelOf(copy));
  }

  private labelOf(copy: Copy): Piece {
    let label = this.labels.get(copy);
    if (!label) {
      label = new Piece(JSON.stringify(copy.label).slice(1, -1));
      this.labels.set(copy, label);
    }
    return label;
  }
}

function writeFaults(report: RunReport, rule: Finding, entry: Entry): void {
  const { attribution } = rule;
  if (!attribution) return;
  for (const { id, owner, times, markers, measured, box, at, site, isNew } of attribution.faults) {
    const fault = {
      id,
      rule: rule.output.name,
      cell: owner.instance.name,
      times,
      markers,
      measured: Number.isNaN(measured) ? undefined : Number(measured.toFixed(6)),
      box: cornersOf(box),
      at: cornersOf(at),
      ...placeOf(owner),
      top: topOf(report, rule, attribution.sites.first[site]),
      new: isNew || undefined,
    };
    entry().text(JSON.stringify(fault));
  }
}

function writeMarkers(report: RunReport, rule: Finding, entry: Entry, writeMore: (marker: number) => void): void {
  const { polygons, wires } = rule;
  const start = new Piece(`{"rule":${JSON.stringify(rule.output.name)},`);
  for (let marker = 0; marker < rule.count; marker++) {
    const out = entry().raw(start);
    const wire = marker - polygonCount(polygons);
    if (wire < 0) {
      out.raw(PART.polygon).rings(polygons, marker, PART.comma, PART.nextRing).raw(PART.endPolygon);
    } else {
      out.raw(PART.wire).points(wires.points, wires.starts[wire], wires.starts[wire + 1], PART.comma);
      out.raw(PART.endWire);
    }
    const measured = measuredAt(rule, marker, report.result.perMicron);
    if (Number.isFinite(measured)) out.raw(PART.measured).decimal(measured);
    const top = topOf(report, rule, marker);
    if (top !== undefined) out.text(`,"top":${JSON.stringify(top)}`);
    writeMore(marker);
    out.raw(PART.end);
  }
}

function entryOf(finding: Finding, perMicron: number): object {
  const { name, description, rule, text, layer, datatype, limit } = finding.output;
  const { count, skipped, notes, waived, attribution, inputs } = finding;
  return {
    name,
    count,
    waived: waived?.markers.count ?? 0,
    faults: count === 0 ? 0 : attribution?.faults.length,
    checked: skipped === undefined,
    skipped,
    description,
    rule,
    text,
    inputs: inputs.map(({ name, layers }) => ({ name, layers: layers.map(layerText), second: layers[0]?.second })),
    layer,
    datatype,
    limit,
    worst: worstOf(finding, perMicron),
    notes,
    seconds: Number(finding.seconds.toFixed(4)),
  };
}

function summaryOf(report: RunReport): object {
  const { top, perMicron, perUnit, extent, badPolygons, statistics } = report.result;
  const { baseline, library } = report;
  const microns = (length: number): number => figure(length / perMicron);
  const failures = failuresOf(report);
  return {
    format: SIGNATURE,
    version: FORMAT_VERSION,
    program: VERSION,
    inputs: report.inputs,
    top,
    unit: microns(perUnit),
    extent: isNoBox(extent) ? null : [extent.x0, extent.y0, extent.x1, extent.y1].map(microns),
    passed: failures.length === 0,
    failures,
    violations: report.violations,
    waived: report.waived,
    baseline: baseline && { new: baseline.added, fixed: baseline.fixed.length },
    signoff: report.signoff,
    complete: report.partial.length === 0,
    partial: report.partial,
    notChecked: report.notChecked,
    emptyInputs: report.emptyInputs,
    unreadLayers: report.unreadLayers,
    warnings: report.warnings,
    cells: library?.cells.map((cell) => library.names[cell]),
    rules: report.rules.map((rule) => entryOf(rule, perMicron)),
    layers: report.layers.map((layer) => entryOf(layer, perMicron)),
    waivers: report.waivers.map(({ file, line, text, reason, count }) => ({ file, line, text, reason, count })),
    badPolygons: badPolygons.map(({ cell, layer, reason, points }) => ({
      cell,
      layer,
      reason,
      at: [points[0], points[1]].map((value) => microns(value * perUnit)),
    })),
    acuteAngles: report.acuteAngles,
    statistics: { ...statistics, seconds: report.seconds },
    files: report.files,
  };
}
