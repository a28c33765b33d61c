/** Finds and reads what a run checks: the deck and the layouts. */

import type { Design } from '../engine/result.js';
import { namesLayer } from '../engine/scene/sources.js';
import { matchesWildcard, topCell } from '../layout/hierarchy.js';
import type { Layout } from '../layout/model.js';
import { readLayout, refuseIdleLambda } from '../layout/read.js';
import { SECOND_LAYOUT } from '../rules/bind.js';
import { IN_OPTIONAL_SET } from '../rules/choose.js';
import type { Deck } from '../rules/deck.js';
import { lintDeck } from '../rules/lint.js';
import { findDeck } from '../rules/load.js';
import type { LayerSpec, Output, Plan } from '../rules/plan.js';
import { planOf } from '../rules/plan-of.js';
import { InputError } from '../support/errors.js';
import { isFile } from '../support/files.js';
import { findFile } from '../support/text.js';
import { idlePatterns, openDeck } from './deck-source.js';
import { type Baseline, readBaseline } from './gate/baseline.js';
import { readWaivers, type Waiver } from './gate/waiver-file.js';
import { withTop } from './instances.js';
import type { RunReport, SourceOptions } from './options.js';
import { isOurs } from './paths.js';

export interface Sources {
  deck: Deck;
  plan: Plan;
  design: Design;
  /** The cells to check each by itself. The design's top cell is then one that places them all. */
  cells?: number[];
  waivers: Waiver[];
  baseline?: Baseline;
  second?: Design;
  inputs: RunReport['inputs'];
  /** Every file that was read. */
  files: string[];
  /** The compiler's, and what in the deck fits no option or cell. */
  warnings: string[];
}

/** Ends the reason for leaving out an optional set that the run turned down by name. */
export const DECLINED = ', which --do declines';

const EXTENSIONS = ['gds', 'gds.gz', 'gds2', 'gdsii', 'sf', 'oas', 'oas.gz', 'oasis', 'cif', 'mag'];

/** The files that a layout's name may mean. As in ICED, the extension can be left out. */
export function layoutsNamed(name: string): string[] {
  const having = (paths: string[]): string[] => paths.flatMap((path) => findFile(path) ?? []).filter(isFile);
  const exact = having([name]);
  if (exact.length > 0) return exact;
  // A run's own command file often has the name of its layout.
  const commands = having([`${name}.cmd`]).filter((path) => !isOurs(path));
  const found = [...having(EXTENSIONS.map((extension) => `${name}.${extension}`)), ...commands];
  return found.length > 0 ? found : having([`${name}.pok`]);
}

export function findLayout(name: string): string {
  const found = layoutsNamed(name);
  if (found.length > 1) throw new InputError(`the layout ${name} could be ${found.join(' or ')}: give its extension`);
  return found[0] ?? name;
}

export async function readSources(options: SourceOptions): Promise<Sources> {
  const { secondCell } = options;
  const rules = findDeck(options.rules);
  const { deck: loaded, warnings } = await openDeck({ ...options, rules });
  const deck = options.lint ? lintDeck(loaded) : loaded;
  const planOptions = { ...options, secondLayout: secondCell !== undefined };
  let plan = planOf(deck, planOptions);
  plan.outputs = plan.outputs.map((output) => declined(output, deck, options.do ?? []));
  if (plan.outputs.every(({ skipped }) => skipped !== undefined)) {
    const [first] = plan.outputs;
    throw new InputError(
      `${rules} would check nothing: ${first ? `${first.name}: ${first.skipped}` : 'it has no outputs'}`,
    );
  }
  const specs = plan.inputs.flatMap(({ layers }) => layers);
  const files = [rules, ...deck.sources.map(({ path }) => path)];
  const waivers = (options.waivers ?? []).flatMap(readWaivers);
  const placed = options.eachCell && waivers.find(({ cell }) => cell === undefined);
  if (placed) throw new InputError(`${placed.file}:${placed.line}: with --each-cell, a waiver must name its cell`);
  const baseline = options.baseline === undefined ? undefined : readBaseline(options.baseline);
  let cells: number[] | undefined;

  const read = (path: string, top: string | undefined, second: boolean): Design => {
    const wanted = specs.filter((spec) => (spec.second ?? false) === second);
    const layout = readLayout(path, {
      keep: (id) => wanted.some((spec) => namesLayer(spec, id)),
      lambda: options.lambda,
      only: top,
    });
    files.push(path, ...(layout.includes ?? []));
    if (!options.eachCell) return { layout, top: topCell(layout, top, options.allowMissing) };
    cells = cellsMatching(layout, options.cells ?? ['*']);
    const all = withTop(layout, Int32Array.from(cells.flatMap((cell) => [cell, 0, 0, 0]))).layout;
    return { layout: all, top: topCell(all, '', options.allowMissing) };
  };
  if (secondCell !== undefined && !specs.some(({ second }) => second)) {
    throw new InputError('there is a second layout, but the deck has no input layer from 1000 up to read it with');
  }
  const { lambda, allowMissing } = options;
  const layouts = { layout: findLayout(options.layout), second: secondCell && findLayout(secondCell) };
  const inputs = { rules, ...layouts, lambda, allowMissing, waivers: options.waivers, baseline: options.baseline };
  const design = read(inputs.layout, options.top, false);
  const second = inputs.second === undefined ? undefined : read(inputs.second, options.secondTop ?? options.top, true);
  if (!second && !options.allowEmpty) refuseHalfComparison(specs, design.layout);
  const all = [design.layout, second?.layout ?? []].flat();
  refuseIdleLambda(lambda, all);
  warnings.push(...idlePatterns(plan, all));
  if (options.lint) plan = planOf(lintDeck(loaded, design.layout), planOptions);
  return { deck, plan, design, cells, second, waivers, baseline, inputs, files, warnings };
}

/** A deck that reads both 68 and 1068 compares two layouts. With one, `old AND NOT new` would pass unchecked. */
function refuseHalfComparison(specs: LayerSpec[], layout: Layout): void {
  const numbers = specs.flatMap((spec) => ('layer' in spec ? spec.layer : []));
  const twin = numbers.find((number) => numbers.includes(number - SECOND_LAYOUT));
  if (twin === undefined || layout.layers.some(({ layer }) => layer >= SECOND_LAYOUT)) return;
  throw new InputError(`the deck's layer ${twin} is in no layout. Name the second layout with --second-cell.`);
}

/** To turn an optional set down by name is no more partial than to leave it off. */
function declined(output: Output, deck: Deck, choices: string[]): Output {
  const items = choices.flatMap((choice) => choice.toUpperCase().split(/[\s,()]+/));
  const set = deck.sets.find(
    ({ name, optional }) =>
      optional && items.includes(`-${name.toUpperCase()}`) && deck.rules[output.rule - 1]?.sets.includes(name),
  );
  return set && output.skipped !== undefined
    ? { ...output, skipped: `${IN_OPTIONAL_SET} ${set.name}${DECLINED}` }
    : output;
}

function cellsMatching({ cells }: Layout, patterns: string[]): number[] {
  const found = patterns.flatMap((pattern) => {
    const matching = [...cells.keys()].filter(
      (cell) => cells[cell].defined && matchesWildcard(cells[cell].name, pattern),
    );
    if (matching.length === 0) throw new InputError(`no cell of the layout matches ${pattern}`);
    return matching;
  });
  return [...new Set(found)].sort((a, b) => (cells[a].name < cells[b].name ? -1 : 1));
}
