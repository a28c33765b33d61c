/** What `drc yield` does, from file names to files. */
import { resolve } from 'node:path';
import { readLayers } from '../circuit/read.js';
import { withPlainTests } from '../engine/fold.js';
import { topCell } from '../layout/hierarchy.js';
import { streamLayout } from '../layout/write.js';
import { idlePatterns, openDeck } from '../report/deck-source.js';
import { missingCells } from '../report/layer-use.js';
import { makeWay, type Reports } from '../report/make-way.js';
import type { SourceOptions } from '../report/options.js';
import { findLayout, layoutsNamed } from '../report/sources.js';
import { counted, figure } from '../report/words.js';
import type { Deck } from '../rules/deck.js';
import { findDeck } from '../rules/load.js';
import { InputError } from '../support/errors.js';
import { type OutputFile, outputBase, refuseOverwrite, writeTogether } from '../support/files.js';
import { KeptAreas } from '../support/kept-areas.js';
import { assess, chanceOf } from './assess.js';
import { DEFAULTS, type Measurement, type MeasureOptions, measure, type Resources } from './measure.js';
import { pageOf } from './page.js';
import { regionLayout } from './regions.js';
import { conventionsOf, FORMAT_VERSION, SIGNATURE, warningsOf, type YieldReport } from './report.js';
import { type Stack, type StackOptions, stackOf } from './stack.js';
import { readStatistics, starterFile } from './statistics.js';
import { curvesCsv, ranksCsv } from './tables.js';

/** Lengths are in micrometres. */
export interface YieldOptions
  extends StackOptions,
    Partial<Omit<MeasureOptions, 'squares'>>,
    Resources,
    Pick<SourceOptions, 'rules' | 'layout' | 'top' | 'defines' | 'noRul' | 'lambda' | 'allowMissing'> {
  /** The path of the output files, without an extension. */
  out: string;
  /** The sizes at which the curves are listed. */
  sizes?: number[];
  /** The statistics file. By default an illustrative one. */
  defects?: string;
  /** Another layout to compare with. */
  against?: string;
  /** From 0 to 1. */
  minYield?: number;
}

const LISTED_SIZES = 20;
const MAP_SQUARES = 120;
export const REPORTS: Reports = { maker: 'yield', extensions: ['json', 'html', 'csv', 'ranks.csv', 'regions.gds'] };

