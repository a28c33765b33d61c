/** The results as figures for an editor. The command file and the mask files are both written from this. */

import type { CheckResult } from '../engine/result.js';
import { PORTABLE_VERTICES } from '../geometry/cut.js';
import type { PointRuns } from '../layout/model.js';
import type { Output, Settings } from '../rules/plan.js';
import { gcd } from '../support/gcd.js';
import { Cutter, eachSnapped, RunsBuilder, type VisitPolygon } from './cut.js';
import { MarkerList } from './markers.js';
import { type Finding, groupedBy } from './report.js';
import { counted, figure } from './words.js';

/** Coordinates are in fine units, and are multiples of `step`. */
export interface Drawing {
  perMicron: number;
  step: number;
  /** In micrometres. 0 leaves it to the editor. */
  wireWidth: number;
  /** Children before their parents. A flat drawing has only the top cell. */
  cells: DrawnCell[];
  acuteAngles: AcuteAngle[];
  warnings: string[];
}

export interface DrawnCell {
  /** Index into the layout's cells. */
  cell: number;
  /** Only those that have something in this cell. */
  layers: DrawnLayer[];
}

export interface DrawnLayer extends Pick<Output, 'name' | 'layer' | 'datatype' | 'error'> {
  /** The number of the rule. */
  tag?: number;
  polygons: PointRuns;
  wires: PointRuns;
  /** Texts for the lower left corner of the design. */
  notes: string[];
}

/** In micrometres, in the coordinates of its cell. */
interface AcuteAngle {
  cell: number;
  output: string;
  x: number;
  y: number;
}

/** Gives each of some polygons, all on the drawing's grid, to a visitor. */
export type PolygonSource = (visit: VisitPolygon) => void;

/** For each cell, children first and the top cell last, its share of each output's polygons. */
export type Nesting = Map<number, Map<Finding, PolygonSource>>;

/** The layout's unit. For a coarser layout 1 nm, which keeps a mask's offsets from being rounded away. */
export function drawingStep({ perMicron, perUnit }: Pick<CheckResult, 'perMicron' | 'perUnit'>): number {
  const nanometre = perMicron / 1000;
  return nanometre % 4 === 0 && perUnit % nanometre === 0 ? nanometre : perUnit;
}

/** Layer 0 is the deck's way to keep an output out of the command file. */
export function drawsPolygons({ output }: Finding): boolean {
  return output.layer !== 0 && !output.outline;
}

export function flatNesting(findings: Finding[], top: number, step: number): Nesting {
  const share = (finding: Finding): [Finding, PolygonSource] => [
    finding,
    (visit) => eachSnapped(finding.polygons, step, finding.output.error, visit),
  ];
  return new Map([[top, new Map(findings.filter(drawsPolygons).map(share))]]);
}

export function draw(findings: Finding[], nesting: Nesting, result: CheckResult, settings: Settings): Drawing {
  const { perMicron } = result;
  const step = drawingStep(result);
  const cutStep = commonMultiple(step, Math.round((settings.cutResolution ?? 0) * perMicron) || step);
  const top = [...nesting.keys()].at(-1);
  const acuteAngles: AcuteAngle[] = [];
  let offGridCuts = 0;

  const cells = [...nesting].map(([cell, shares]): DrawnCell => {
    const acuteMarks = new RunsBuilder();
    const layers = findings.flatMap((finding): DrawnLayer[] => {
      const { name, layer, datatype, error, rule } = finding.output;
      if (layer === 0) return [];
      const cutter = new Cutter(step, cutStep);
      shares.get(finding)?.(cutter.add);
      offGridCuts += cutter.offGridCuts;
      const polygons = cutter.pieces.done();
      if (settings.acuteLayer !== null) {
        eachAcuteCorner(polygons, (corner) => {
          acuteMarks.add(corner, 0, corner.length, step);
          acuteAngles.push({ cell, output: name, x: figure(corner[2] / perMicron), y: figure(corner[3] / perMicron) });
        });
      }
      const wires = new RunsBuilder();
      if (cell === top) addWires(wires, finding, step);
      const notes = cell === top && finding.count > 0 ? finding.notes : [];
      return [{ name, layer, datatype, error, tag: rule, polygons, wires: wires.done(), notes }];
    });
    if (settings.acuteLayer) {
      const [polygons, wires] = [new RunsBuilder().done(), acuteMarks.done()];
      layers.push({ name: 'acute angles', layer: settings.acuteLayer, error: true, polygons, wires, notes: [] });
    }
    return { cell, layers: layers.filter(({ polygons, wires }) => polygons.points.length + wires.points.length > 0) };
  });

  const warnings = warningsOf(acuteAngles, cutStep > step ? offGridCuts : 0);
  return { perMicron, step, wireWidth: settings.wireWidth ?? 0, cells, acuteAngles, warnings };
}

