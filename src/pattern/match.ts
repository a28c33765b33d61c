import { bottomUp, topCell } from '../layout/hierarchy.js';
import { layerLabel } from '../layout/layer-map.js';
import { readLayout, refuseIdleLambda } from '../layout/read.js';
import { makeWay, type Reports } from '../report/make-way.js';
import { SIGNATURES } from '../report/signatures.js';
import { findLayout, layoutsNamed } from '../report/sources.js';
import { layerSpecOf, layersNamed, namesLayer } from '../rules/bind.js';
import { layerText } from '../rules/deck.js';
import { patternsIn, type ReadPattern } from '../rules/library/pattern-file.js';
import type { LayerSpec } from '../rules/plan.js';
import type { Box } from '../support/box.js';
import { InputError } from '../support/errors.js';
import { outputBase, writeWhole } from '../support/files.js';
import { arrayLines, openObject, streamed } from '../support/lines.js';
import { featureDeck } from './rules.js';
import { findPatterns, type Match, type SearchOptions } from './search.js';

export type { Match };

export const REPORTS: Reports = { maker: 'match', extensions: ['json'] };
const FORMAT_VERSION = 1;

/** Layers are written `68/20`, `68` or as a name. Lengths are in micrometres. */
export interface MatchOptions extends SearchOptions {
  layout: string;
  /** Layout files. Each of their top cells is a pattern. */
  patterns: string[];
  /** The path of the output file, without an extension. */
  out: string;
  /** The layers that must all match. `68/20=1/0` says that the pattern has the layout's 68/20 on 1/0. */
  layers: string[];
  /** The cells of the pattern files to take, with `*` wild. */
  cells?: string[];
  /** A marker layer of the pattern files, or a box in their coordinates. */
  patternWindow?: string | Box;
  /** The layer of the pattern files that marks what does not matter. */
  ignore?: string;
  top?: string;
  allowMissing?: string[];
  lambda?: number;
}

export interface MatchReport {
  top: string;
  /** `orientations` is how many of the eight differ. */
  patterns: { name: string; orientations: number; count: number }[];
  matches: Match[];
  /** The patterns' features, as a deck. */
  rules: string;
}

function specOf(text: string): LayerSpec {
  const spec = layerSpecOf(text.trim());
  if (!spec) throw new InputError(`"${text}" is not a layer such as 68 or 68/20`);
  return spec;
}

/** Throws InputError for a fault in what it was given. The last search's file is removed first. */
export async function match(options: MatchOptions): Promise<MatchReport> {
  const {
    layout: name,
    patterns: names,
    out,
    layers: given,
    cells,
    patternWindow: window,
    ignore,
    top: topName,
    lambda,
    allowMissing,
    ...search
  } = options;
  const json = `${outputBase(out)}.json`;
  makeWay(out, REPORTS, [json], [name, ...names].flatMap(layoutsNamed));
  if (given.length === 0) throw new InputError('name the layer to match, as in --layer 68/20');
  const pairs = given.map((text) => text.split(/=(.*)/, 2).map(specOf));
  const layers = pairs.map(([spec]) => spec);
  const choice = {
    layers: pairs.map(([spec, own = spec]) => [own]),
    cells,
    window: typeof window === 'string' ? specOf(window) : window,
    ignore: ignore === undefined ? undefined : specOf(ignore),
  };
  const clips = names.map(findLayout).map((path) => ({ path, clip: readLayout(path, { lambda }) }));
  const read = withOwnNames(clips.map(({ path, clip }) => ({ path, found: patternsIn(clip, path, choice) })));

  const path = findLayout(name);
  const layout = readLayout(path, { lambda, keep: (id) => layers.some((spec) => namesLayer(spec, id)) });
  refuseIdleLambda(lambda, [layout, ...clips.map(({ clip }) => clip)]);
  const top = topCell(layout, topName, allowMissing);
  const drawn = layersNamed(layers, layout, false);
  if (
    !search.allowEmpty &&
    !bottomUp(layout, top).some((at) => drawn.some((each) => layout.cells[at].shapes.has(each)))
  ) {
    const [wanted, present] = [layers.map(layerText).join(' or '), layout.layers.map(layerLabel).join(', ')];
    throw new InputError(
      `${path} has nothing on layer ${wanted} in cell ${layout.cells[top].name}. Its layers are: ${present || 'none'}`,
    );
  }

  const patterns = read.map(({ pattern }) => pattern);
  const matches = await findPatterns({ layout, top }, layers, patterns, search);
  const counts = new Map<string, number>();
  for (const { pattern } of matches) counts.set(pattern, (counts.get(pattern) ?? 0) + 1);
  const summary = {
    top: layout.cells[top].name,
    patterns: patterns.map((each) => ({
      name: each.name,
      orientations: each.orientations.length,
      count: counts.get(each.name) ?? 0,
    })),
  };
  const head = { format: SIGNATURES.match, version: FORMAT_VERSION, layers: layers.map(layerText), ...summary };
  writeWhole(json, streamed(jsonLines(head, matches)));
  return { ...summary, matches, rules: featureDeck(layers, read) };
}

function* jsonLines(head: object, matches: Match[]): Generator<string> {
  yield openObject(head);
  yield* arrayLines('matches', matches, '');
  yield '}';
}

/** Clips that one tool saved often have the same cell name, so such patterns are told apart by their files. */
function withOwnNames(files: { path: string; found: ReadPattern[] }[]): ReadPattern[] {
  const distinct = [...new Map(files.map((file) => [file.path, file])).values()];
  const names = distinct.flatMap(({ found }) => found.map(({ pattern }) => pattern.name));
  return distinct.flatMap(({ path, found }) =>
    found.map(({ pattern, ...rest }) => {
      const isShared = names.indexOf(pattern.name) !== names.lastIndexOf(pattern.name);
      return { ...rest, pattern: isShared ? { ...pattern, name: `${path}:${pattern.name}` } : pattern };
    }),
  );
}
