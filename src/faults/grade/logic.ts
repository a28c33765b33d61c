/** The gates and scan points of a transistor netlist, as one combinational circuit. No library is needed. */
import { counted } from '../../report/words.js';
import { reachability } from './graph.js';
import { sortLoops, successorsOf } from './loops.js';
import type { Netlist, Switch } from './netlist.js';
import { channelGroups, RAILS } from './network.js';
import type { Process } from './process.js';
import { type Storage, storageOf } from './scan.js';
import { canonicalOrder, MOST_PINS, type Stage, StageTypes } from './stage.js';
import { type Roots, rootsOf } from './twins.js';

/** What a pattern sets: an input, or a bit of a scan point. */
interface Column {
  net: number;
  isScan: boolean;
  sets: { net: number; inverted: boolean }[];
}

interface Store extends Storage {
  switches: Switch[];
}

export interface Logic {
  netlist: Netlist;
  types: StageTypes;
  roots: Roots;
  /** The gates, the tester's drivers and the scan points' captures. Each comes before those that read it. */
  stages: Stage[];
  /** Those of the stages that are the circuit's own gates. */
  gates: Stage[];
  stores: Store[];
  columns: Column[];
  /** By net: the stage on whose channels it lies, or else NO_STAGE or IN_STORE. */
  owners: Int32Array;
  /** By net: the stages that read it. */
  readers: number[][];
  /** By net: 1 if the tester sees it. */
  observed: Uint8Array;
  /** By net: LEADS_OUT and LEADS_TO_CONTROL. */
  leads: Uint8Array;
  /** By switch: its stage, or NO_STAGE. */
  homes: Int32Array;
  /** By switch: 1 in a store. */
  stored: Uint8Array;
  reaches(from: number, to: number): boolean;
  warnings: string[];
}

export const NO_STAGE = -1;
export const IN_STORE = -2;
export const LEADS_OUT = 1;
export const LEADS_TO_CONTROL = 2;

export function recoverLogic(netlist: Netlist, process: Process): Logic {
  const { switches, names } = netlist;
  const types = new StageTypes(process);
  const groups = channelGroups(switches, names.length).map((group) => group.map((index) => switches[index]));
  const ports = new Set([...netlist.outputs, ...netlist.inputs.map(({ net }) => net)]);
  const read = new Set([...ports, ...groups.flat().map(({ gate }) => gate)]);
  const build = (members: Switch[], isOutput = (net: number): boolean => read.has(net)): Stage =>
    types.stageOf(canonicalOrder(members, isOutput), isOutput);
  const plain = groups.map((group) => build(group));
  const roots = rootsOf(plain);
  const sorted = sortLoops(plain, roots, build, ports);

  const gateCounts = new Int32Array(names.length);
  for (const { inputs } of [...sorted.gates, ...sorted.stores.flat()]) for (const net of inputs) gateCounts[net]++;
  const context = {
    roots,
    stageOf: (members: Switch[], output: number) => types.stageOf(members, (net) => net === output),
  };
  const stores = sorted.stores.map((members): Store => {
    for (const { inputs } of members) for (const net of inputs) gateCounts[net]--;
    const outputs = members.flatMap(({ outputs }) => outputs).filter((net) => gateCounts[net] > 0 || ports.has(net));
    for (const { inputs } of members) for (const net of inputs) gateCounts[net]++;
    const own = members.flatMap(({ transistors }) => transistors as Switch[]);
    return {
      ...storageOf(
        members,
        outputs.sort((a, b) => a - b),
        context,
      ),
      switches: own,
    };
  });

  // A capture works on nets of its own, because the store's nets carry the state that the pattern sets.
  const captures = stores.flatMap(({ captures }) =>
    captures.map(({ switches, output }) => {
      const copies = new Map<number, number>();
      const copy = (net: number): number => {
        if (net >= RAILS && !copies.has(net)) copies.set(net, names.push('') - 1);
        return copies.get(net) ?? net;
      };
      const members = switches.map((each) => ({ ...each, a: copy(each.a), b: copy(each.b) }));
      return build(members, (net) => net === copy(output));
    }),
  );

  const stages = byDepth([...sorted.gates, ...captures]);
  const logic: Logic = {
    netlist,
    types,
    roots,
    stages,
    gates: sorted.gates.filter(({ transistors }) =>
      (transistors as Switch[]).some(({ index }) => index < netlist.devices.length),
    ),
    stores,
    columns: [
      ...netlist.inputs.map(({ net, inverse }) => ({ net, isScan: false, sets: [{ net: inverse, inverted: true }] })),
      ...stores.flatMap(({ bits }) => bits.map((sets) => ({ net: sets[0].net, isScan: true, sets }))),
    ],
    owners: new Int32Array(names.length).fill(NO_STAGE),
    readers: names.map(() => []),
    observed: new Uint8Array(names.length),
    leads: new Uint8Array(names.length),
    homes: new Int32Array(switches.length).fill(NO_STAGE),
    stored: new Uint8Array(switches.length),
    reaches: reachability(successorsOf(stages)),
    warnings: [],
  };
  index(logic, [
    ...netlist.outputs,
    ...stores.flatMap(({ seen }) => seen),
    ...captures.map(({ outputs }) => outputs[0]),
  ]);
  logic.warnings = warningsOf(logic);
  return logic;
}

