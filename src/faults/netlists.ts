/** Netlists that hold faults: every fault as switches, or one fault built in. */

import { byText } from '../circuit/circuit.js';
import { spiceName } from '../circuit/labels.js';
import { simHead, simLine } from '../circuit/sim.js';
import { printable } from '../report/words.js';
import { type CellFaults, type Fault, type FaultDevice, parseNode, parseTerminal, SIGNATURE } from './model.js';
import { wordsOf } from './naming.js';

/** One that `opens` conducts unless its fault is on, and any other only if it is. */
interface Switch {
  fault: Fault;
  ends: [string, string];
  opens: boolean;
  /** Whether it is the bridge itself, and so has a bridge's resistance. */
  bridges?: boolean;
}

const PORTS_PER_LINE = 8;
/** The length and width of a fault's transistor in a .sim file, which make it stronger than any of the circuit's. */
const SIM_SWITCH = '200 4000 0 0 g="Sim:In"';

/** No net's name has a `%` either, and SPICE takes that for a letter. */
function nodeOf({ id }: Fault, node: string): string {
  const { net, part } = parseNode(node);
  return part === 0 ? net : `${net}%${id}%${part}`;
}

/** Calls `move` for each terminal of a device that a fault takes off its net, with its new node if it has one. */
function eachMove(fault: Fault, move: (device: string, pin: 'source' | 'drain' | 'gate', node?: string) => void): void {
  for (const { net, parts } of fault.breaks ?? []) {
    parts.forEach((part, i) => {
      for (const each of part.map(parseTerminal))
        if ('device' in each) move(each.device, each.pin, nodeOf(fault, `${net}~${i + 1}`));
    });
  }
  for (const each of fault.devices ?? [])
    if (each.change === 'shorted' || each.change === 'lost') move(each.device, 'drain');
}

function pairsOf(fault: Fault): [string, string][] {
  return (fault.joins ?? []).flatMap((group) =>
    group.slice(1).map((node, i): [string, string] => [nodeOf(fault, group[i]), nodeOf(fault, node)]),
  );
}

/** A defect's size is not part of its fault, so a new transistor is like one that its net already has. */
function newDevices(fault: Fault, models: Map<string, FaultDevice>): FaultDevice[] {
  return (fault.devices ?? []).flatMap((each, number) => {
    if (each.change !== 'new') return [];
    const parts = fault.breaks?.find(({ net }) => net === each.net)?.parts ?? [];
    const gate = each.gate === undefined ? `gate%${fault.id}` : nodeOf(fault, each.gate);
    return parts.flatMap((part, i) => {
      const near = part.map(parseTerminal).flatMap((end) => ('device' in end && end.pin !== 'gate' ? end.device : []));
      const like = models.get(near[0] ?? `net ${each.net}`);
      const drain = nodeOf(fault, `${each.net}~${i + 1}`);
      return like?.gate === undefined
        ? []
        : { ...like, name: `M${fault.id}_${number}_${i}`, gate, source: each.net, drain };
    });
  });
}

function modelsOf(devices: FaultDevice[]): Map<string, FaultDevice> {
  const transistors = devices.filter(({ gate }) => gate !== undefined);
  return new Map(
    transistors.flatMap((each) => [each.name, `net ${each.source}`, `net ${each.drain}`].map((key) => [key, each])),
  );
}

/**
 * A terminal reaches its net through one closed switch for each fault that moves it, and an open one leads to the node
 * that the fault gives it. So any partition can be switched on, however the faults overlap.
 */
function switched({ circuit }: CellFaults, faults: Fault[]): { devices: FaultDevice[]; switches: Switch[] } {
  const devices = new Map(circuit.devices.map((device) => [device.name, { ...device }]));
  const models = modelsOf(circuit.devices);
  const switches: Switch[] = [];
  const moves: { fault: Fault; device: FaultDevice; pin: 'source' | 'drain' | 'gate'; node: string }[] = [];
  for (const fault of faults) {
    eachMove(fault, (name, pin, node) => {
      const device = devices.get(name) as FaultDevice;
      const inner = `${name}%${pin}%${fault.id}`;
      switches.push({ fault, ends: [device[pin] as string, inner], opens: true });
      device[pin] = inner;
      if (node) moves.push({ fault, device, pin, node });
    });
    for (const ends of pairsOf(fault)) switches.push({ fault, ends, opens: false, bridges: true });
  }
  for (const { fault, device, pin, node } of moves)
    switches.push({ fault, ends: [device[pin] as string, node], opens: false });
  return { devices: [...devices.values(), ...faults.flatMap((fault) => newDevices(fault, models))], switches };
}

