/** A whole analysis, from file names to files: what `drc faults` does. */

import { basename, resolve } from 'node:path';
import { layersOf, readLayers } from '../circuit/read.js';
import type { EngineOptions } from '../circuit/trace.js';
import type { Design } from '../engine/result.js';
import { matchesWildcard, topCell } from '../layout/hierarchy.js';
import { idlePatterns, openDeck } from '../report/deck-source.js';
import { makeWay, type Reports } from '../report/make-way.js';
import type { SourceOptions } from '../report/options.js';
import { findLayout, layoutsNamed } from '../report/sources.js';
import type { Deck } from '../rules/deck.js';
import { InputError } from '../support/errors.js';
import { type Content, outputBase, refuseOverwrite, writeTogether } from '../support/files.js';
import { KeptAreas } from '../support/kept-areas.js';
import { streamed } from '../support/lines.js';
import { starterFile } from '../yield/statistics.js';
import type { Analysis } from './areas/measure.js';
import type { Scheme } from './areas/scheme.js';
import { OUTPUTS, type Output } from './choices.js';
import { faultNamed, linesOf } from './contents.js';
import { type FaultReport, listsOf } from './formats.js';
import { Gates } from './gates.js';
import { FORMAT_VERSION, SIGNATURE } from './model.js';
import { faultPage, regionsOf } from './page.js';
import { type PlanningOptions, planned } from './planning.js';
import type { RankedFault, Thresholds } from './ranking.js';
import { bodyOf } from './report.js';
import { type Study, studyEach, studyOne } from './study.js';
import type { Weighting } from './weights.js';

export interface FaultOptions
  extends EngineOptions,
    PlanningOptions,
    Thresholds,
    Pick<SourceOptions, 'rules' | 'layout' | 'top' | 'defines' | 'noRul' | 'lambda' | 'allowMissing'> {
  /** The path of the output files, without an extension. */
  out: string;
  /** Analyses each cell of the layout by itself, or those that `cells` names (`*` is wild). */
  eachCell?: boolean;
  cells?: string[];
  /** Takes each library cell once, and then the routing and the cells' borders. */
  hierarchical?: boolean;
  /** What to write besides OUT.json. */
  reports?: Output[];
  /** Draws the faults' critical regions in OUT.html. */
  html?: boolean;
  /** The ids of the faults to give in full, and to draw. */
  show?: string[];
  /** The id of the fault for OUT.fault.spice. */
  inject?: string;
}

export interface FaultsFound {
  report: FaultReport;
  shown: RankedFault[];
  files: string[];
  /** Whether any geometry was done. */
  measured: boolean;
}

/** What OUT.areas keeps. The notes say what was amiss in the layout. */
interface Areas {
  study: Study;
  notes: string[];
}

/** What a page is drawn from, which is not kept. */
interface Drawable {
  analysis?: Analysis;
  design?: Design;
}

const FAULTS_DRAWN = 300;
/** OUT.fab and OUT.areas are not among them, since a later run may read those. */
export const REPORTS: Reports = {
  maker: 'faults',
  extensions: ['json', 'html', 'fault.spice', ...Object.values(OUTPUTS).flat()].filter(
    (each) => !['fab', 'areas'].includes(each),
  ),
};