/** For cells that were checked each by itself: their markers go in them, and nothing in `top`, which comes last. */
export function drawEach(findings: Finding[], top: number, result: CheckResult, settings: Settings): Drawing {
  const shares = new Map<number, Finding[]>();
  for (const finding of findings) {
    for (const [cell, markers] of groupedBy(
      [...(finding.tops?.keys() ?? [])],
      (marker) => finding.tops?.[marker] ?? top,
    )) {
      const list = new MarkerList();
      for (const marker of markers) list.add(finding, marker);
      shares.set(cell, [...(shares.get(cell) ?? []), { ...finding, ...list.done(), count: markers.length }]);
    }
  }
  const drawings = [...shares.set(top, [])].map(([cell, own]) =>
    draw(own, flatNesting(own, cell, drawingStep(result)), result, settings),
  );
  const acuteAngles = drawings.flatMap((drawing) => drawing.acuteAngles);
  return {
    ...drawings[0],
    cells: drawings.flatMap(({ cells }) => cells),
    acuteAngles,
    warnings: warningsOf(acuteAngles, 0),
  };
}

function warningsOf(acuteAngles: AcuteAngle[], offGridCuts: number): string[] {
  const warnings: string[] = [];
  if (acuteAngles.length > 0)
    warnings.push(`${counted(acuteAngles.length, 'acute angle')} on output layers (see the log)`);
  if (offGridCuts > 0) {
    warnings.push(`${counted(offGridCuts, 'cut')} off the CUT_RESOLUTION grid, where no line of it meets a hole`);
  }
  return warnings;
}

export function commonMultiple(a: number, b: number): number {
  return (a / gcd(a, b)) * b;
}

/** Visits the three points round each corner, convex or concave, whose sides meet at less than 90°. */
function eachAcuteCorner({ points, starts }: PointRuns, visit: (corner: number[]) => void): void {
  for (let run = 0; run + 1 < starts.length; run++) {
    const end = starts[run + 1];
    for (let a = end - 4, b = end - 2, c = starts[run]; c < end; a = b, b = c, c += 2) {
      const [x, y] = [points[b], points[b + 1]];
      if ((points[a] - x) * (points[c] - x) + (points[a + 1] - y) * (points[c + 1] - y) > 0) {
        visit([points[a], points[a + 1], x, y, points[c], points[c + 1]]);
      }
    }
  }
}

function addWires(out: RunsBuilder, { output, polygons, wires }: Finding, step: number): void {
  out.points.reserve(wires.points.length);
  out.starts.reserve(wires.starts.length);
  for (let wire = 0; wire + 1 < wires.starts.length; wire++) {
    addWire(out, wires.points, wires.starts[wire], wires.starts[wire + 1], step);
  }
  for (let ring = 0; output.outline && ring + 1 < polygons.starts.length; ring++) {
    const points = polygons.points.subarray(polygons.starts[ring], polygons.starts[ring + 1]);
    addWire(out, [...points, points[0], points[1]], 0, points.length + 2, step);
  }
}

/** A long wire is split at a vertex. One that is only a point gets a length, or no editor would show it. */
function addWire(out: RunsBuilder, points: ArrayLike<number>, from: number, to: number, step: number): void {
  let at = from;
  do {
    if (out.add(points, at, Math.min(at + 2 * PORTABLE_VERTICES, to), step) === 1) {
      const [x, y] = out.points.view().subarray(-2);
      out.dropLast();
      out.add([x - step, y, x + step, y], 0, 4, step);
    }
    at += 2 * PORTABLE_VERTICES - 2;
  } while (at + 2 < to);
}
