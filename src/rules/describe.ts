/** What `drc rules` shows: the built-in decks, or what one deck offers. */
import { join } from 'node:path';
import type { CompileOptions } from './compile.js';
import type { Deck, DeckOption, RuleSet } from './deck.js';
import { columns, section } from './listing.js';
import { loadDeck } from './load.js';
import { builtInDecks, builtInFolder } from './sources.js';

interface DeckSummary {
  version: 1;
  name: string;
  title?: string;
  options: DeckOption[];
  sets: (RuleSet & { rules: number })[];
  rules: {
    name: string;
    number: number;
    description?: string;
    text: string;
    sets: string[];
    error: boolean;
    skipped?: string;
  }[];
  unchecked: Deck['unchecked'];
}

export function summaryOf(deck: Deck): DeckSummary {
  const rules = deck.outputs.map(({ name, rule, description, text, error, skipped }) => ({
    name,
    number: rule,
    description,
    text,
    sets: deck.rules[rule - 1]?.sets ?? [],
    error,
    skipped,
  }));
  const sets = deck.sets.map((set) => ({ ...set, rules: rules.filter((rule) => rule.sets.includes(set.name)).length }));
  return {
    version: 1,
    name: deck.name,
    title: deck.title,
    options: deck.options,
    sets,
    rules,
    unchecked: deck.unchecked,
  };
}

export async function builtInSummaries(): Promise<DeckSummary[]> {
  const decks = await Promise.all(builtInDecks().map((name) => loadDeck(join(builtInFolder(), `${name}.rul`))));
  return decks.map(summaryOf);
}

export async function deckSummary(spec: string, options: CompileOptions): Promise<DeckSummary> {
  return summaryOf(await loadDeck(spec, options));
}

export function describeDecks(decks: DeckSummary[]): string {
  const rows = decks.map(({ name, title, rules, unchecked }) => [
    name,
    `${rules.filter(({ error }) => error).length}`,
    `${unchecked.length}`,
    title ?? '',
  ]);
  return [
    ...columns([['deck', 'checks', 'not checked', ''], ...rows]),
    '',
    '"drc rules DECK" lists the rules of one.',
  ].join('\n');
}

export function describeDeck({ name, title, options, sets, rules, unchecked }: DeckSummary): string {
  const optionRows = options.map(({ name, value, allowed, description }) => [
    `${name}=${value}`,
    allowed.join(', ') || 'any number',
    description ?? '',
  ]);
  const setRows = sets.map((set) => [
    set.name,
    `${set.rules}`,
    set.optional ? `off; add with --do +${set.name}` : 'on',
    set.description ?? '',
  ]);
  const [checks, layers] = [true, false].map((wanted) =>
    rules
      .filter(({ error }) => error === wanted)
      .map(({ name, skipped, description, text, sets }) => [
        name,
        `${skipped ?? description ?? text}${sets.length > 0 ? ` [${sets.join(', ')}]` : ''}`,
      ]),
  );
  return [
    title ? `${name}: ${title}` : name,
    ...section('Options (--define NAME=VALUE)', optionRows),
    ...section('Sets, with their sizes', setRows),
    ...section(`Checks (${checks.length})`, checks),
    ...section(`Generated layers (${layers.length})`, layers),
    ...section(
      `Not checked (${unchecked.length})`,
      unchecked.map(({ id, reason }) => [id, reason]),
    ),
  ].join('\n');
}