/** The stages come in an order that is good already. By depth, the search for a path between two of them is short. */
function byDepth(stages: Stage[]): Stage[] {
  const netDepths = new Map<number, number>();
  const depths = stages.map(({ inputs, outputs }) => {
    const depth = inputs.reduce((most, net) => Math.max(most, netDepths.get(net) ?? 0), 0) + 1;
    for (const net of outputs) netDepths.set(net, depth);
    return depth;
  });
  return [...stages.keys()].sort((a, b) => depths[a] - depths[b]).map((i) => stages[i]);
}

function index({ stages, stores, owners, readers, observed, leads, homes, stored }: Logic, seen: number[]): void {
  for (const [place, { transistors, inputs }] of stages.entries()) {
    for (const net of inputs) readers[net].push(place);
    for (const { index, a, b } of transistors as Switch[]) [homes[index], owners[a], owners[b]] = [place, place, place];
  }
  for (const { switches, controls } of stores) {
    for (const { index, a, b } of switches) [stored[index], owners[a], owners[b]] = [1, IN_STORE, IN_STORE];
    for (const net of controls) leads[net] |= LEADS_TO_CONTROL;
  }
  owners.fill(NO_STAGE, 0, RAILS);
  for (const net of seen) [observed[net], leads[net]] = [1, leads[net] | LEADS_OUT];
  for (const { nets, type, inputs, outputs } of stages.toReversed()) {
    const all = outputs.reduce((bits, net) => bits | leads[net], 0);
    for (const net of inputs) leads[net] |= all;
    for (const net of nets.slice(RAILS + type.inputs)) if (!outputs.includes(net)) leads[net] = all;
  }
}

function warningsOf({ netlist: { names }, gates, owners, readers }: Logic): string[] {
  const listed = (nets: number[], noun: string, trouble: string): string[] => {
    const some = nets.slice(0, 3).map((net) => names[net]);
    return nets.length === 0 ? [] : [`${counted(nets.length, noun)} (${some.join(', ')}) ${trouble}`];
  };
  const at = (stages: Stage[]): number[] => stages.flatMap(({ outputs }) => outputs.slice(0, 1));
  const undriven = [...names.keys()].filter((net) => names[net] && owners[net] === NO_STAGE && readers[net].length > 0);
  const unpowered = gates.filter(({ transistors }) => transistors.every(({ a, b }) => Math.min(a, b) >= RAILS));
  return [
    ...listed(undriven, 'net', 'with gates and no driver or label: taken as unknown'),
    ...listed(
      at(gates.filter(({ type }) => type.isTooLarge)),
      'gate',
      `with over ${MOST_PINS} inputs: taken as unknown`,
    ),
    ...listed(at(unpowered), 'gate', 'with no path to a rail: name any input on a channel with --inputs'),
  ];
}
