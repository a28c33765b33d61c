/** A compiled deck, as plain data: what a .bb file stores, and what `planOf` makes a plan of. */
import type { CircuitRules } from './circuit.js';
import type { DefectRule } from './defects.js';
import type { Input, LayerSpec, Nets, Output, Ref, Settings, Step } from './plan.js';
import { mapOperands, operands, usesNets } from './steps.js';

export interface Deck {
  /** The file's name without its extension. */
  name: string;
  title?: string;
  /** The rules file, then those that it includes, then its pattern files, which are hashed as bytes. */
  sources: { path: string; sha256: string; binary?: boolean }[];
  /** Each follows its operands. In an input or output, the layer number -n stands for %n. */
  steps: DeckStep[];
  layers: DeckLayer[];
  inputs: Input[];
  outputs: Output[];
  rules: DeckRule[];
  /** What `drc lint` looks at besides the circuit. */
  lint?: LintedLayer[];
  nets: Nets;
  /** Only if the deck says anything about extraction. */
  circuit?: CircuitRules;
  defects?: DefectRule[];
  settings: Settings;
  sets: RuleSet[];
  options: DeckOption[];
  constants: { name: string; value: number }[];
  /** The foundry's rules that the deck says it does not check. */
  unchecked: { id: string; reason: string }[];
  /** The checks whose result nothing reports or uses, so that they never run. */
  droppedChecks?: string[];
  allowQuick: boolean;
  noRul: boolean;
  noHierWarning: boolean;
}

export type DeckStep =
  | Step
  /** The same shapes as a layer of their own, with its own nets. Each assignment makes one. */
  | { op: 'copy'; a: Ref }
  /** What an inverse is cut from, less `inset` all round. */
  | { op: 'frame'; inset: number };

export interface LintedLayer {
  kind: 'conductor' | 'device';
  name: string;
  layer: Ref;
  /** Where a conductor may overlap, in place of what its labels and cuts imply. */
  terminal?: Ref;
}

export type LayerRole = 'INPUT' | 'OUTPUT' | 'MODIFY' | 'SCRATCH' | 'DERIVED';

interface DeckLayer {
  name: string;
  role: LayerRole;
  numbers: LayerSpec[];
  file: string;
  line: number;
  /** Its value at the end of the deck, if that is one step. */
  ref?: Ref;
}

export interface DeckRule {
  number: number;
  text: string;
  file: string;
  line: number;
  sets: string[];
  /** The steps that it gives to layers and outputs. */
  results: Ref[];
}

export interface RuleSet {
  name: string;
  description?: string;
  /** Left out unless a run names it. */
  optional: boolean;
}

export interface DeckOption {
  name: string;
  value: string;
  default: string;
  /** Empty if any number will do. */
  allowed: string[];
  description?: string;
}

export function deckOperands(step: DeckStep): Ref[] {
  if (step.op === 'frame') return [];
  return step.op === 'copy' ? [step.a] : operands(step);
}

export function mapDeckOperands(step: DeckStep, to: (ref: Ref) => Ref): DeckStep {
  if (step.op === 'frame') return step;
  return step.op === 'copy' ? { ...step, a: to(step.a) } : mapOperands(step, to);
}

export function usesDeckNets(step: DeckStep): boolean {
  return step.op !== 'copy' && step.op !== 'frame' && usesNets(step);
}

/** The roots and all that they are made from. */
export function ancestry(steps: readonly DeckStep[], roots: Iterable<Ref>): Set<Ref> {
  const found = new Set(roots);
  for (const ref of found) for (const operand of deckOperands(steps[ref])) found.add(operand);
  return found;
}

/** As a deck writes it: `68/20`, `68`, `%1` or `"CMF"`. */
export function layerText(spec: LayerSpec): string {
  if (!('layer' in spec)) return `"${spec.name}"`;
  if (spec.layer < 0) return `%${-spec.layer}`;
  return spec.datatype === undefined ? `${spec.layer}` : `${spec.layer}/${spec.datatype}`;
}
