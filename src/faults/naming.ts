/** From a fault's record to its effect in the circuit's names, its kind and its id. */
import { hash } from 'node:crypto';
import { byText, type Circuit } from '../circuit/circuit.js';
import { NEW_DEVICE, recordAt } from './areas/effects.js';
import type { Lists } from './areas/interner.js';
import type { Measurement } from './areas/measure.js';
import { Kind } from './areas/primitives.js';
import { SOURCE, terminalsOf } from './areas/terminals.js';
import type { FaultKind } from './choices.js';
import { type Break, type DeviceChange, type Effect, type Fault, type FaultCircuit, PORT } from './model.js';

type Named = Effect & Pick<Fault, 'id' | 'kind' | 'nets'>;

const PREFIXES: Record<FaultKind, string> = {
  bridge: 'brg',
  break: 'brk',
  compound: 'cmp',
  'gate-oxide': 'gos',
  transistor: 'bb',
  flagged: 'tag',
};
const ID_DIGITS = 12;
const CHANGES = { [Kind.shorted]: 'shorted', [Kind.lost]: 'lost', [Kind.changed]: 'changed' } as const;

/** It is asked of every fault, so it reads the record in place. `joined` counts the nodes in its groups. */
export function classOf({ values, starts }: Lists, fault: number): { kind: FaultKind; joined: number } {
  const parts = values[starts[fault]];
  let at = starts[fault] + 1 + parts;
  let joined = 0;
  for (let groups = values[at++]; groups > 0; groups--, at += values[at] + 1) joined += values[at];
  let kind: FaultKind = joined > 0 ? (parts > 0 ? 'compound' : 'bridge') : parts > 0 ? 'break' : 'flagged';
  for (; at < starts[fault + 1]; at += 3) {
    if (values[at] === Kind.oxide) kind = 'gate-oxide';
    else if (values[at] !== Kind.flag) kind = 'transistor';
  }
  return { kind, joined };
}

export function circuitOf({ nets, devices }: Circuit): FaultCircuit {
  const nameOf = (net?: number): string | undefined => (net === undefined ? undefined : nets[net].name);
  return {
    nets: nets.map(({ name, labels }) => (labels.length > 0 ? { name, ports: labels } : { name })),
    devices: devices.map((device) => ({
      ...device,
      source: nets[device.source].name,
      drain: nets[device.drain].name,
      gate: nameOf(device.gate),
      bulk: nameOf(device.bulk),
    })),
  };
}

export function namerOf({ circuit, effects, parts, tags }: Measurement): (fault: number) => Named {
  const { nets, devices } = circuit;
  const terminals = terminalsOf(circuit);
  const names = terminals.map(({ port, device, pin }) =>
    device < 0 ? PORT + port : `${devices[device].name}.${'sdg'[pin]}`,
  );
  const firstOf = (part: number): number => parts.values[parts.starts[part]];
  const lists: string[][] = [];
  const listOf = (part: number): string[] => {
    lists[part] ??= Array.from(
      parts.values.subarray(parts.starts[part], parts.starts[part + 1]),
      (each) => names[each],
    );
    return lists[part];
  };

  return (fault) => {
    const record = recordAt(effects, fault);
    const named: string[] = [];
    const netAt = (net: number): string => {
      if (!named.includes(nets[net].name)) named.push(nets[net].name);
      return nets[net].name;
    };

    const breaks: Break[] = [];
    const own = record.cut.sort((a, b) => firstOf(a) - firstOf(b));
    const nodes = own.map((part) => {
      const net = netAt(terminals[firstOf(part)].net);
      if (breaks.at(-1)?.net !== net) breaks.push({ net, parts: [] });
      return `${net}~${breaks[breaks.length - 1].parts.push(listOf(part))}`;
    });
    const nodeAt = (node: number): string =>
      node < nets.length ? netAt(node) : nodes[own.indexOf(node - nets.length)];
    const joins = record.joined.map((group) => group.map(nodeAt).sort()).sort(([a], [b]) => byText(a, b));

    const [changes, flags]: [DeviceChange[], NonNullable<Effect['tags']>] = [[], []];
    for (const [kind, a, b] of record.changes) {
      if (kind === Kind.flag) flags.push({ tag: tags[a], ...(b >= 0 && { net: netAt(b) }) });
      else if (kind === Kind.oxide)
        changes.push({ change: 'oxide', device: devices[a].name, end: b === SOURCE ? 'source' : 'drain' });
      else if (kind === NEW_DEVICE) {
        const gate = b < 0 ? undefined : (joins.find((group) => group.includes(nodeAt(b)))?.[0] ?? nodeAt(b));
        changes.push({ change: 'new', net: netAt(a), ...(gate && { gate }) });
      } else {
        changes.push({ change: CHANGES[kind as keyof typeof CHANGES], device: devices[a].name });
        for (const net of [devices[a].source, devices[a].drain]) netAt(net);
      }
    }
    if (flags.length > 1) flags.sort((a, b) => byText(a.tag, b.tag));

    const some = <Item>(list: Item[]): Item[] | undefined => (list.length > 0 ? list : undefined);
    const effect = { joins: some(joins), breaks: some(breaks), devices: some(changes), tags: some(flags) };
    const { kind } = classOf(effects, fault);
    const digits = hash('sha256', JSON.stringify(effect)).slice(0, ID_DIGITS);
    return { id: `${PREFIXES[kind]}_${digits}`, kind, nets: named.sort(), ...effect };
  };
}

const TERMINALS_SHOWN = 6;

/** An effect in words. */
export function wordsOf({ joins = [], breaks = [], devices = [], tags = [] }: Effect): string {
  const shown = (part: string[]): string =>
    part.slice(0, TERMINALS_SHOWN).join(' ') +
    (part.length > TERMINALS_SHOWN ? ` and ${part.length - TERMINALS_SHOWN} more` : '');
  const changed = (each: DeviceChange): string =>
    each.change === 'new'
      ? `a new transistor in ${each.net}, with ${each.gate ? `its gate on ${each.gate}` : 'a floating gate'}`
      : `${each.device} ${each.change === 'oxide' ? `leaks from gate to ${each.end}` : `is ${each.change}`}`;
  return [
    ...devices.map(changed),
    ...breaks.map(({ net, parts }) => `${net} loses ${parts.map((part) => `(${shown(part)})`).join(' ')}`),
    ...joins.map((group) => group.join(' = ')),
    ...tags.map(({ tag, net }) => (net === undefined ? tag : `${tag} on ${net}`)),
  ].join('; ');
}