/** Throws InputError for a fault in what it was given. The last analysis's reports are removed first. */
export async function findFaults(options: FaultOptions): Promise<FaultsFound> {
  const { eachCell, hierarchical, show = [], inject, html, reports = [] } = options;
  const base = outputBase(options.out);
  const extensions = [
    ...new Set(reports.flatMap((each) => OUTPUTS[each])),
    ...(html ? ['html'] : []),
    ...(inject ? ['fault.spice'] : []),
    'json',
  ];
  const files = extensions.map((extension) => `${base}.${extension}`);
  const inputs = [options.rules, ...layoutsNamed(options.layout), options.defects ?? starterFile()];
  makeWay(base, REPORTS, files, inputs);
  refuseClashes(options);

  const { deck, warnings: deckWarnings } = await openDeck(options);
  const { scheme, weighting, fab, statistics } = planned(deck, options);
  const path = findLayout(options.layout);
  const { top, cells, lambda, allowMissing } = options;
  const wanted = { instances: reports.includes('gates'), hierarchical };
  const question = [scheme, weighting.sizes, resolve(path), top, eachCell, cells, lambda, allowMissing, wanted];
  const mayReuse = reports.includes('areas') && !html;
  const kept = new KeptAreas<Areas>(SIGNATURE, mayReuse ? `${base}.areas` : undefined);
  let drawable: Drawable = {};
  const { study, notes } = await kept.get(question, async () => {
    const { study, notes, files, ...rest } = await studied(deck, scheme, weighting, path, wanted, options);
    drawable = rest;
    return { areas: { study, notes }, files };
  });
  refuseOverwrite(files, [...deck.sources.map((source) => source.path), ...kept.files]);

  const withAreas = !!options.sizes || show.length > 0 || !!html;
  const { body, numbers } = bodyOf(study, scheme, weighting, { ...options, withAreas });
  const warnings = [...deckWarnings, ...notes, ...weighting.warnings, ...warningsOf(study, eachCell)];
  const head = {
    format: SIGNATURE,
    version: FORMAT_VERSION,
    deck: deck.name,
    statistics,
    largest: scheme.largest,
  } as const;
  const report: FaultReport = { ...head, warnings, ...body };
  const gates = study.instances && new Gates(report.top, report.circuit, study.instances);
  if (gates) for (const fault of report.faults) fault.scope = gates.scopeOf(fault);
  const shown = show.map((id) => ({ ...faultNamed(eachCell ? listsOf(report) : [report], id) }));

  const contents = new Map(
    linesOf(report, fab, gates, study, inject).map(([key, lines]): [string, Content] => [
      key,
      (to) => streamed(lines())(to),
    ]),
  );
  contents.set('areas', kept.content());
  if (html && drawable.analysis && drawable.design) {
    const drawn = shown.length > 0 ? shown : report.faults.slice(0, FAULTS_DRAWN);
    const own = drawn.map(({ id }) => numbers[report.faults.findIndex((fault) => fault.id === id)]);
    const regions = regionsOf(drawable.analysis, scheme, weighting, drawn, own);
    contents.set('html', faultPage(deck, drawable.design, basename(path), report, drawn, regions));
  }
  if (withAreas && !options.sizes)
    for (const { faults } of listsOf(report)) for (const fault of faults) fault.areas = undefined;
  options.signal?.throwIfAborted();
  const fresh = extensions.filter((extension) => kept.measured || extension !== 'areas');
  writeTogether(
    fresh.map((extension) => ({ path: `${base}.${extension}`, content: contents.get(extension) as Content })),
  );
  return { report, shown, files, measured: kept.measured };
}

function refuseClashes({
  eachCell,
  cells,
  top,
  hierarchical,
  inject,
  html,
  reports = [],
  sizes,
  steps,
  largest,
}: FaultOptions): void {
  if (cells && !eachCell) throw new InputError('--cells needs --each-cell');
  const single = reports.find((each) => ['sim', 'gates'].includes(each));
  const clash = [
    top && '--top',
    hierarchical && '--hierarchical',
    inject && '--inject',
    html && '--html',
    single && `--reports ${single}`,
  ].find(Boolean);
  if (eachCell && clash) throw new InputError(`--each-cell cannot go with ${clash}`);
  if (sizes && steps) throw new InputError('--sizes cannot go with --steps');
  const beyond = sizes?.find((size) => size > (largest ?? Infinity));
  if (beyond) throw new InputError(`the size ${beyond} is above --largest, ${largest}`);
}

async function studied(
  deck: Deck,
  scheme: Scheme,
  { sizes }: Weighting,
  path: string,
  wanted: Parameters<typeof studyOne>[2],
  options: FaultOptions,
): Promise<Areas & Drawable & { files: string[] }> {
  const layout = readLayers(path, layersOf(scheme.recipe), options.lambda);
  const notes = idlePatterns(scheme.recipe.plan, [layout]);
  const files = [path, ...(layout.includes ?? [])];
  const { jobs, panelX, panelY, memory, scratchDirectory, onProgress, signal, cells: patterns = ['*'] } = options;
  const brief = { deck, scheme, sizes, engine: { jobs, panelX, panelY, memory, scratchDirectory, onProgress, signal } };
  const designOf = (name?: string): Design => ({ layout, top: topCell(layout, name, options.allowMissing) });
  if (!options.eachCell) {
    const design = designOf(options.top);
    return { ...(await studyOne(brief, design, wanted)), files, notes, design };
  }
  const names = layout.cells.flatMap(({ name, defined }) => (defined ? name : [])).sort();
  const idle = patterns.find((pattern) => !names.some((name) => matchesWildcard(name, pattern)));
  if (idle !== undefined) throw new InputError(`no cell of ${path} matches ${idle}`);
  const chosen = names.filter((name) => patterns.some((pattern) => matchesWildcard(name, pattern)));
  const designs = chosen.map(designOf);
  const study = await studyEach(brief, designs);
  if (study.measurements.some(({ circuit }) => circuit.nets.length > 0)) return { study, files, notes };
  throw new InputError(`no cell of ${path} has a shape on a conductor of the deck`);
}

function warningsOf({ measurements, instances }: Study, named?: boolean): string[] {
  const warnings = measurements.flatMap(({ circuit }) =>
    circuit.warnings.map(({ message }) => (named ? `${circuit.top}: ${message}` : message)),
  );
  if (instances?.length === 0) warnings.push('the design places no cell that has labels, so it has no gates');
  return warnings;
}
