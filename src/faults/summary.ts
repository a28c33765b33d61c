/** What the command prints. */
import { counted, grouped, table } from '../report/words.js';
import type { FaultReport } from './formats.js';
import { wordsOf } from './naming.js';
import type { RankedFault, Ranking } from './ranking.js';

const ROWS = 10;
const LONGEST_EFFECT = 70;

export const percent = (share: number): string => `${(100 * share).toFixed(share < 0.001 ? 4 : 1)}%`;
const short = (value = 0): string => (value > 0 && value < 1e-3 ? value.toExponential(2) : value.toPrecision(3));

export function briefly(effect: string): string {
  return effect.length > LONGEST_EFFECT ? `${effect.slice(0, LONGEST_EFFECT - 1)}…` : effect;
}

function oneCell({ kinds, mechanisms, faults, multiNet }: Ranking): string[] {
  const byShare = mechanisms.filter(({ share }) => share > 0).sort((a, b) => b.share - a.share);
  return [
    ...table(
      [['Kind', 'Faults', 'Share'], ...kinds.map(({ kind, count, share }) => [kind, grouped(count), percent(share)])],
      [1, 2],
    ),
    `Faults that join more than two nodes have ${percent(multiNet)} of the weight.`,
    '',
    ...table([['Mechanism', 'Share'], ...byShare.slice(0, ROWS).map(({ name, share }) => [name, percent(share)])], [1]),
    '',
    ...table(
      [
        ['Fault', 'Share', 'Effect'],
        ...faults.slice(0, ROWS).map((fault) => [fault.id, percent(fault.share), briefly(wordsOf(fault))]),
      ],
      [1],
    ),
  ];
}

function weakest(cells: Ranking[]): string[] {
  const rows = cells.toSorted((a, b) => b.total.weight - a.total.weight).slice(0, 2 * ROWS);
  const texts = rows.map(({ top, total, grade }) => [
    top,
    grouped(total.count),
    short(total.weight),
    grade ? short(grade) : '',
  ]);
  return table([['Cell', 'Faults', 'Weight', 'Grade'], ...texts], [1, 2, 3]);
}

function inFull(fault: RankedFault): string[] {
  const rows = fault.areas?.map(({ mechanism, size, area }) => [mechanism, `${size}`, `${area}`]) ?? [];
  return [
    `${fault.id}, ${percent(fault.share)}: ${wordsOf(fault)}`,
    ...table([['Mechanism', 'Size µm', 'Area µm²'], ...rows], [1, 2]),
    '',
  ];
}

export function summaryOf(report: FaultReport, shown: RankedFault[]): string[] {
  const { top, total, dropped, grade, cells, library, statistics } = report;
  const name = cells ? counted(cells.length, 'cell') : top;
  const weight = statistics.relative ? 'a relative weight of' : 'a weight of';
  return [
    ...(shown.length > 0 ? shown.flatMap(inFull) : [...(cells ? weakest(cells) : oneCell(report)), '']),
    ...(library ? [...weakest(library), ''] : []),
    `${name}: ${counted(total.count, 'fault')}, with ${weight} ${short(total.weight)}${grade ? ` and a grade of ${short(grade)}` : ''}`,
    ...(dropped.count > 0
      ? [
          `${grouped(dropped.count)} of them, with ${percent(dropped.weight / total.weight)} of the weight, are not listed${library ? ' for the design itself' : ''}.`,
        ]
      : []),
    ...(statistics.illustrative ? ['The statistics are illustrative: give your own with --defects.'] : []),
  ];
}
