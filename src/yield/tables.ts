/** The report as tables and sentences, for the terminal and the page, and as CSV. */

import { field } from '../report/ci/csv.js';
import { CSV_HEADS } from '../report/signatures.js';
import { printable, table } from '../report/words.js';
import type { Finding } from './assess.js';
import { percent, rounded, type YieldReport, yieldText } from './report.js';

const SHOWN = 5;

export interface Table {
  title: string;
  /** The first has the headings. */
  rows: string[][];
  /** The first column of numbers. */
  numbers: number;
}

function signed(change: number): string {
  return `${change > 0 ? '+' : ''}${rounded(change)}`;
}

export function curveTable({ curves, total, against }: YieldReport): Table {
  const rows = curves.map((curve, i) => [
    curve.layer,
    curve.fault,
    rounded(curve.average),
    ...(against ? [signed(curve.average - against.curves[i].average)] : []),
    ...(curve.counted
      ? [rounded(curve.faults), percent(curve.faults / total.faults || 0, 1), yieldText(curve)]
      : ['-', '-', '-']),
  ]);
  const headings = ['Layer', 'Fault', 'Average µm²', ...(against ? ['Change µm²'] : []), 'Faults', 'Share', 'Yield'];
  return { title: 'Layers and faults', rows: [headings, ...rows], numbers: 2 };
}

export function rankings({ pairs, nets, sites }: YieldReport, most = Infinity): Table[] {
  const lists: [string, Finding[]][] = [
    ['Net pairs', pairs],
    ['Nets', nets],
    ['Sites', sites],
  ];
  return lists
    .filter(([, list]) => list.length > 0)
    .map(([title, list]) => {
      const rows = list
        .slice(0, most)
        .map(({ nets: names, box, layer, fault, smallest, faults }) => [
          box ? `${box.join(',')} (${names.join(' and ')})` : names.join(' and '),
          layer,
          fault,
          rounded(smallest),
          rounded(faults),
        ]);
      return { title, rows: [[title, 'Layer', 'Fault', 'Smallest µm', 'Faults'], ...rows], numbers: 3 };
    });
}

export function verdictOf({ top, total, against, limit, statistics }: YieldReport): string[] {
  const lines = [`${top}: yield ${yieldText(total)}, ${rounded(total.faults)} faults expected per chip`];
  if (against) {
    const change = total.faults - against.total.faults;
    const amount = change === 0 ? 'as many' : `${rounded(Math.abs(change))} ${change > 0 ? 'more' : 'fewer'}`;
    lines.push(`Against ${against.name}, with a yield of ${yieldText(against.total)}: ${amount} faults expected`);
  }
  if (statistics.illustrative) lines.push('The defect statistics are illustrative: this yield describes no factory.');
  if (limit)
    lines.push(
      `${limit.passed ? 'PASS: not below' : 'FAIL: below'} the limit of ${Number((100 * limit.minYield).toPrecision(15))}%`,
    );
  return lines;
}

export function summaryOf(report: YieldReport): string {
  const tables = [curveTable(report), ...rankings(report, SHOWN)].map(({ rows, numbers }) =>
    table(rows, [...rows[0].keys()].slice(numbers)),
  );
  const conventions = table(Object.entries(report.conventions));
  return [...tables, conventions, verdictOf(report)].map((lines) => `${lines.map(printable).join('\n')}\n`).join('\n');
}

function csv(head: string, rows: (string | number | undefined)[][]): string {
  const lines = rows.map((row) => row.map((cell) => (typeof cell === 'number' ? cell : field(cell))).join(','));
  return `${[head, ...lines].join('\r\n')}\r\n`;
}

export function curvesCsv({ curves }: YieldReport): string {
  return csv(
    CSV_HEADS.curves,
    curves.flatMap(({ layer, fault, points }) => points.map(({ size, area }) => [layer, fault, size, area])),
  );
}

export function ranksCsv({ pairs, nets, sites }: YieldReport): string {
  const rows = Object.entries({ pair: pairs, net: nets, site: sites }).flatMap(([kind, list]) =>
    list.map((each) => [
      kind,
      each.layer,
      each.fault,
      each.nets[0],
      each.nets[1],
      each.smallest,
      each.faults,
      ...(each.box ?? ['', '', '', '']),
    ]),
  );
  return csv(CSV_HEADS.ranks, rows);
}
