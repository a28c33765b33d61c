/**
 * When a two-pattern test of a stuck-open output is sure. The first pattern charges the output, and the second turns on
 * only paths that the fault has cut, so that the output keeps its charge.
 *
 *        output ──┬────────┐         A hazard: a surviving path (d e) conducts for a moment while the inputs change.
 *               a─┤      d─┤
 *               b─┤        │         Charge sharing: the nodes above the cut (below a, and below b) start at the other
 *                 ├── cut ─┤         level, and take the output's charge when the cut path (a b e) turns on.
 *               c─┤      e─┤
 *        ground ──┴────────┘
 */
import { otherEnd, RAILS, type Transistor } from './network.js';
import type { Process } from './process.js';

/** A literal is `2 * pin + level`, on the pins of the sound stage. */
interface SoundPath {
  literals: number[];
  /** The literals of the part that still hangs on the output, and the capacitance of its nodes. */
  upper: number[];
  upperLoad: number;
  /** For each surviving path that can conduct beside this one, the literals that it needs besides. */
  rivals: number[][];
}

/** The paths from an output to one rail. */
export interface Paths {
  sound: SoundPath[];
  surviving: number[][];
}

/** A stage before and after a fault. The lists run in step, and all gates are nodes of the sound stage's type. */
interface Damage {
  sound: Transistor[];
  faulty: Transistor[];
  soundOutput: number;
  faultyOutput: number;
}

const MOST_PATHS = 400;

/** Undefined if there are too many. */
export function pathsOf({ sound, faulty, soundOutput, faultyOutput }: Damage, rail: number): Paths | undefined {
  const [whole, left] = [walks(sound, soundOutput, rail), walks(faulty, faultyOutput, rail)];
  if (!whole || !left) return undefined;
  const surviving = left.map((steps) => literalsOf(steps.map(([first]) => faulty[first])));
  const paths = whole.map((steps) => {
    const literals = literalsOf(steps.map(([first]) => sound[first]));
    const upper: Transistor[] = [];
    let [node, upperLoad] = [faultyOutput, 0];
    for (const parallel of steps) {
      const next = parallel
        .map((i) => faulty[i])
        .find((each) => canConduct(each) && (each.a === node || each.b === node));
      if (!next || otherEnd(next, node) < RAILS) break;
      node = otherEnd(next, node);
      upper.push(next);
      upperLoad += junctionLoad(faulty, node);
    }
    const rivals = surviving
      .filter((path) => !path.some((literal) => literals.includes(literal ^ 1)))
      .map((path) => path.filter((literal) => !literals.includes(literal)));
    return { literals, upper: literalsOf(upper), upperLoad, rivals };
  });
  return { sound: paths, surviving };
}

/** A capacitance, as an area of gate. A source or drain counts as much as its transistor's gate. */
export function junctionLoad(transistors: Transistor[], node: number): number {
  return transistors.reduce(
    (sum, { a, b, size }) => sum + (a === node || b === node ? size.width * size.length : 0),
    0,
  );
}

function canConduct({ gate, size }: Transistor): boolean {
  return gate >= RAILS || gate === size.on;
}

function literalsOf(path: Transistor[]): number[] {
  return [...new Set(path.flatMap(({ gate, size }) => (gate < RAILS ? [] : [2 * (gate - RAILS) + size.on])))];
}

/** Each step of a path is the positions of the fingers that take it side by side. */
function walks(transistors: Transistor[], from: number, rail: number): number[][][] | undefined {
  const fingers = new Map<string, number[]>();
  for (const [i, each] of transistors.entries()) {
    const key = `${each.size.on} ${each.gate} ${Math.min(each.a, each.b)} ${Math.max(each.a, each.b)}`;
    if (canConduct(each)) fingers.set(key, [...(fingers.get(key) ?? []), i]);
  }
  const found: number[][][] = [];
  let budget = 50 * MOST_PATHS;
  const walk = (nodes: number[], steps: number[][]): void => {
    const at = nodes[nodes.length - 1];
    if (at === rail) found.push(steps);
    if (at < RAILS || budget-- < 0) return;
    for (const step of fingers.values()) {
      const each = transistors[step[0]];
      if ((each.a !== at && each.b !== at) || nodes.includes(otherEnd(each, at))) continue;
      const opposes = ([i]: number[]): boolean =>
        each.gate >= RAILS && transistors[i].gate === each.gate && transistors[i].size.on !== each.size.on;
      if (!steps.some(opposes)) walk([...nodes, otherEnd(each, at)], [...steps, step]);
    }
  };
  walk([from], []);
  return budget < 0 || found.length > MOST_PATHS ? undefined : found;
}

/** The largest capacitance at the level of `rail` with which an output of this load can share, and still be read. */
export function sharingLimit(load: number, rail: number, { supply, low, high }: Process): number {
  return load * (rail === 0 ? (supply - high) / high : low / (supply - low));
}

interface Pair {
  pins: number[];
  /** The values in the first pattern and in the second. */
  before: Int32Array;
  after: Int32Array;
}

/** Narrows `levels`, in the order of ROBUSTNESS, for the patterns in `held`: those in which the output keeps its charge. */
export function qualify(
  paths: Paths,
  limit: number,
  { pins, before, after }: Pair,
  held: number,
  levels: Int32Array,
): void {
  const at = (values: Int32Array, literal: number): number => values[2 * pins[literal >> 1] + (literal & 1)];
  const conducts = (values: Int32Array, path: number[]): number =>
    path.reduce((mask, each) => mask & at(values, each), -1);
  let [hazardSafe, chargeSafe, strict] = [0, 0, -1];
  for (const { literals, upper, upperLoad, rivals } of paths.sound) {
    let safe = held & conducts(after, literals);
    if (safe === 0) continue;
    for (const rival of rivals) safe &= rival.reduce((off, each) => off | at(before, each ^ 1), 0);
    hazardSafe |= safe;
    chargeSafe |= upperLoad < limit ? safe : safe & conducts(before, upper);
  }
  // In any order of switching, a path stays off only if one of its transistors is off in both patterns.
  for (const path of paths.surviving) {
    strict &= path.reduce((off, each) => off | (at(before, each ^ 1) & at(after, each ^ 1)), 0);
  }
  levels[1] &= ~held | hazardSafe;
  levels[2] &= ~held | chargeSafe;
  levels[3] &= ~held | (hazardSafe & strict);
  levels[4] &= ~held | (chargeSafe & strict);
}
