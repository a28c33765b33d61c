/** The results of a grading, as OUT.json holds them. docs/grading.md defines the fields. */

import { SIGNATURES } from '../../report/signatures.js';
import { figure } from '../../report/words.js';
import type { CellFaults } from '../model.js';
import { wordsOf } from '../naming.js';
import { describeGates, type Gate } from './functions.js';
import type { Grade, Grades } from './grade.js';
import type { Logic } from './logic.js';
import { CLASSES, type FaultClass, REASONS, type Reason, ROBUSTNESS, type Robustness } from './probe.js';
import type { Process } from './process.js';

/** Raised when a change would break a program that reads OUT.json. */
const FORMAT_VERSION = 1;

interface Amount {
  count: number;
  weight: number;
}

export interface Coverage {
  graded: Amount;
  detected: Amount;
  /** These are among the graded. */
  undetectable: Amount;
  ungraded: Amount;
  /** Detected over graded, or null with nothing to grade. */
  byCount: number | null;
  byWeight: number | null;
}

interface GradedFault {
  id: string;
  class: FaultClass;
  nets: string[];
  weight: number;
  status: 'detected' | 'undetected' | 'undetectable' | 'ungraded';
  /** The first pattern that detects it, from 1. */
  pattern?: number;
  /** For a stuck-open fault, that pattern at each level which is reached. */
  patterns?: Partial<Record<Robustness, number>>;
  reason?: Reason;
  /** What an undetected fault does, in words. */
  effect?: string;
}

export interface GradeReport {
  format: string;
  version: number;
  top: string;
  patterns: { count: number; seed?: number };
  robustness: Robustness;
  process: Process;
  tables?: Omit<NonNullable<Grades['tables']>, 'simulated'> & { illustrative: boolean };
  circuit: {
    gates: number;
    gateTypes: number;
    stores: number;
    inputs: string[];
    scanPoints: string[];
    outputs: string[];
  };
  total: Amount;
  coverage: { all: Coverage; stuckAt: Coverage; bridges: Coverage; opens: Record<Robustness, Coverage> };
  classes: (Coverage & { group: keyof typeof CLASSES; class: FaultClass })[];
  ungraded: (Amount & { reason: Reason; meaning: string })[];
  /** The coverage by weight after 1, 2, 5, 10 patterns and so on. */
  curve: { patterns: number; byWeight: number | null }[];
  warnings: string[];
  gates: Gate[];
  /** The likeliest first. */
  faults: GradedFault[];
  undetectedStuckAt: { net: string; level: number; gate?: string }[];
}

type Setting = Pick<GradeReport, 'patterns' | 'robustness' | 'warnings'> & { illustrative: boolean };

