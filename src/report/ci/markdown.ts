/** A page for a job summary or a pull request. Its tables are cut short, as GitHub takes 65,536 characters in a comment. */
import type { Write } from '../../support/files.js';
import { VERSION } from '../../support/package.js';
import type { RunReport } from '../options.js';
import { STAMP } from '../paths.js';
import { faultsOf, faultTable, fixedTable, ruleTable, type Table, waiverTable } from '../tables.js';
import { caveatsOf, otherFailures, outcomeOf, verdictOf } from '../verdict.js';
import { printable } from '../words.js';

const MOST_ROWS = 50;
const LONGEST_PATH = 120;

export function writeMarkdown(report: RunReport, write: Write): void {
  const notes = [...otherFailures(report), ...caveatsOf(report), ...report.warnings];
  const hashes = Object.values(report.signoff ?? {}).flatMap((files) =>
    files.map(({ path, sha256 }) => [path, sha256]),
  );
  const blocks = [
    `<!-- ${STAMP} -->`,
    `## DRC ${outcomeOf(report)}`,
    `**${literal(verdictOf(report).trim())}**`,
    notes.map((note) => `- Note: ${literal(note)}`).join('\n'),
    section('Violations', ruleTable(report, MOST_ROWS)),
    section('Faults by cell', faultTable(faultsOf(report.rules), MOST_ROWS, LONGEST_PATH)),
    section('Fixed since the baseline', fixedTable(report.baseline?.fixed ?? [], MOST_ROWS)),
    section('Waivers', waiverTable(report, MOST_ROWS)),
    section('Inputs', { rows: [['File', 'SHA-256'], ...hashes], right: [] }),
    `Floe ${VERSION}. Lengths are in micrometres.`,
  ];
  write(`${blocks.filter(Boolean).join('\n\n')}\n`);
}

function section(title: string, { rows: [heads, ...rows], right, more }: Table): string {
  if (rows.length === 0) return '';
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  const rule = heads.map((_, column) => (right.includes(column) ? '--:' : '---'));
  const body = rows.map((row) => line(row.map(literal)));
  return [`### ${title}`, '', line(heads), line(rule), ...body, ...(more ? ['', more] : [])].join('\n');
}

/**
 * Text that makes no markup. GitHub and GitLab find mentions, issue numbers and addresses after they have read the
 * escapes, so a word that could be one goes in a code span.
 */
function literal(text: string): string {
  return printable(text).replace(/\S+/g, (word) => {
    if (!/[@#]\S|:\/\/|www\.|:\w+:/i.test(word)) return word.replace(/[\\`*_[\]<>|&~$!]/g, '\\$&');
    // Nothing can be escaped in a code span but a table's bar, so the characters that could end it go.
    return `\`${word.replace(/[`\\]/g, "'").replaceAll('|', '\\|')}\``;
  });
}