/** `measured` is false if the geometry of the last run served. Throws InputError for a fault in what it was given. */
export async function predictYield(
  options: YieldOptions,
): Promise<{ report: YieldReport; files: string[]; measured: boolean }> {
  const { move, minYield, regions, rank = DEFAULTS.rank } = options;
  const out = outputBase(options.out);
  const extensions = ['json', 'html', 'csv', 'ranks.csv', 'areas', ...(regions ? ['regions.gds'] : [])];
  const paths = extensions.map((extension) => `${out}.${extension}`);
  const [json, html, csv, ranks, areas, gds] = paths;
  const layouts = [options.layout, options.against ?? []].flat().flatMap(layoutsNamed);
  makeWay(out, REPORTS, paths, [options.rules, layouts, options.defects ?? []].flat());

  const statistics = readStatistics(options.defects ?? starterFile());
  const inputs = { rules: findDeck(options.rules), layout: findLayout(options.layout) };
  const { deck, warnings } = await openDeck(options);
  const stack = stackOf(deck, options);
  const { shape, window, samples, stairs } = options;
  const largest = largestOf(deck, options);
  const geometry = { largest, shape, window, samples, stairs, rank, squares: MAP_SQUARES };
  if (regions && shape === 'circle') throw new InputError('--regions draws boxes, so it cannot go with round defects');
  if (samples !== undefined && shape !== 'circle') throw new InputError('--samples needs --shape circle');
  if (move && options.against)
    throw new InputError('--move compares the layout with itself, so it cannot go with --against');

  const kept = new KeptAreas<Measurement>(SIGNATURE, areas);
  const measurement = await measureFile(kept, stack, inputs.layout, { ...geometry, move, regions }, options);
  const other = move ? inputs.layout : options.against && findLayout(options.against);
  const before = other && (await measureFile(kept, stack, other, geometry, options));
  const curvesOf = ({ mechanisms }: Measurement): string => JSON.stringify(mechanisms.map(({ pieces }) => pieces));
  if (move && before && curvesOf(before) === curvesOf(measurement)) {
    throw new InputError(
      `the move changes no area: ${move.layer} has no side there, or none that a counted defect reaches`,
    );
  }
  refuseOverwrite(paths, [...deck.sources.map(({ path }) => path), ...kept.files]);

  const sizes =
    options.sizes ?? Array.from({ length: LISTED_SIZES }, (_, i) => figure((largest * (i + 1)) / LISTED_SIZES));
  const assessment = assess(measurement, statistics, { sizes, largest, rank });
  const baseline = before && assess(before, statistics, { sizes, largest, rank });
  warnings.push(...(measurement.notes ?? []), ...warningsOf(assessment, measurement, statistics));
  if (measurement.badPolygons > 0)
    warnings.push(`${counted(measurement.badPolygons, 'bad polygon')} taken as filled; drc run lists them`);
  const bare = assessment.curves.find(({ perCm2 }) => perCm2 === undefined);
  if (bare && minYield !== undefined) {
    throw new InputError(
      `--min-yield needs every density, and ${statistics.file} has none for ${bare.fault} on ${bare.layer}`,
    );
  }
  const { file, description, illustrative, clustering } = statistics;
  const report: YieldReport = {
    format: SIGNATURE,
    version: FORMAT_VERSION,
    top: measurement.top,
    inputs: { ...inputs, rules: options.rules },
    statistics: { file: options.defects ? file : 'the starter file', description, illustrative, clustering },
    largest,
    conventions: conventionsOf(measurement, statistics, geometry),
    ...assessment,
    ...(baseline && {
      against: { name: options.against ?? 'the layout as drawn', total: baseline.total, curves: baseline.curves },
    }),
    ...(minYield !== undefined && { limit: { minYield, passed: chanceOf(assessment.total) >= minYield } }),
    warnings,
  };

  const files: OutputFile[] = [
    { path: areas, content: kept.content(({ mechanisms }) => mechanisms.every(({ region }) => !region)) },
    { path: html, content: pageOf(report, measurement) },
    { path: csv, content: curvesCsv(report) },
    { path: ranks, content: ranksCsv(report) },
    { path: json, content: `${JSON.stringify(report, undefined, 1)}\n` },
  ];
  if (gds) files.unshift({ path: gds, content: (write) => streamLayout(regionLayout(measurement), 'gdsii', write) });
  options.signal?.throwIfAborted();
  writeTogether(files);
  return { report, files: paths, measured: kept.measured };
}

/** By default ten times the finest spacing, beyond which a 1/x³ law has about a hundredth of the harmful defects. */
function largestOf({ circuit }: Deck, { largest, sizes = [], regions = 0 }: YieldOptions): number {
  const asked = Math.max(regions, ...sizes);
  if (largest !== undefined && asked > largest)
    throw new InputError(`the size ${asked} is above --largest, ${largest}`);
  const spaces = circuit?.stack.flatMap(({ space }) => space ?? []) ?? [];
  return largest ?? Math.max(2, asked, spaces.length > 0 ? figure(10 * Math.min(...spaces)) : 0);
}

function measureFile(
  kept: KeptAreas<Measurement>,
  stack: Stack,
  path: string,
  geometry: MeasureOptions,
  options: YieldOptions,
): Promise<Measurement> {
  const { top, lambda, allowMissing, jobs, cluster, memory, scratchDirectory, panelX, panelY, onProgress, signal } =
    options;
  const engine = { jobs, cluster, memory, scratchDirectory, panelX, panelY, onProgress, signal };
  return kept.get({ stack, path: resolve(path), geometry, top, lambda, allowMissing, panelX, panelY }, async () => {
    const specs = withPlainTests(stack.plan).steps.flatMap((step) => (step.op === 'input' ? step.layers : []));
    const labels = stack.levels.flatMap((level) => level.labels);
    const layout = readLayers(path, [...specs, ...labels], lambda);
    const design = { layout, top: topCell(layout, top, allowMissing) };
    const measurement = await measure(stack, design, { ...geometry, ...engine });
    measurement.notes = [...missingCells([design]), ...idlePatterns(stack.plan, [layout])];
    return { areas: measurement, files: [path, ...(layout.includes ?? [])] };
  });
}
