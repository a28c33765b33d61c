/** Reads from a deck what critical area needs: the conductors, the vias, the terminals and how they connect. */
import type { Fault, Question } from '../engine/jobs/critical/areas.js';
import type { Role } from '../engine/jobs/critical/mesh.js';
import { matchesPattern } from '../engine/scene/sources.js';
import type { BindOptions } from '../rules/bind.js';
import { NO_CIRCUIT } from '../rules/circuit.js';
import { ancestry, type Deck, type DeckStep } from '../rules/deck.js';
import { didYouMean } from '../rules/diagnostics.js';
import type { LayerSpec, Nets, Plan, Ref } from '../rules/plan.js';
import { planOf } from '../rules/plan-of.js';
import { InputError } from '../support/errors.js';
import { FAULTS } from './faults.js';

export interface StackOptions extends Pick<BindOptions, 'layers'> {
  /** The conductors and vias to analyse (`*` is wild). All of them carry nets in any case. */
  only?: string[];
  kinds?: Fault[];
  /** Further terminals: a conductor's name, or `LAYER:CONDUCTOR` for the shapes of a layer on a conductor. */
  terminals?: string[];
}

export interface Level extends Role {
  name: string;
  /** The layers of the texts that name its nets. A number without a datatype takes them all. */
  labels: LayerSpec[];
}

export interface Stack {
  /** It has an output for each level, in order. */
  plan: Plan;
  levels: Level[];
  /** By place in `levels`. */
  connections: Nets['connections'];
  questions: (Question & { layer: string })[];
}

class Levels {
  readonly refs: Ref[] = [];
  readonly levels: Level[] = [];
  readonly connections: Nets['connections'] = [];
  readonly steps: DeckStep[];

  constructor(private readonly deck: Deck) {
    this.steps = [...deck.steps];
  }

  /** The level of a layer, which is added if it is new. */
  at(ref: Ref, name = this.nameOf(ref)): number {
    if (!this.refs.includes(ref)) {
      const named = this.deck.circuit?.labels.filter(({ layer }) => layer === ref).flatMap(({ texts }) => texts) ?? [];
      const labels =
        named.length > 0 ? named : this.drawnOn(ref).map((spec) => ('layer' in spec ? { layer: spec.layer } : spec));
      this.refs.push(ref);
      this.levels.push({ name, via: false, terminal: false, labels });
    }
    return this.refs.indexOf(ref);
  }

  nameOf(ref: Ref): string {
    return this.deck.layers.find((layer) => layer.ref === ref)?.name ?? `layer_${this.refs.length + 1}`;
  }

  named(name: string): Ref {
    const ref = this.deck.layers.find((layer) => layer.name.toUpperCase() === name.toUpperCase())?.ref;
    if (ref !== undefined) return ref;
    const hint = didYouMean(
      name,
      this.deck.layers.map((layer) => layer.name),
    );
    throw new InputError(`the deck has no layer ${name}${hint ? `; ${hint}` : ''}`);
  }

  drawnOn(ref: Ref): LayerSpec[] {
    return [...ancestry(this.steps, [ref])].flatMap((each) => {
      const step = this.steps[each];
      return step.op === 'input' ? step.layers : [];
    });
  }

  connect({ a, b, by }: Nets['connections'][number]): void {
    const [first, second] = (by === a ? [b, a] : [a, b]).map((ref) => this.at(ref));
    const connection = { a: first, b: second, by: by === undefined ? undefined : this.at(by) };
    if (connection.by !== undefined && connection.by !== second) this.levels[connection.by].via = true;
    const isKnown = this.connections.some((each) => JSON.stringify(each) === JSON.stringify(connection));
    if (!isKnown && a !== b) this.connections.push(connection);
  }

  addTerminal(step: DeckStep, on: Ref, name: string): void {
    const ref = this.steps.push(step) - 1;
    Object.assign(this.levels[this.at(ref, name)], { terminal: true, labels: [] });
    this.connect({ a: on, b: ref, by: ref });
  }
}

