/** The report as JSON, CSV and Carafe's .pro, each as its lines. None holds a time, a path or a setting of the run. */

import { field } from '../report/ci/csv.js';
import { CSV_HEADS } from '../report/signatures.js';
import { printable } from '../report/words.js';
import { SIGNATURE } from './model.js';
import { wordsOf } from './naming.js';
import type { Ranking } from './ranking.js';

export interface FaultReport extends Ranking {
  format: typeof SIGNATURE;
  version: number;
  deck: string;
  statistics: { name: string; illustrative: boolean; relative: boolean };
  /** The side of the largest defect. */
  largest: number;
  warnings: string[];
  cells?: Ranking[];
  /** The cells that stand for parts of a design. Their weights are those of all their copies together. */
  library?: (Ranking & { instances: number; copies: Record<string, number> })[];
}

/** Carafe's areas are in squares of a hundredth of a micrometre. */
const PRO_SCALE = 1e4;

export function listsOf(report: FaultReport): Ranking[] {
  return report.cells ?? [report, ...(report.library ?? [])];
}

/** Each item of a list takes a line, so that the file can be searched and compared, and is never one string. */
export function* jsonLines(value: object, head = '', tail = ''): Generator<string> {
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  yield `${head}{`;
  for (const [i, [key, each]] of entries.entries()) {
    const comma = i + 1 < entries.length ? ',' : '';
    if (key === 'circuit') yield* jsonLines(each, `"${key}": `, comma);
    else if (!Array.isArray(each) || each.length === 0) yield `"${key}": ${JSON.stringify(each)}${comma}`;
    else {
      yield `"${key}": [`;
      for (let at = 0; at < each.length; at++) {
        const after = at + 1 < each.length ? ',' : '';
        if (key === 'cells' || key === 'library') yield* jsonLines(each[at], '', after);
        else yield ` ${JSON.stringify(each[at])}${after}`;
      }
      yield `]${comma}`;
    }
  }
  yield `}${tail}`;
}

export function* csvLines(report: FaultReport): Generator<string> {
  yield `${CSV_HEADS.faults}\r`;
  for (const { top, faults } of listsOf(report)) {
    for (const [i, fault] of faults.entries()) {
      const { id, kind, weight, share, scope, nets, by } = fault;
      const texts = [nets.join(' '), wordsOf(fault), Object.keys(by).join('; ')].map(field);
      yield `${[field(top), i + 1, id, kind, weight, share, scope, ...texts].join()}\r`;
    }
  }
}

export function* proLines(report: FaultReport): Generator<string> {
  const { relative } = report.statistics;
  // Carafe writes three decimals, so faults per chip become areas weighted by defects per cm².
  const scale = relative ? PRO_SCALE : PRO_SCALE * 1e8;
  const amount = (weight: number): string => (weight * scale).toFixed(3);
  for (const { top, faults } of listsOf(report)) {
    yield `# ${SIGNATURE} of ${printable(top)}`;
    yield `# Totals are critical areas in square centimicrons, times ${relative ? "the .fab file's factors" : 'defects per cm2'}.`;
    for (const [i, { id, weight, share, by, joins = [], breaks = [], devices, tags }] of faults.entries()) {
      const lists = [
        ...breaks.flatMap(({ net, parts }) => parts.map((_, part) => `brk: (${net} and ${net}~${part + 1})`)),
        ...joins.map((group) => `brg: (${group.join(' to ')})`),
      ];
      yield `fault: ${id} ${lists[0] ?? ''}`.trimEnd();
      for (const list of lists.slice(1)) yield `        ${list}`;
      if (devices || tags || breaks.length > 0) yield `# ${printable(wordsOf({ devices, tags, breaks }))}`;
      yield `        rank: ${i + 1} prob: ${share.toFixed(6)} total: ${amount(weight)}`;
      for (const [name, own] of Object.entries(by)) {
        const [kind, layer] = name.split(' ');
        const layers = kind === 'extra' ? `${layer} to ${layer}` : layer.replace('/', ' to ');
        yield `        layer: ${layers} ${(own / weight).toFixed(3)} ${amount(own)}`;
      }
    }
  }
}
