/** The .rlo listing: what the compiler made of a deck. */
import { naturalOrder } from '../support/order.js';
import { VERSION } from '../support/package.js';
import { ancestry, type Deck, layerText } from './deck.js';
import { type Diagnostic, formatDiagnostic } from './diagnostics.js';
import type { Ref } from './plan.js';
import { tracePlan } from './plan-of.js';
import { schedule } from './schedule.js';
import { isJoined, netLayers, operands, usesNets } from './steps.js';

/** Rows of cells as indented, aligned lines. */
export function columns(rows: string[][]): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [index, cell] of row.entries()) widths[index] = Math.max(widths[index] ?? 0, cell.length);
  }
  return rows.map((row) => `  ${row.map((cell, index) => cell.padEnd(widths[index])).join('  ')}`.trimEnd());
}

/** A heading and its rows after a blank line, or nothing if there are no rows. */
export function section(heading: string, rows: string[][]): string[] {
  return rows.length > 0 ? ['', heading, ...columns(rows)] : [];
}

/** The layers that can be on one net, group by group. */
function connectionGroups(deck: Deck): string[][] {
  const { connections, stamps } = deck.nets;
  let groups: Set<Ref>[] = [];
  for (const refs of [...connections, ...stamps].map((link) => Object.values(link))) {
    const joined = groups.filter((group) => refs.some((ref) => group.has(ref)));
    groups = [
      ...groups.filter((group) => !joined.includes(group)),
      new Set([...joined.flatMap((group) => [...group]), ...refs]),
    ];
  }
  return groups.map((group) =>
    deck.layers.filter(({ ref }) => ref !== undefined && group.has(ref)).map(({ name }) => name),
  );
}

/** Each rule's pass, and each layer's reach, for a run of every rule. */
function timetable(deck: Deck): {
  passOf: (ref: Ref) => number | undefined;
  reachOf: (ref: Ref) => number | undefined;
} {
  // Layer numbers do not change the schedule, so any will do for %n.
  const specs = [...deck.inputs.flatMap((input) => input.layers), ...deck.outputs];
  const layers: number[] = [];
  for (const spec of specs) if ('layer' in spec && spec.layer < 0) layers[-spec.layer - 1] = 2 ** 30 - spec.layer;
  const { plan, stepOf } = tracePlan({ ...deck, sets: [] }, { layers });
  const passes = schedule(plan, () => false);
  const firstPass: number[] = [];
  const nets = netLayers(plan.nets);
  for (const step of plan.steps) {
    const needs = [...operands(step), ...(usesNets(step) ? nets : [])];
    firstPass.push(Math.max(0, ...needs.map((ref) => firstPass[ref] + (isJoined(plan.steps[ref]) ? 1 : 0))));
  }
  return {
    passOf: (ref) => firstPass[stepOf(ref) ?? -1],
    reachOf(ref) {
      const borders = passes.flatMap((pass) => pass.borders.get(stepOf(ref) ?? -1) ?? []);
      return borders.length > 0 ? Math.max(...borders) : undefined;
    },
  };
}

function deckSections(deck: Deck): string[] {
  const { passOf, reachOf } = timetable(deck);
  const live = ancestry(deck.steps, [...deck.outputs.flatMap((output) => output.parts), ...netLayers(deck.nets)]);
  const layers = deck.layers.map(({ name, role, numbers, line, ref }) => {
    const reach = ref === undefined ? undefined : reachOf(ref);
    return [
      name,
      role,
      numbers.map(layerText).join(' + '),
      `${line}`,
      reach === undefined ? '' : `${Number(reach.toFixed(4))}`,
    ];
  });
  const headed = new Map<string, string[][]>();
  for (const { number, text, file, line, sets, results } of deck.rules) {
    const passes = results.flatMap((ref) => passOf(ref) ?? []);
    const unscheduled = results.some((ref) => live.has(ref))
      ? 'Rules that are part of others'
      : 'Rules dropped as unused';
    const pass = passes.length > 0 ? `Pass ${Math.max(...passes) + 1}` : unscheduled;
    const heading = results.length === 0 ? 'Connections' : pass;
    const place = [file === deck.sources[0].path ? `line ${line}` : `${file}:${line}`, ...sets].join(', ');
    headed.set(heading, [...(headed.get(heading) ?? []), [`${number}.`, `${text}  (${place})`]]);
  }
  const groups = connectionGroups(deck);
  const unconnected = deck.layers.filter(
    ({ name, role }) => role !== 'OUTPUT' && !groups.some((group) => group.includes(name)),
  );
  const connections = [
    ...groups.map((group, index) => [`Group ${index + 1}:`, group.join(' ')]),
    ...(groups.length > 0 && unconnected.length > 0
      ? [['Unconnected layers:', unconnected.map(({ name }) => name).join(' ')]]
      : []),
  ];
  return [
    ...section('Layers', [['name', 'type', 'number', 'line', 'reach in µm, for Manhattan sides'], ...layers]),
    ...section(
      'Options',
      deck.options.map(({ name, value }) => [name, value]),
    ),
    ...section(
      'Constants',
      deck.constants.map(({ name, value }) => [name, `${value}`]),
    ),
    ...[...headed.keys()].sort(naturalOrder).flatMap((heading) => section(heading, headed.get(heading) ?? [])),
    ...section(
      'Outputs',
      deck.outputs.map((output) => [
        output.name,
        `layer ${layerText(output)}`,
        output.error ? 'error' : '',
        output.skipped ?? `rule ${output.rule}`,
      ]),
    ),
    ...section('Connection groups', connections),
    ...section(
      'Not checked',
      deck.unchecked.map(({ id, reason }) => [id, reason]),
    ),
  ];
}

/** Ends in "Done" only if the deck compiled. `source` is the text of the rules file. */
export function listing(path: string, source: string, diagnostics: Diagnostic[], deck?: Deck): string {
  const echo = source
    .trimEnd()
    .split('\n')
    .map((line, index) => `${String(index + 1).padStart(5)}  ${line}`.trimEnd());
  return [
    `Floe ${VERSION} rules listing of ${path}`,
    '',
    ...echo,
    ...diagnostics.flatMap((diagnostic) => [
      '',
      `**${diagnostic.severity.toUpperCase()} ${formatDiagnostic(diagnostic)}`,
    ]),
    ...(deck ? [...deckSections(deck), '', 'Done'] : ['', 'Not compiled']),
    '',
  ].join('\n');
}