export function reportOf(
  logic: Logic,
  list: CellFaults,
  grades: Grades,
  { illustrative, ...setting }: Setting,
): GradeReport {
  const { names } = logic.netlist;
  const chosen = ROBUSTNESS.indexOf(setting.robustness);
  const faults = grades.faults.toSorted((a, b) => b.weight - a.weight);
  const within = (classes: readonly string[]): Grade[] => faults.filter((each) => classes.includes(each.class));
  const opens = within(CLASSES.open);
  const all = coverageOf(faults, chosen);
  const gates = describeGates(logic);
  const columns = (isScan: boolean): string[] =>
    logic.columns.flatMap((each) => (each.isScan === isScan ? names[each.net] : []));
  const steps = [...Array(30).keys()].map((i) => [1, 2, 5][i % 3] * 10 ** Math.floor(i / 3));
  const { simulated: _, ...tables } = grades.tables ?? { simulated: 0 };
  return {
    format: SIGNATURES.grade,
    version: FORMAT_VERSION,
    top: list.top,
    patterns: setting.patterns,
    robustness: setting.robustness,
    process: logic.types.process,
    tables: 'bridges' in tables ? { ...tables, illustrative } : undefined,
    circuit: {
      gates: gates.length,
      gateTypes: new Set(gates.map(({ type }) => type)).size,
      stores: logic.stores.length,
      inputs: columns(false),
      scanPoints: columns(true),
      outputs: logic.netlist.outputs.map((net) => names[net]),
    },
    total: { count: faults.length + list.dropped.count, weight: figure(amountOf(faults).weight + list.dropped.weight) },
    coverage: {
      all,
      stuckAt: coverageOf(grades.stuckAt, 0),
      bridges: coverageOf(within(CLASSES.bridge), 0),
      opens: Object.fromEntries(ROBUSTNESS.map((name, level) => [name, coverageOf(opens, level)])) as Record<
        Robustness,
        Coverage
      >,
    },
    classes: (Object.keys(CLASSES) as (keyof typeof CLASSES)[])
      .flatMap((group) => CLASSES[group].map((name) => ({ group, class: name, ...coverageOf(within([name]), chosen) })))
      .filter(({ graded, ungraded }) => graded.count + ungraded.count > 0),
    ungraded: (Object.keys(REASONS) as Reason[])
      .map((reason) => ({
        reason,
        meaning: REASONS[reason],
        ...(reason === 'unlisted' ? list.dropped : amountOf(faults, (each) => each.reason === reason)),
      }))
      .filter(({ count }) => count > 0)
      .sort((a, b) => b.weight - a.weight),
    curve: [...steps.filter((step) => step < setting.patterns.count), setting.patterns.count].map((patterns) => ({
      patterns,
      byWeight: shareOf(amountOf(faults, ({ first }) => first[chosen] < patterns).weight, all.graded.weight),
    })),
    warnings: setting.warnings,
    gates,
    faults: faults.map((each) => gradedFault(each, chosen)),
    undetectedStuckAt: grades.stuckAt
      .filter(({ first, reason }) => !reason && first[0] === Infinity)
      .map(({ net, level, reader }) => ({
        net: names[net],
        level,
        gate: reader === undefined ? undefined : names[logic.stages[reader].outputs[0]] || 'scan point',
      })),
  };
}

function gradedFault(
  { fault, first, reason, isUndetectable, class: kind }: Grades['faults'][number],
  chosen: number,
): GradedFault {
  const isFound = first[chosen] !== Infinity;
  const status = reason ? 'ungraded' : isUndetectable ? 'undetectable' : isFound ? 'detected' : 'undetected';
  const reached =
    kind === 'stuck-open' && first[0] !== Infinity ? ROBUSTNESS.map((name, i) => [name, first[i] + 1]) : undefined;
  return {
    id: fault.id,
    class: kind,
    nets: fault.nets,
    weight: fault.weight,
    status,
    pattern: isFound ? first[chosen] + 1 : undefined,
    patterns: reached && Object.fromEntries(reached.filter(([, pattern]) => pattern !== Infinity)),
    reason,
    effect: status === 'undetected' ? wordsOf(fault) : undefined,
  };
}

function amountOf(faults: Grade[], holds: (fault: Grade) => unknown = () => true): Amount {
  let [count, weight] = [0, 0];
  for (const fault of faults) {
    if (!holds(fault)) continue;
    count++;
    weight += fault.weight;
  }
  return { count, weight: figure(weight) };
}

function shareOf(part: number, whole: number): number | null {
  return whole > 0 ? figure(part / whole) : null;
}

function coverageOf(faults: Grade[], level: number): Coverage {
  const graded = amountOf(faults, ({ reason }) => !reason);
  const detected = amountOf(faults, ({ first }) => first[level] !== Infinity);
  return {
    graded,
    detected,
    undetectable: amountOf(faults, ({ isUndetectable }) => isUndetectable),
    ungraded: amountOf(faults, ({ reason }) => reason),
    byCount: shareOf(detected.count, graded.count),
    byWeight: shareOf(detected.weight, graded.weight),
  };
}
