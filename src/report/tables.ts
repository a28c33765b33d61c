/** The tables and phrases that the terminal, the log and the CI reports share. */
import type { Box } from '../support/box.js';
import type { Fault } from './cells/faults.js';
import { type Finding, type Fixed, type Report, worstOf } from './report.js';
import { counted, figure, grouped, printable } from './words.js';

export interface Table {
  /** The heads, then the rows. */
  rows: string[][];
  /** The columns of figures. */
  right: number[];
  /** Says what was left out, if anything was. */
  more?: string;
}

interface RuleFault {
  rule: Finding;
  fault: Fault;
}

function tableOf<T>(
  heads: string[],
  right: number[],
  noun: string,
  items: T[],
  most: number,
  row: (item: T) => string[],
): Table {
  const rows = items.slice(0, most).map((item) => row(item).map(printable));
  return {
    rows: [heads, ...rows],
    right,
    more: items.length > most ? `and ${counted(items.length - most, `more ${noun}`)}` : undefined,
  };
}

/** To six decimals, or nothing if there is no value. */
export function shown(value: number | undefined): string {
  return value === undefined || Number.isNaN(value) ? '' : String(Number(value.toFixed(6)));
}

export function cornersOf({ x0, y0, x1, y1 }: Box): number[] {
  return [x0, y0, x1, y1].map((value) => Number(value.toFixed(6)));
}

export function ruleTable({ rules, result }: Report, most: number): Table {
  const failed = rules.filter(({ count }) => count > 0);
  return tableOf(['Rule', 'Count', 'Worst', 'Limit', 'At', ''], [1, 2, 3], 'rule', failed, most, (rule) => {
    const worst = worstOf(rule, result.perMicron);
    const { name, limit, description = '' } = rule.output;
    const words = [description, ...rule.notes.slice(0, 1)].filter(Boolean).join('; ');
    return [
      name,
      grouped(rule.count),
      shown(worst?.measured),
      limit === undefined ? '' : String(figure(limit)),
      `${worst?.x}, ${worst?.y}`,
      words,
    ];
  });
}

/** Those that a baseline lacks come first, and then those that occur most often. */
export function faultsOf(rules: Finding[]): RuleFault[] {
  return rules
    .flatMap((rule) => rule.attribution?.faults.map((fault) => ({ rule, fault })) ?? [])
    .sort(({ fault: a }, { fault: b }) => Number(b.isNew ?? 0) - Number(a.isNew ?? 0) || b.times - a.times);
}

/** "between a@0,0 and b@2,0", or nothing for a fault in the cell's own shapes alone. */
function partiesOf({ owner: { own, between } }: Fault): string {
  const labels = between.map(({ label }) => label);
  if (labels.length === 0) return '';
  return own ? `with ${labels.join(', ')}` : `between ${labels.slice(0, -1).join(', ')} and ${labels.at(-1)}`;
}

/** Where it first occurs: by its path, or if that is too long, by a point in the top cell. */
function whereOf(fault: Fault, longest = Infinity): string {
  const { path } = fault.owner.instance;
  const place = path.length > longest ? `at ${cornersOf(fault.at).slice(0, 2)}` : `in ${path}`;
  return [path && `${fault.times > 1 ? 'first ' : ''}${place}`, partiesOf(fault)].filter(Boolean).join(', ');
}

export function faultTable(faults: RuleFault[], most: number, longestPath?: number): Table {
  const heads = ['Rule', 'Cell', 'Times', 'Value', 'Box in the cell', ''];
  return tableOf(heads, [2, 3], 'fault', faults, most, ({ rule, fault }) => [
    rule.output.name,
    fault.owner.instance.name,
    grouped(fault.times),
    shown(fault.measured),
    cornersOf(fault.box).join(),
    `${fault.isNew ? 'NEW ' : ''}${whereOf(fault, longestPath)}`.trim(),
  ]);
}

export function fixedTable(fixed: Fixed[], most: number): Table {
  return tableOf(['Fixed', 'Cell', 'Box'], [], 'fixed marker', fixed, most, ({ rule, top, cell = top ?? '', at }) => [
    rule,
    cell,
    cornersOf(at).join(),
  ]);
}

export function waiverTable({ waivers }: Report, most: number): Table {
  return tableOf(
    ['Waived', 'Waiver', 'Reason', 'Line'],
    [0],
    'waiver',
    waivers,
    most,
    ({ count, text, reason, file, line }) => [count > 0 ? grouped(count) : 'unused', text, reason, `${file}:${line}`],
  );
}

/** "Space of metal 1: measured 0.2, limit 0.23". */
function breachOf({ output }: Finding, measured?: number): string {
  const figures = [
    shown(measured) && `measured ${shown(measured)}`,
    output.limit !== undefined && `limit ${figure(output.limit)}`,
  ];
  return [output.description ?? output.text, figures.filter(Boolean).join(', ')].filter(Boolean).join(': ');
}

export function faultSentence({ rule, fault }: RuleFault): string {
  const place = `In cell ${fault.owner.instance.name} at ${cornersOf(fault.box)}`;
  const parts = [place, fault.times > 1 && counted(fault.times, 'time'), whereOf(fault)];
  return printable(`${breachOf(rule, fault.measured)}. ${parts.filter(Boolean).join(', ')}.`);
}

/** For a rule whose errors were not given to cells. */
export function ruleSentence(rule: Finding, perMicron: number): string {
  const worst = worstOf(rule, perMicron);
  return printable(
    `${breachOf(rule, worst?.measured)}. ${counted(rule.count, 'violation')}, the worst at ${worst?.x},${worst?.y}.`,
  );
}
