/** The top cell's texts, the names that they give to nets, and the opens and shorts that they show. */

import type { Design } from '../engine/result.js';
import { groupedBy } from '../report/report.js';
import { printable } from '../report/words.js';
import { layersNamed } from '../rules/bind.js';
import { byText, rounded, type Warning } from './circuit.js';
import type { Recipe } from './recipe.js';
import type { Spot } from './trace.js';

interface Label {
  text: string;
  /** For messages. */
  where: string;
  /** One for each LABEL statement that takes the text. The first that has a polygon there wins. */
  spots: Spot[];
}

export interface PlacedLabel extends Label {
  /** -1 if it lies on nothing. */
  polygon: number;
}

const PLACES_SHOWN = 4;

/** In order of text and position. */
export function labelsOf({ labels }: Recipe, { layout, top }: Design): Label[] {
  const taken = labels.map(({ texts }) => layersNamed(texts, layout, false));
  return layout.cells[top].texts
    .toSorted((a, b) => byText(a.text, b.text) || a.x - b.x || a.y - b.y)
    .map(({ text, x, y, layer }) => ({
      text: text.trim(),
      where: `(${rounded(x * layout.unit, 4)}, ${rounded(y * layout.unit, 4)})`,
      spots: labels.filter((_, i) => taken[i].includes(layer)).map((rule) => ({ x, y, layer: rule.layer })),
    }))
    .filter(({ text, spots }) => text !== '' && spots.length > 0);
}

/** `polygonAt` answers the spots of all the labels in turn. */
export function placed(labels: Label[], polygonAt: number[]): PlacedLabel[] {
  let next = 0;
  return labels.map((label) => {
    const found = label.spots.map(() => polygonAt[next++]);
    return { ...label, polygon: found.find((polygon) => polygon >= 0) ?? -1 };
  });
}

/** Without what ends a word, starts a comment or makes an expression in some SPICE. */
export function spiceName(text: string): string {
  return text.replace(/[^\w.<>[\]/:!#|@+-]/g, '_');
}

export function nameNets(
  labels: PlacedLabel[],
  netOf: Int32Array,
  count: number,
): { names: string[]; texts: string[][]; warnings: Warning[] } {
  const warnings: Warning[] = [];
  const warn = (kind: Warning['kind'], message: string): number => warnings.push({ kind, message: printable(message) });
  const listed = <Key>(groups: Map<Key, Label[]>, show: (label: Label) => string): string =>
    [...groups.values()]
      .slice(0, PLACES_SHOWN)
      .map(([first]) => show(first))
      .join(', ') + (groups.size > PLACES_SHOWN ? ', ...' : '');
  const netUnder = ({ polygon }: PlacedLabel): number => netOf[polygon];
  const landed = labels.filter(({ polygon }) => polygon >= 0);

  for (const [text, same] of groupedBy(landed, (label) => label.text)) {
    const nets = groupedBy(same, netUnder);
    if (nets.size > 1)
      warn('open', `the label ${text} is on ${nets.size} nets, at ${listed(nets, ({ where }) => where)}`);
  }
  const texts = Array.from({ length: count }, (): string[] => []);
  for (const [net, same] of groupedBy(landed, netUnder)) {
    const words = groupedBy(same, ({ text }) => text);
    texts[net] = [...words.keys()];
    if (words.size === 1) continue;
    warn('short', `one net has ${words.size} labels: ${listed(words, ({ text, where }) => `${text} at ${where}`)}`);
  }
  for (const { text, where, polygon } of labels) {
    if (polygon < 0) warn('stray-label', `the label ${text} at ${where} is on no shape of its layer`);
  }
  return { names: uniqueNames(texts), texts, warnings };
}

/** Every label is served before any made-up name, which might otherwise take its spelling. */
function uniqueNames(texts: string[][]): string[] {
  // Node 0 is SPICE's ground.
  const taken = new Set(['0']);
  const claim = (name: string): string | undefined =>
    taken.has(name.toLowerCase()) ? undefined : taken.add(name.toLowerCase()) && name;
  const tries = new Map<string, number>();
  return texts
    .map(([text]) => (text === undefined ? undefined : claim(spiceName(text))))
    .map((claimed, net) => {
      const base = spiceName(texts[net][0] ?? `n${net}`);
      let name = claimed ?? claim(base);
      while (name === undefined) {
        tries.set(base, (tries.get(base) ?? 1) + 1);
        name = claim(`${base}#${tries.get(base)}`);
      }
      return name;
    });
}