function* subcircuitLines({ top, circuit }: CellFaults, parameters: string, devices: FaultDevice[]): Generator<string> {
  const ports = circuit.nets.flatMap(({ name, ports }) => (ports ? name : [])).sort(byText);
  yield `.subckt ${spiceName(top)}`;
  for (let at = 0; at < ports.length; at += PORTS_PER_LINE) yield `+ ${ports.slice(at, at + PORTS_PER_LINE).join(' ')}`;
  yield `+ params: ${parameters}`;
  for (const { name, kind, model, drain, gate, source, bulk = '0', width, length } of devices) {
    const terminals = kind === 'resistor' ? [source, drain] : [drain, gate, source, bulk];
    yield `${name} ${terminals.join(' ')} ${model} w=${width}u l=${length}u`;
  }
}

function remarkOn(fault: Fault): string {
  const isVague = fault.tags || fault.devices?.some(({ change }) => change === 'changed');
  return printable(`${fault.id}: ${wordsOf(fault)}${isVague ? ' (a change of size or a tag is not modelled)' : ''}`);
}

export function* switchedSpiceLines(list: CellFaults): Generator<string> {
  const { devices, switches } = switched(list, list.faults);
  yield `* ${SIGNATURE} of ${printable(list.top)}. Set fault to a rank to switch that fault on; rbridge is in ohms.`;
  yield* subcircuitLines(list, 'fault=0 rbridge=1', devices);
  yield '.model fault_bridge sw vt=0.5 ron={rbridge} roff=1e15';
  yield '.model fault_wire sw vt=0.5 ron=0.01 roff=1e15';
  yield '.model fault_break sw vt=-0.5 ron=0.01 roff=1e15';
  for (const [i, fault] of list.faults.entries()) {
    yield `* ${i + 1} ${remarkOn(fault)}`;
    yield `V${fault.id} ${fault.id} 0 {fault == ${i + 1} ? 1 : 0}`;
  }
  for (const [i, { fault, ends, opens, bridges }] of switches.entries())
    yield `S${i} ${ends.join(' ')} ${opens ? `0 ${fault.id} fault_break` : `${fault.id} 0 fault_${bridges ? 'bridge' : 'wire'}`}`;
  yield '.ends';
}

export function* injectedSpiceLines(list: CellFaults, fault: Fault): Generator<string> {
  const devices = new Map(list.circuit.devices.map((device) => [device.name, { ...device }]));
  eachMove(fault, (name, pin, node) => {
    if (node) (devices.get(name) as FaultDevice)[pin] = node;
    else devices.delete(name);
  });
  yield `* ${SIGNATURE} of ${printable(list.top)}, with ${remarkOn(fault)}`;
  yield* subcircuitLines(list, 'rbridge=1', [
    ...devices.values(),
    ...newDevices(fault, modelsOf(list.circuit.devices)),
  ]);
  for (const [i, ends] of pairsOf(fault).entries()) yield `R${fault.id}_${i} ${ends.join(' ')} {rbridge}`;
  yield '.ends';
}

/** A fault's transistors have its id for a gate: `n` ones join when it is high, and `p` ones part. */
export function* simLines(list: CellFaults, deck: string, faults: Fault[]): Generator<string> {
  const { devices, switches } = switched(list, faults);
  yield* simHead(deck, `${SIGNATURE} of ${printable(list.top)}`);
  for (const device of devices) yield simLine(device);
  for (const { fault, ends, opens } of switches)
    yield `${opens ? 'p' : 'n'} ${fault.id} ${ends.join(' ')} ${SIM_SWITCH}`;
}
