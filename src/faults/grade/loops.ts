/** Sorts the loops among stages into those that only compute, and those that hold a state. */
import { UnionFind } from '../../support/union-find.js';
import { stronglyConnected } from './graph.js';
import type { Switch } from './netlist.js';
import { HIGH } from './process.js';
import { MOST_PINS, type Stage } from './stage.js';
import { type Roots, Twins } from './twins.js';

interface Sorted {
  /** Free of loops. */
  gates: Stage[];
  stores: Stage[][];
}

export function successorsOf(stages: Stage[]): number[][] {
  const drivers = new Map(stages.flatMap(({ outputs }, i) => outputs.map((net) => [net, i])));
  const successors = stages.map((): number[] => []);
  for (const [reader, { inputs }] of stages.entries()) {
    for (const driver of new Set(inputs.map((net) => drivers.get(net)))) {
      if (driver !== undefined) successors[driver].push(reader);
    }
  }
  return successors;
}

/**
 * A flip-flop's own loops are one or two stages long, and the loop that logic closes from its output to its input is
 * longer. So the short loops are taken out first. Any loops that remain are sorted likewise.
 */
export function sortLoops(
  stages: Stage[],
  roots: Roots,
  merge: (switches: Switch[]) => Stage,
  seen: Set<number>,
): Sorted {
  const successors = successorsOf(stages);
  const pairs = new UnionFind(stages.length);
  for (const [from, list] of successors.entries()) {
    for (const to of list) if (successors[to].includes(from)) pairs.join(from, to);
  }
  const { count, numbers } = pairs.number();
  const groups = Array.from({ length: count }, (): number[] => []);
  for (const [stage, group] of numbers.entries()) groups[group].push(stage);

  const sort = (members: Stage[], into: Sorted): boolean => {
    const gate =
      members.length === 1 && members[0].type.loops.length === 0 ? members[0] : gateOf(members, roots, merge);
    if (gate) into.gates.push(gate);
    else into.stores.push(members);
    return !gate;
  };
  const short: Sorted = { gates: [], stores: [] };
  const held = groups.flatMap((members, group) =>
    sort(
      members.map((i) => stages[i]),
      short,
    )
      ? [group]
      : [],
  );

  // A master latch that only its slave reads makes one flip-flop with it.
  const stores = new Map(held.map((group, i) => [group, short.stores[i]]));
  const paired = new Set<number>();
  for (const [group, master] of stores) {
    const readers = new Set(groups[group].flatMap((stage) => successors[stage].map((next) => numbers[next])));
    readers.delete(group);
    const [next] = readers;
    const slave = stores.get(next);
    if (!slave || readers.size > 1 || paired.has(group) || paired.has(next)) continue;
    if (master.some(({ outputs }) => outputs.some((net) => seen.has(net)))) continue;
    slave.unshift(...master);
    paired.add(next);
    stores.delete(group);
  }

  const sorted: Sorted = { gates: [], stores: [...stores.values()] };
  for (const set of stronglyConnected(successorsOf(short.gates))) {
    const members = set.map((i) => short.gates[i]);
    if (members.length === 1) sorted.gates.push(members[0]);
    else sort(members, sorted);
  }
  return sorted;
}

/** The stages as one, unless some input leaves them a choice of states. */
function gateOf(stages: Stage[], roots: Roots, merge: (switches: Switch[]) => Stage): Stage | undefined {
  if (stages.length > MOST_PINS) return undefined;
  const stage = stages.length === 1 ? stages[0] : merge(stages.flatMap(({ transistors }) => transistors as Switch[]));
  if (stage.type.isTooLarge) return undefined;
  const twins = new Twins(stage.inputs, roots);
  const { type } = stage;
  for (let free = 0; free < 1 << twins.variables.length; free++) {
    const vector = twins.vector(free);
    if (type.levels.every((table) => table[vector] <= HIGH)) continue;
    const driven = type.stableStates(vector).filter((levels) => type.loops.every((node) => levels[node] <= HIGH));
    if (driven.length > 1) return undefined;
  }
  return stage;
}