/** With WIRE_LAYER statements, only those wires and the devices' diffusions conduct: a well is no way round an open. */
function levelsOf(deck: Deck): Levels {
  const { stack, devices, joins, labels } = deck.circuit ?? NO_CIRCUIT;
  const found = new Levels(deck);
  const wires = stack.flatMap(({ kind, layer }) => (kind === 'wire' ? [layer] : []));
  for (const ref of wires) found.at(ref);
  const diffusions = devices.map(({ ends }) => ends).filter((ref) => wires.length > 0 && !wires.includes(ref));
  const conducts = (ref: Ref): boolean => wires.length === 0 || wires.includes(ref) || diffusions.includes(ref);
  for (const each of [...deck.nets.connections, ...joins])
    if (conducts(each.a) && conducts(each.b)) found.connect(each);

  for (const ref of diffusions) found.levels[found.at(ref)].terminal = true;
  for (const { body, ends, gate = ends } of devices) {
    if (wires.includes(gate)) found.addTerminal({ op: 'copy', a: body }, gate, 'devices');
  }
  for (const { layer, texts } of labels.filter((label) => wires.includes(label.layer))) {
    const drawn = found.drawnOn(layer).map((spec) => JSON.stringify(spec));
    const pins = texts.filter((spec) => !drawn.includes(JSON.stringify(spec)));
    if (pins.length > 0) found.addTerminal({ op: 'input', layers: pins, cells: { own: '@MAIN' } }, layer, 'pins');
  }
  // A deck may connect by a part of a via layer.
  found.levels.forEach((level, place) => {
    const from = ancestry(
      deck.steps,
      [found.refs[place]].filter(() => level.via),
    );
    const whole = stack.find(({ kind, layer }) => kind === 'via' && from.has(layer));
    if (whole) level.name = found.nameOf(whole.layer);
  });
  return found;
}

export function stackOf(deck: Deck, options: StackOptions): Stack {
  const found = levelsOf(deck);
  const { levels, refs } = found;
  for (const pattern of options.only ?? []) {
    if (!levels.some(({ name }) => matchesPattern(name, pattern))) found.at(found.named(pattern));
  }
  for (const terminal of options.terminals ?? []) {
    const [ref, on] = terminal.split(':').map((name) => found.named(name));
    if (!refs.includes(on ?? ref)) {
      throw new InputError(`the terminal ${terminal} is on no conductor: write it as LAYER:CONDUCTOR`);
    }
    if (on === undefined) levels[found.at(ref)].terminal = true;
    else found.addTerminal({ op: 'copy', a: ref }, on, found.nameOf(ref));
  }
  if (levels.length === 0) {
    throw new InputError(`the deck ${deck.name} has no CONNECT statement, so name its conductors with --only`);
  }

  const outputs = refs.map((ref, place) => ({
    name: levels[place].name,
    layer: 0,
    error: false,
    outline: false,
    parts: [ref],
    rule: 0,
    text: '',
  }));
  const plan = planOf(
    {
      ...deck,
      steps: found.steps,
      outputs,
      settings: { ...deck.settings, checkUnusedInputs: false, border: undefined },
    },
    { layers: options.layers },
  );
  const connections = found.connections.map((each) =>
    levels[each.a].via && each.by === undefined ? { a: each.b, b: each.a } : each,
  );
  const questions = questionsOf(levels, connections, options);
  if (questions.length === 0) throw new InputError('--only and --kinds leave nothing to analyse');
  return { plan, levels, connections, questions };
}

function questionsOf(levels: Level[], connections: Nets['connections'], options: StackOptions): Stack['questions'] {
  const { only, kinds = FAULTS } = options;
  const isChosen = ({ name, terminal }: Level): boolean =>
    only?.some((pattern) => matchesPattern(name, pattern)) ?? !terminal;
  const hasTerminals = levels.some(({ terminal }) => terminal);
  if (!hasTerminals && options.kinds?.includes('break')) {
    throw new InputError(
      'a break parts the terminals of a net, and the deck has no devices: name some with --terminals',
    );
  }
  const questions = new Map<string, Stack['questions'][number]>();
  const ask = (fault: Fault, layer: string, ...places: number[]): void => {
    const before = fault === 'via' ? (questions.get(`${fault} ${layer}`)?.layers ?? []) : [];
    if (kinds.includes(fault)) questions.set(`${fault} ${layer}`, { fault, layer, layers: [...before, ...places] });
  };
  levels.forEach((level, place) => {
    if (!isChosen(level)) return;
    const own: Fault[] = level.via
      ? ['via']
      : hasTerminals && !level.terminal
        ? ['short', 'open', 'break']
        : ['short', 'open'];
    for (const fault of own) ask(fault, level.name, place);
  });
  for (const { a, b, by } of connections) {
    if (by !== undefined && by !== b && isChosen(levels[a]) && isChosen(levels[b]))
      ask('pinhole', `${levels[a].name}/${levels[b].name}`, a, b);
  }
  return [...questions.values()];
}
