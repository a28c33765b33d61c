/** The short account of a run, for the terminal. */
import { type Report, sumOf } from './report.js';
import { faultsOf, faultTable, fixedTable, ruleTable, type Table } from './tables.js';
import { caveatsOf, otherFailures, outcomeOf, verdictOf } from './verdict.js';
import { counted, printable, table } from './words.js';

type Paint = (text: string) => string;
type Colours = Record<'red' | 'green' | 'yellow' | 'dim', Paint>;

const MOST_RULES = 40;
const MOST_FAULTS = 12;
const LONGEST_PATH = 48;

export function summaryOf(report: Report, colours: Colours): string {
  const lines: string[] = [];
  const add = ({ rows, right, more }: Table): void => {
    const [head, ...body] = table(rows, right);
    if (body.length > 0) lines.push(colours.dim(head), ...body, ...(more ? [`${more} (see the log)`] : []), '');
  };
  add(ruleTable(report, MOST_RULES));
  const faults = faultsOf(report.rules);
  // In a flat design, the faults would only say again what the rules have said.
  const nested = faults.some(({ fault: { owner } }) => owner.instance.parent || owner.between.length > 0);
  if (faults.length > 0 && (nested || report.library || report.baseline)) {
    lines.push(`${counted(faults.length, 'fault')}, by cell:`);
    add(faultTable(faults, MOST_FAULTS, LONGEST_PATH));
  }
  add(fixedTable(report.baseline?.fixed ?? [], MOST_FAULTS));

  const made = report.layers.filter(({ skipped }) => skipped === undefined);
  if (made.length > 0) {
    lines.push(
      `Made ${counted(
        sumOf(made, ({ count }) => count),
        'shape',
      )} on ${counted(made.length, 'layer')}.`,
    );
  }
  lines.push(...caveatsOf(report).map((line) => colours.yellow(line)));
  lines.push(...otherFailures(report).map((line) => colours.red(`Not passed: ${printable(line)}`)));
  const paint =
    outcomeOf(report) !== 'passed' ? colours.red : report.partial.length > 0 ? colours.yellow : colours.green;
  return `${[...lines, paint(verdictOf(report))].join('\n')}\n`;
}
