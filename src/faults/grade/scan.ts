/**
 * Stages that hold a state become a scan point: the pattern sets what they give out, and the tester sees what they
 * would take in. Which input is a clock, and what is taken in, follows from their behaviour alone.
 */

import type { Switch } from './netlist.js';
import { joinedTo, RAILS } from './network.js';
import { HIGH } from './process.js';
import { remembered } from './remembered.js';
import type { Stage } from './stage.js';
import { type Roots, Twins } from './twins.js';

export interface Storage {
  /** The outputs that each state bit sets. The first has the bit's own level. */
  bits: { net: number; inverted: boolean }[][];
  /** Clocks, sets and resets: the inputs on which a pulse can leave a lasting change. */
  controls: number[];
  /** The transistors through which the data inputs set `output` while the controls let them in. */
  captures: { switches: Switch[]; output: number }[];
  /** The inputs that are seen as they are, since no capture was found for them. */
  seen: number[];
}

interface Context {
  roots: Roots;
  stageOf(switches: Switch[], output: number): Stage;
}

const MOST_INPUTS = 12;
const MOST_NETS = 16;
const MOST_STATES = 4096;

export function storageOf(stages: Stage[], outputs: number[], context: Context): Storage {
  const own = stages.flatMap((stage) => stage.outputs);
  const owned = new Set(own);
  const inputs = [...new Set(stages.flatMap((stage) => stage.inputs))].filter((net) => !owned.has(net));
  const isSmall =
    inputs.length <= MOST_INPUTS && own.length <= MOST_NETS && !stages.some(({ type }) => type.isTooLarge);
  const twins = new Twins(isSmall ? inputs : [], context.roots);
  const { states, pulsed } = isSmall ? explore(stages, own, inputs, twins) : { states: [], pulsed: -1 };

  const controls = inputs.filter((_, i) => !isSmall || (pulsed >> twins.variableOf(i)) & 1);
  // A set-reset latch has no data input, so all that can be seen of it is its controls.
  if (controls.length === inputs.length)
    return { bits: bitsOf(outputs, own, states), controls: [], captures: [], seen: inputs };

  const data = inputs.filter((net) => !controls.includes(net));
  const captures: Storage['captures'] = [];
  const given = new Set(outputs);
  let seen = data;
  // A flip-flop with an enable also takes in its own state.
  for (const state of [[], ...own.map((net) => [net])]) {
    if (seen.length === 0) break;
    for (const { reads, ...capture } of capturesOf(stages, [...data, ...state], controls, context)) {
      if (!reads.some((net) => seen.includes(net))) continue;
      captures.push(capture);
      seen = seen.filter((net) => !reads.includes(net));
      for (const net of state) given.add(net);
    }
  }
  return { bits: bitsOf([...given], own, states), controls, captures, seen };
}

/** Nets that are equal, or opposite, in every stable state are one bit. */
function bitsOf(nets: number[], own: number[], states: number[]): Storage['bits'] {
  const bits = new Map<string, { first: number; sets: Storage['bits'][number] }>();
  for (const net of nets) {
    const levels = states.map((state) => (state >> own.indexOf(net)) & 1);
    const key = new Set(levels).size < 2 ? `net ${net}` : levels.map((level) => level ^ levels[0]).join('');
    const { first, sets } = remembered(bits, key, () => ({ first: levels[0], sets: [] }));
    sets.push({ net, inverted: first !== levels[0] });
  }
  return [...bits.values()].map(({ sets }) => sets);
}

/** Changes one input at a time, through every stable state. A state is a bit for each of the nets in `own`. */
function explore(stages: Stage[], own: number[], inputs: number[], twins: Twins): { states: number[]; pulsed: number } {
  const places = [...own, ...inputs];
  const wired = stages.map(({ type, inputs, outputs }) => ({
    levels: type.levels,
    reads: inputs.map((net) => places.indexOf(net)),
    writes: outputs.map((net) => places.indexOf(net)),
  }));
  const settle = (free: number, state: number): number | undefined => {
    let bits = state | (twins.vector(free) << own.length);
    for (let round = 0; round <= 2 * own.length; round++) {
      const before = bits;
      for (const { levels, reads, writes } of wired) {
        const vector = reads.reduce((sum, place, pin) => sum | (((bits >> place) & 1) << pin), 0);
        // A node that is not driven one way keeps its charge.
        for (const [i, place] of writes.entries()) {
          if (levels[i][vector] <= HIGH) bits = (bits & ~(1 << place)) | (levels[i][vector] << place);
        }
      }
      if (bits === before) return bits & ((1 << own.length) - 1);
    }
    return undefined;
  };
  const all = (1 << own.length) - 1;
  const found = new Set<number>();
  for (const start of [0, all]) {
    const state = settle(0, start);
    if (state !== undefined) found.add(state);
  }
  let pulsed = found.size === 0 ? -1 : 0;
  for (const key of found) {
    if (found.size > MOST_STATES) return { states: [], pulsed: -1 };
    const [free, state] = [key >> own.length, key & all];
    for (let variable = 0; variable < twins.variables.length; variable++) {
      const other = free ^ (1 << variable);
      const next = settle(other, state);
      if (next !== undefined) found.add((other << own.length) | next);
      if (next === undefined || settle(free, next) !== state) pulsed |= 1 << variable;
    }
  }
  return { states: [...found].map((key) => key & all), pulsed };
}

/** Each way in which, with the controls held, the data alone drive a net. Those that read the most come first. */
function capturesOf(
  stages: Stage[],
  data: number[],
  controls: number[],
  { roots, stageOf }: Context,
): (Storage['captures'][number] & { reads: number[] })[] {
  const held = new Twins(controls, roots);
  const found: ReturnType<typeof capturesOf> = [];
  for (const stage of stages.filter(({ inputs }) => inputs.some((net) => data.includes(net)))) {
    for (let free = 0; free < 1 << held.variables.length; free++) {
      const open = (stage.transistors as Switch[]).flatMap((each) => {
        if (data.includes(each.gate)) return [each];
        const place = controls.indexOf(each.gate);
        const level = each.gate < RAILS ? each.gate : place < 0 ? -1 : (held.vector(free) >> place) & 1;
        return level === each.size.on ? [{ ...each, gate: level }] : [];
      });
      for (const output of stage.outputs) {
        const switches = joinedTo(output, open) as Switch[];
        if (switches.length === 0 || switches.some(({ a, b }) => data.includes(a) || data.includes(b))) continue;
        const { type, inputs } = stageOf(switches, output);
        const table = new Twins(inputs, roots).reduce(type.levels[0]);
        const isDriven = table.every((level) => level <= HIGH);
        if (isDriven && new Set(table).size === 2) found.push({ switches, output, reads: inputs });
      }
    }
  }
  return found.sort((a, b) => b.reads.length - a.reads.length || a.switches.length - b.switches.length);
}
