/** Loads the deck of a command, and finds what in it does not fit the options or the layout. */
import { matchesPattern } from '../engine/scene/sources.js';
import type { Layout } from '../layout/model.js';
import type { Deck } from '../rules/deck.js';
import { type LoadOptions, loadDeck } from '../rules/load.js';
import type { Plan } from '../rules/plan.js';

interface DeckOptions extends Pick<LoadOptions, 'defines' | 'noRul'> {
  rules: string;
  layers?: readonly (string | number)[];
}

export async function openDeck({
  rules,
  defines,
  noRul,
  layers = [],
}: DeckOptions): Promise<{ deck: Deck; warnings: string[] }> {
  const warnings: string[] = [];
  const deck = await loadDeck(rules, {
    defines,
    noRul,
    onWarning: ({ file, line, message }) => warnings.push(`${file}${line > 0 ? `:${line}` : ''}: ${message}`),
  });
  const specs = deck.layers.flatMap(({ numbers }) => numbers);
  const idle = layers.flatMap((layer, at) =>
    specs.some((spec) => 'layer' in spec && spec.layer === -at - 1) ? [] : `${layer} (%${at + 1})`,
  );
  if (idle.length > 0) warnings.push(`--layers gives layers that the deck has no %n for: ${idle.join(', ')}`);
  return { deck, warnings };
}

/** A mistyped cell name leaves its layer empty, and every rule on that layer then passes. */
export function idlePatterns({ steps }: Plan, layouts: Layout[]): string[] {
  const patterns = steps.flatMap((step) => {
    const { own = [], notOwn = [], under = [] } = ('cells' in step && step.cells) || {};
    return [own, notOwn, under].flat();
  });
  return [...new Set(patterns)]
    .filter((pattern) => !layouts.some(({ cells }) => cells.some(({ name }) => matchesPattern(name, pattern, true))))
    .map((pattern) => `no cell of the layout matches the deck's pattern ${pattern}`);
}
