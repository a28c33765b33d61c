/** The recovered gates as people read them. */
import { primesOf } from './cover.js';
import type { Logic } from './logic.js';
import { FLOATING, HIGH, LOW, UNKNOWN } from './process.js';
import { remembered } from './remembered.js';
import type { Stage } from './stage.js';
import { Twins } from './twins.js';

interface GateOutput {
  net: string;
  /** In Verilog's notation. Absent if the gate is too large. */
  function?: string;
  /** When nothing drives the output, and when a fight leaves it between the levels. */
  floats?: string;
  fights?: string;
}

export interface Gate {
  /** Gates of one type have the same transistors, joined in the same way. */
  type: number;
  transistors: number;
  outputs: GateOutput[];
}

/** A product is its literals. */
interface Sum {
  inverted: boolean;
  products: number[][];
}

/** Where an input comes both straight and through inverters, the function has it once. */
export function describeGates({ gates, roots, netlist: { names } }: Logic): Gate[] {
  const types = new Map<number, number>();
  const sums = new Map<string, Partial<Record<Exclude<keyof GateOutput, 'net'>, Sum>>>();
  const describe = ({ type, inputs, outputs }: Stage, output: number): GateOutput => {
    const net = names[outputs[output]];
    if (type.isTooLarge) return { net };
    const twins = new Twins(inputs, roots);
    const pins = twins.variables.length;
    const table = twins.reduce(type.levels[output]);
    const found = remembered(sums, table.join(''), () => {
      const where = (level: number): Sum => ({ inverted: false, products: fewest(pins, (at) => table[at] === level) });
      const [low, high] = [{ ...where(LOW), inverted: true }, where(HIGH)];
      const size = ({ products }: Sum): number => products.flat().reduce((sum, literal) => sum + 3 - (literal & 1), 0);
      return {
        function: size(low) < size(high) && low.products.flat().length > 1 ? low : high,
        ...(table.includes(FLOATING) && { floats: where(FLOATING) }),
        ...(table.includes(UNKNOWN) && { fights: where(UNKNOWN) }),
      };
    });
    const variables = twins.variables.map((each) => names[each]);
    return { net, ...Object.fromEntries(Object.entries(found).map(([key, sum]) => [key, textOf(sum, variables)])) };
  };
  return gates.map((stage) => ({
    type: remembered(types, stage.type.id, () => types.size),
    transistors: stage.transistors.length,
    outputs: stage.type.outputs.map((_, output) => describe(stage, output)),
  }));
}

/** The primes, less each one that the others cover. */
function fewest(pins: number, holds: (vector: number) => boolean): number[][] {
  const primes = primesOf(pins, holds).sort((a, b) => b.length - a.length);
  const vectors = primes.map((product) =>
    [...Array(1 << pins).keys()].filter((vector) =>
      product.every((each) => ((vector >> (each >> 1)) & 1) === (each & 1)),
    ),
  );
  const counts = new Int32Array(1 << pins);
  for (const vector of vectors.flat()) counts[vector]++;
  return primes.filter((_, i) => {
    if (vectors[i].some((vector) => counts[vector] === 1)) return true;
    for (const vector of vectors[i]) counts[vector]--;
    return false;
  });
}

function textOf({ inverted, products }: Sum, names: string[]): string {
  const termOf = (product: number[]): string =>
    product
      .map((literal) => `${literal & 1 ? '' : '~'}${names[literal >> 1]}`)
      .sort()
      .join(' & ') || '1';
  const text = products.map(termOf).sort().join(' | ') || '0';
  return inverted ? `~(${text})` : text;
}
