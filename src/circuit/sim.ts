/** The .sim netlist in the MIT form, in hundredths of a micrometre. */
import type { DEVICE_KINDS } from '../rules/circuit.js';
import { rounded } from './circuit.js';
import { spiceName } from './labels.js';

const TYPES = { nmos: 'n', pmos: 'p', depletion: 'd' };

/** Its nets are given by name, and its lengths in micrometres. */
interface SimDevice extends Record<'length' | 'width' | 'x' | 'y', number> {
  kind: (typeof DEVICE_KINDS)[number];
  model: string;
  gate?: string;
  source: string;
  drain: string;
}

export function simHead(deck: string, title: string): string[] {
  return [`| units: 1 tech: ${spiceName(deck)} format: MIT`, `| ${title}`];
}

/** The form wants ohms for a resistor, which a deck does not know, so one becomes a comment. */
export function simLine({ kind, model, gate, source, drain, length, width, x, y }: SimDevice): string {
  const figures = [length, width, x, y].map((value) => rounded(100 * value, 2)).join(' ');
  return `${kind === 'resistor' ? `| ${model}` : `${TYPES[kind]} ${gate}`} ${source} ${drain} ${figures}`;
}
