/** The files of an extraction, each as its lines. None holds a time, a path or a setting of the run. */

import { SIGNATURES } from '../report/signatures.js';
import { printable } from '../report/words.js';
import { arrayLines, openObject } from '../support/lines.js';
import type { Attributes } from './attributes.js';
import { byText, type Circuit } from './circuit.js';
import { spiceName } from './labels.js';
import type { NetlistAttributes } from './neighbourhood.js';
import { simHead, simLine } from './sim.js';

/** Stands near the start of each netlist, and of the JSON. */
const SIGNATURE = SIGNATURES.extract;
/** Raised when a change would break a program that reads OUT.json. */
const FORMAT_VERSION = 1;
const PORTS_PER_LINE = 8;

export interface Results {
  circuit: Circuit;
  attributes: Attributes;
  netlist?: NetlistAttributes;
}

export function* spiceLines({ top, deck, nets, devices }: Circuit): Generator<string> {
  const node = (net?: number): string => (net === undefined ? '0' : nets[net].name);
  const ports = nets.flatMap(({ name, labels }) => (labels.length > 0 ? name : [])).sort(byText);
  yield `* ${SIGNATURE} of ${printable(top)}, extracted with ${printable(deck)}`;
  yield [`.subckt ${spiceName(top)}`, ...ports.splice(0, PORTS_PER_LINE)].join(' ');
  for (let at = 0; at < ports.length; at += PORTS_PER_LINE) yield `+ ${ports.slice(at, at + PORTS_PER_LINE).join(' ')}`;
  for (const { name, kind, model, drain, gate, source, bulk, width, length } of devices) {
    const terminals = kind === 'resistor' ? [source, drain] : [drain, gate, source, bulk];
    yield `${name} ${terminals.map(node).join(' ')} ${model} w=${width}u l=${length}u`;
  }
  yield '.ends';
}

export function* simLines({ top, deck, nets, devices }: Circuit): Generator<string> {
  yield* simHead(deck, `${SIGNATURE} of ${printable(top)}`);
  for (const device of devices) {
    const { gate = 0, source, drain } = device;
    yield simLine({ ...device, gate: nets[gate].name, source: nets[source].name, drain: nets[drain].name });
  }
  for (const { name, labels } of nets) {
    for (const alias of labels.slice(1)) yield `| ${name} is also labelled ${printable(alias)}`;
  }
}

/** Nets and devices take a line each, so that the file can be searched and compared, and is never one string. */
export function* jsonLines({ circuit, attributes, netlist }: Results): Generator<string> {
  const { top, deck, nets, devices, warnings } = circuit;
  const { byNet, ...totals } = attributes;
  const head = { format: SIGNATURE, version: FORMAT_VERSION, top, deck, attributes: totals, netlist };
  const amountsOf = (net: number, wanted: string): Record<string, number> =>
    Object.fromEntries(
      byNet.flatMap(({ layer, kind, amounts }) => (kind === wanted && amounts[net] > 0 ? [[layer, amounts[net]]] : [])),
    );
  const nameOf = (net?: number): string | undefined => (net === undefined ? undefined : nets[net].name);
  yield openObject(head);
  yield* arrayLines('warnings', warnings, ',');
  yield* arrayLines('nets', nets, ',', (net, i) => ({
    ...net,
    length: amountsOf(i, 'wire'),
    vias: amountsOf(i, 'via'),
  }));
  yield* arrayLines('devices', devices, '', (device) => {
    const [source, drain, gate, bulk] = [device.source, device.drain, device.gate, device.bulk].map(nameOf);
    return { ...device, source, drain, gate, bulk };
  });
  yield '}';
}

/** One row for `drc correlate`. */
export function attributeLines({ circuit, attributes, netlist }: Results): string[] {
  const { die, transistors, wires, vias, antenna } = attributes;
  const columns: [string, number | undefined][] = [
    ['die_area', die.area],
    ['nets', circuit.nets.length],
    ['transistors', transistors.count],
    ['gate_area', transistors.gateArea],
  ];
  for (const { layer, length, area, minimumWidthArea, minimumSpaceArea } of wires) {
    columns.push([`${layer}_length`, length], [`${layer}_area`, area]);
    columns.push([`${layer}_min_width_area`, minimumWidthArea], [`${layer}_min_space_area`, minimumSpaceArea]);
  }
  for (const { layer, count } of vias) columns.push([`${layer}_count`, count]);
  for (const { layer, area, worstArea } of antenna) {
    columns.push([`${layer}_antenna_area`, area], [`${layer}_antenna_ratio`, worstArea?.ratio ?? 0]);
  }
  if (netlist) {
    columns.push(['netlist_cells', netlist.cells], ['netlist_nets', netlist.nets], ['net_density', netlist.netDensity]);
    for (const { hops, mean } of netlist.neighbourhood) columns.push([`neighbourhood_${hops}`, mean]);
  }
  const known = columns.filter(([, value]) => value !== undefined);
  const design = /^[\w.$-]+$/.test(circuit.top) ? circuit.top : `"${printable(circuit.top).replaceAll('"', '""')}"`;
  return [['design', ...known.map(([name]) => name)].join(), [design, ...known.map(([, value]) => value)].join()];
}
