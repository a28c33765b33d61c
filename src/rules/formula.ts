/** What one cell can tell of a layer from its own shapes: a Boolean formula of whole input layers. */
import { isLayerZero } from './bind.js';
import type { DeckStep } from './deck.js';
import type { Formula, LayerSpec, Ref } from './plan.js';

interface CellFormula {
  layers: LayerSpec[];
  formula: Formula;
}

/** A formula that can double with each statement is cut off here, and takes the rest for unknown. */
const MOST_TERMS = 1000;

/**
 * A formula whose region holds all of the layer. It is exact for AND, OR, XOR and AND NOT of input layers; a selection
 * stands for what it selects from, and any other operand is left out. Undefined if that leaves nothing.
 */
export function coveringFormula(steps: readonly DeckStep[], layer: Ref): CellFormula | undefined {
  const layers: LayerSpec[] = [];
  let terms = 0;
  const numberOf = (spec: LayerSpec): number => (layers.includes(spec) ? layers.indexOf(spec) : layers.push(spec) - 1);

  /** The most that the step can be, or the least. Undefined is the whole plane. */
  const bound = (ref: Ref, most: boolean): Formula | undefined => {
    const step = steps[ref];
    const unknown = most ? undefined : [];
    if (++terms > MOST_TERMS) return unknown;
    if (step.op === 'empty') return [];
    if (step.op === 'copy' || (step.op === 'select' && most)) return bound(step.a, most);
    if (step.op === 'input') {
      return step.layers.some(isLayerZero) || (step.cells && !most) ? unknown : step.layers.map(numberOf);
    }
    if (step.op !== 'boolean') return unknown;
    const only = (a: Ref, b: Ref): Formula | undefined => {
      const [kept, cut] = [bound(a, most), bound(b, !most)];
      return cut === undefined ? [] : kept && { fn: 'minus', a: kept, b: cut };
    };
    if (step.fn === 'minus') return only(step.a, step.b);
    const [a, b] =
      step.fn === 'xor' ? [only(step.a, step.b), only(step.b, step.a)] : [bound(step.a, most), bound(step.b, most)];
    if (step.fn === 'and') return a && b ? { fn: 'and', a, b } : (a ?? b);
    return a && b && { fn: 'or', a, b };
  };
  const formula = bound(layer, true);
  return formula && { layers, formula };
}
