/** A whole extraction, from file names to files: what `drc extract` does. */
import { topCell } from '../layout/hierarchy.js';
import { idlePatterns, openDeck } from '../report/deck-source.js';
import { makeWay, type Reports } from '../report/make-way.js';
import type { SourceOptions } from '../report/options.js';
import { findLayout, layoutsNamed } from '../report/sources.js';
import { InputError } from '../support/errors.js';
import { outputBase, writeTogether } from '../support/files.js';
import { streamed } from '../support/lines.js';
import { attributesOf } from './attributes.js';
import { type CircuitOptions, extractCircuit } from './extract.js';
import { attributeLines, jsonLines, type Results, simLines, spiceLines } from './formats.js';
import { netlistAttributes } from './neighbourhood.js';
import { layersOf, readLayers } from './read.js';
import { recipeOf } from './recipe.js';
import { readVerilog } from './verilog.js';

export interface ExtractOptions
  extends CircuitOptions,
    Pick<SourceOptions, 'rules' | 'layout' | 'top' | 'defines' | 'noRul' | 'lambda' | 'allowMissing'> {
  /** The path of the output files, without an extension. */
  out: string;
  /** A structural Verilog file of the same design, and its top module if it has several. */
  netlist?: string;
  netlistTop?: string;
}

export interface Extracted extends Results {
  files: string[];
  /** The compiler's warnings, and what the deck cannot tell. */
  notes: string[];
}

export const REPORTS: Reports = { maker: 'extract', extensions: ['spice', 'sim', 'attributes.csv', 'json'] };

/** Throws InputError for a fault in what it was given. The last extraction's files are removed first. */
export async function extract(options: ExtractOptions): Promise<Extracted> {
  const base = outputBase(options.out);
  const files = REPORTS.extensions.map((extension) => `${base}.${extension}`);
  makeWay(base, REPORTS, files, [options.rules, ...layoutsNamed(options.layout), options.netlist ?? []].flat());
  if (options.netlistTop !== undefined && options.netlist === undefined) {
    throw new InputError('--netlist-top needs --netlist');
  }

  const { deck, warnings: notes } = await openDeck(options);
  const recipe = recipeOf(deck, { layers: options.layers, gauges: false });
  if (recipe.devices.length === 0)
    notes.push(`the deck ${deck.name} has no DEVICE statement, so only nets are extracted`);
  const gates = options.netlist === undefined ? undefined : readVerilog(options.netlist, options.netlistTop);
  const layout = readLayers(findLayout(options.layout), layersOf(recipe), options.lambda);
  notes.push(...idlePatterns(recipe.plan, [layout]));

  const top = topCell(layout, options.top, options.allowMissing);
  const extraction = await extractCircuit(deck, { layout, top }, options);
  const { circuit } = extraction;
  const attributes = attributesOf(extraction);
  const results = { circuit, attributes, netlist: gates && netlistAttributes(gates, { area: attributes.die.area }) };
  const contents = [spiceLines(circuit), simLines(circuit), attributeLines(results), jsonLines(results)];
  options.signal?.throwIfAborted();
  writeTogether(files.map((path, i) => ({ path, content: streamed(contents[i]) })));
  return { ...results, files, notes };
}
