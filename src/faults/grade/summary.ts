/** What `drc grade` prints. */
import { counted, grouped, table } from '../../report/words.js';
import { briefly } from '../summary.js';
import { ROBUSTNESS, ROBUSTNESS_NAMES } from './probe.js';
import type { Coverage, GradeReport } from './report.js';

/** Rounded down, so that 100% means all. */
function percent(share: number | null, digits = 2): string {
  return share === null ? '-' : `${(Math.floor(share * 10 ** (digits + 2) + 1e-6) / 10 ** digits).toFixed(digits)}%`;
}

export function summaryOf(report: GradeReport, rank = 10): string[] {
  const { circuit, coverage, patterns, total, tables } = report;
  const ofAll = (weight: number, digits = 2): string =>
    total.weight > 0 ? `${((100 * weight) / total.weight).toFixed(digits)}%` : '-';
  const row = (name: string, { graded, detected, byCount, byWeight }: Coverage): string[] => [
    name,
    grouped(graded.count),
    grouped(detected.count),
    percent(byCount),
    percent(byWeight),
  ];
  const missed = report.faults.filter(({ status }) => status === 'undetected').slice(0, rank);
  const ungraded = report.ungraded.reduce((sum, { weight }) => sum + weight, 0);
  const { all } = coverage;
  const blocks = [
    [
      `${report.top}: ${counted(circuit.gates, 'gate')} of ${counted(circuit.gateTypes, 'type')}, ` +
        `${counted(circuit.inputs.length, 'input')}, ${counted(circuit.outputs.length, 'output')}, ` +
        counted(circuit.scanPoints.length, 'scan point'),
    ],
    table(
      [
        ['Class', 'Faults', 'Weight', 'Graded', 'Detected', 'By count', 'By weight'],
        ...report.classes.map((each) => {
          const [name, ...figures] = row(each.group === 'other' ? each.class : `${each.group}, ${each.class}`, each);
          return [
            name,
            grouped(each.graded.count + each.ungraded.count),
            ofAll(each.graded.weight + each.ungraded.weight),
            ...figures,
          ];
        }),
      ],
      [1, 2, 3, 4, 5, 6],
    ),
    report.ungraded.length === 0
      ? []
      : table(
          [
            ['Ungraded, since it', 'Faults', 'Weight'],
            ...report.ungraded.map(({ meaning, count, weight }) => [meaning, grouped(count), ofAll(weight)]),
          ],
          [1, 2],
        ),
    missed.length === 0
      ? []
      : table(
          [
            ['Likeliest undetected', 'Class', 'Weight', 'Effect'],
            ...missed.map((each) => [each.id, each.class, ofAll(each.weight, 3), briefly(each.effect ?? '')]),
          ],
          [2],
        ),
    table(
      [
        ['Coverage', 'Graded', 'Detected', 'By count', 'By weight'],
        row('stuck-at', coverage.stuckAt),
        row('bridges', coverage.bridges),
        ...ROBUSTNESS.map((level, i) => row(`opens, ${ROBUSTNESS_NAMES[i]}`, coverage.opens[level])),
      ],
      [1, 2, 3, 4],
    ),
    [
      ...(tables
        ? [
            `SPICE tables${tables.illustrative ? ' from illustrative models' : ''} graded ${counted(tables.bridges, 'bridge')}; ` +
              `${grouped(tables.doubtful)} of ${counted(tables.readings, 'reading')} were doubtful.`,
          ]
        : []),
      `Coverage of ${counted(patterns.count, patterns.seed === undefined ? 'pattern' : 'random pattern')}: ` +
        `${percent(all.byWeight)} of the graded weight, with opens ${ROBUSTNESS_NAMES[ROBUSTNESS.indexOf(report.robustness)]}.`,
      `Of all weight, ${ofAll(all.detected.weight)} is detected, ` +
        `${ofAll(Math.max(0, all.graded.weight - all.detected.weight - all.undetectable.weight))} undetected, ` +
        `${ofAll(all.undetectable.weight)} undetectable and ${ofAll(ungraded)} ungraded.`,
    ],
  ];
  return blocks.flatMap((lines) => (lines.length > 0 ? ['', ...lines] : [])).slice(1);
}
