/** From a deck to what an extraction asks of the engine. Layers are named by their places in `names`. */
import type { Relation } from '../engine/jobs/graph.js';
import { type BindOptions, bindInput } from '../rules/bind.js';
import { circuitLayers, type DeviceKind, NO_CIRCUIT, type StackLevel } from '../rules/circuit.js';
import { ancestry, type Deck, type DeckStep } from '../rules/deck.js';
import type { LayerSpec, Plan, Ref } from '../rules/plan.js';
import { planOf } from '../rules/plan-of.js';
import { netLayers } from '../rules/steps.js';
import { InputError } from '../support/errors.js';

export interface Recipe {
  /** Its outputs are the layers, and then the gauges. */
  plan: Plan;
  names: string[];
  refs: Ref[];
  /** The outputs to cut into tiles, and the height in micrometres of the stairs that stand for slanted sides. */
  tiling?: { places: number[]; stairs: number };
  /** The layers whose polygons are nets even if nothing is connected to them. */
  conductors: Set<number>;
  /** The first `connections` of them join nets. */
  relations: Relation[];
  connections: number;
  /** The relations that give a layer the net of another. */
  stamps: number[];
  devices: DeviceRecipe[];
  labels: { layer: number; texts: LayerSpec[] }[];
  stack: Level[];
}

/** `ends`, `gate` and `bulk` are the relations between the body and those terminals. */
interface DeviceRecipe {
  kind: DeviceKind;
  model: string;
  body: number;
  ends: number;
  gate?: number;
  bulk?: number;
}

/** `narrow` and `tight` are gauges: the material at the least width, and the gaps at the least space. */
interface Level extends StackLevel {
  narrow?: number;
  tight?: number;
}

/** `more` layers become the plan's last outputs. */
export function recipeOf(deck: Deck, options: BindOptions & { gauges: boolean; more?: Ref[] }): Recipe {
  const circuit = deck.circuit ?? NO_CIRCUIT;
  const connections = [...deck.nets.connections, ...circuit.joins];
  const wanted = new Set([...circuitLayers(circuit), ...netLayers({ connections, stamps: [] })]);
  if (wanted.size === 0) {
    throw new InputError(
      `the deck ${deck.name} has no CONNECT, DEVICE or LABEL statement, so there is nothing to extract`,
    );
  }
  // A stamped layer passes its net to nothing, so it matters only if something else names it.
  for (const ref of wanted) for (const { layer, by } of deck.nets.stamps) if (layer === ref) wanted.add(by);
  const refs = [...wanted];
  const place = (ref: Ref): number => refs.indexOf(ref);

  const relations = connections.map(({ a, b, by }): Relation => {
    const pair = { a: place(a), b: place(b) };
    return by === undefined ? { kind: 'touch', ...pair } : { kind: 'via', ...pair, by: place(by) };
  });
  const relate = (kind: 'touch' | 'overlap' | 'abut', a: Ref, b: Ref): number =>
    relations.push({ kind, a: place(a), b: place(b) }) - 1;
  const stamps = deck.nets.stamps.flatMap(({ layer, by }) => (wanted.has(layer) ? relate('touch', layer, by) : []));
  const devices = circuit.devices.map(({ kind, model, body, ends, gate, bulk }) => ({
    kind,
    model,
    body: place(body),
    ends: relate('abut', body, ends),
    gate: gate === undefined ? undefined : relate('overlap', body, gate),
    bulk: bulk === undefined ? undefined : relate('overlap', body, bulk),
  }));

  const steps = [...deck.steps];
  const add = (step: DeckStep): Ref => steps.push(step) - 1;
  const minus = (a: Ref, b: Ref): Ref => add({ op: 'boolean', fn: 'minus', a, b });
  const brush = (a: Ref, by: number): Ref => add({ op: 'brush', a, shape: 'box', x: by, y: by });
  // To a check, a resistor is a wire. Here it is cut out of its layer, and of any part of that which is connected to it.
  const isPartOf = (ref: Ref, whole: Ref): boolean =>
    ref === whole ||
    (connections.some(({ a, b, by }) => by === undefined && [a, b].includes(ref) && [a, b].includes(whole)) &&
      ancestry(deck.steps, [ref]).has(whole));
  const resistors = circuit.devices.filter(({ kind }) => kind === 'resistor');
  const layers = refs.map((ref) =>
    resistors.filter(({ ends }) => isPartOf(ref, ends)).reduce((rest, { body }) => minus(rest, body), ref),
  );
  const gauges: Ref[] = [];
  const gauge = (size: number | undefined, make: (half: number) => Ref): number | undefined =>
    size && options.gauges ? gauges.push(make(size / 2)) - 1 : undefined;
  const stack = circuit.stack.map((level) => {
    const wire = layers[place(level.layer)];
    return {
      ...level,
      layer: place(level.layer),
      narrow: gauge(level.width, (half) => minus(wire, brush(brush(wire, -half), half))),
      tight: gauge(level.space, (half) => minus(brush(brush(wire, half), -half), wire)),
    };
  });

  const blank = { name: '', layer: 0, error: false, outline: false, rule: 0, text: '' };
  const outputs = [...layers, ...gauges, ...(options.more ?? [])].map((ref) => ({ ...blank, parts: [ref] }));
  const settings = { ...deck.settings, checkUnusedInputs: false, border: undefined };
  const conductors = [
    // Decks also connect copies and parts of layers, for the sake of their checks. Those alone make no net.
    ...(circuit.stack.length > 0 ? [] : connections.flatMap(({ a, b }) => [a, b])),
    ...circuit.devices.flatMap(({ ends, gate, bulk }) => [ends, gate ?? [], bulk ?? []].flat()),
    ...[...circuit.labels, ...circuit.stack.filter(({ kind }) => kind === 'wire')].map(({ layer }) => layer),
  ];
  return {
    plan: planOf({ ...deck, steps, outputs, settings }, { layers: options.layers }),
    names: refs.map((ref) => deck.layers.find((layer) => layer.ref === ref)?.name ?? ''),
    refs,
    conductors: new Set(conductors.map(place)),
    relations,
    connections: connections.length,
    stamps,
    devices,
    labels: circuit.labels.map(({ layer, texts }) => ({
      layer: place(layer),
      texts: texts.map((spec) => bindInput(spec, options)),
    })),
    stack,
  };
}
