/** How a deck's inputs and a layout's layers fit together. A mistyped layer number passes every rule, and shows only here. */
import { resolve } from 'node:path';
import { distance } from 'fastest-levenshtein';
import type { Design } from '../engine/result.js';
import { bottomUp } from '../layout/hierarchy.js';
import type { Cell } from '../layout/model.js';
import { layersNamed, namesLayer } from '../rules/bind.js';
import { type Deck, layerText } from '../rules/deck.js';
import type { Input, LayerSpec } from '../rules/plan.js';
import { builtInFolder } from '../rules/sources.js';
import { naturalOrder } from '../support/order.js';
import type { Report } from './report.js';
import { counted } from './words.js';

const NOTHING_READ = 'every layer that the checks read is empty. The log lists the layers that the deck does not read.';
const MOST_NAMED = 5;

export interface LayerUse {
  /** The names of the inputs that have no shape or text under the top cell. */
  emptyInputs: string[];
  /** The layers in the first layout's file that are no input. */
  unreadLayers: string[];
}

export function layerUseOf(inputs: Input[], design: Design, second?: Design): LayerUse {
  const drawn = (second ? [design, second] : [design]).map(({ layout, top }) => ({
    layout,
    layers: new Set(bottomUp(layout, top).flatMap((cell) => layersIn(layout.cells[cell]))),
  }));
  const isDrawn = (specs: LayerSpec[]): boolean =>
    drawn.some(({ layout, layers }, index) => layersNamed(specs, layout, index === 1).some((each) => layers.has(each)));
  const specs = inputs.flatMap(({ layers }) => layers).filter((spec) => !spec.second);
  return {
    emptyInputs: inputs.filter(({ layers }) => !isDrawn(layers)).map(({ name }) => name),
    unreadLayers: design.layout.layers
      .filter((id) => !specs.some((spec) => namesLayer(spec, id)))
      .map(({ layer, datatype, name = '' }) => layerText(layer < 0 ? { name } : { layer, datatype }))
      .sort(naturalOrder),
  };
}

/** A built-in deck reads every layer of its process, of which a chip uses some, so its inputs are not suspected. */
export function layerWarnings(deck: Deck, { rules }: Report, { emptyInputs, unreadLayers }: LayerUse): string[] {
  const read = new Set(rules.flatMap(({ inputs }) => inputs.map(({ name }) => name)));
  const empty = emptyInputs.filter((name) => read.has(name));
  if (read.size > 0 && empty.length === read.size) return [NOTHING_READ];
  const suspects = deck.layers.filter(
    ({ name, file }) => empty.includes(name) && !resolve(file).startsWith(builtInFolder()),
  );
  if (suspects.length === 0 || unreadLayers.length === 0) return [];
  const written = suspects.flatMap(({ numbers }) => numbers.map(layerText));
  const unlike = (layer: string): number => Math.min(...written.map((text) => distance(text, layer)));
  const likeliest = [...unreadLayers].sort((a, b) => unlike(a) - unlike(b));
  const names = suspects.map(({ name, numbers }) => `${name} (${numbers.map(layerText).join(' + ')})`);
  return [`the layout has nothing on ${some(names)}, and has layers that the deck does not read: ${some(likeliest)}`];
}

/** A warning if `--allow-missing` has let any cell be absent. */
export function missingCells(designs: Design[]): string[] {
  const names = designs.flatMap(({ layout, top }) =>
    bottomUp(layout, top).flatMap((index) => (layout.cells[index].defined ? [] : layout.cells[index].name)),
  );
  return names.length > 0 ? [`${counted(names.length, 'missing cell')} taken as empty: ${names.join(', ')}`] : [];
}

function some(names: string[]): string {
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  return names.slice(0, MOST_NAMED).join(', ') + more;
}

function layersIn({ shapes, texts }: Cell): number[] {
  return [...shapes.keys(), ...new Set(texts.map(({ layer }) => layer))];
}
