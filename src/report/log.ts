/** OUT.dlo. Each line is a pino record: its message for people, or with `logJson` the whole record. */
import { type Logger, pino } from 'pino';
import type { SidePair } from '../engine/result.js';
import { isNoBox } from '../support/box.js';
import type { Write } from '../support/files.js';
import { VERSION } from '../support/package.js';
import type { Drawing } from './drawing.js';
import type { LogOptions, RunReport } from './options.js';
import { FORMAT_VERSION, STAMP } from './paths.js';
import type { Finding } from './report.js';
import { faultsOf, faultTable, fixedTable, type Table, waiverTable } from './tables.js';
import { TextStream } from './text-stream.js';
import { otherFailures, verdictOf } from './verdict.js';
import { counted, figure, grouped, printable, table } from './words.js';

/** What the log holds beyond the report. */
interface LogExtras {
  drawing: Drawing;
  cellName: (cell: number) => string;
  /** The compiler's listing, under LIST_RULES. */
  listing?: string[];
}

const WARN = 40;
/** Of faults, and of fixed markers. OUT.json has them all. */
const MOST_ROWS = 1000;

export function writeLog(report: RunReport, extras: LogExtras, options: LogOptions, write: Write): void {
  const out = new TextStream(write, 1);
  const log = pino({ base: null }, { write: (record) => out.text(options.logJson ? record : lineOf(record)) });
  logSetting(log, report, options);
  if (extras.listing !== undefined) {
    heading(log, 'Rules');
    for (const line of extras.listing) log.info({ event: 'listing' }, '%s', line);
  }
  logPasses(log, report, options);
  logShapeWarnings(log, report, extras);
  for (const rule of report.rules) logDetails(log, rule, report.result.perMicron);
  logCounts(log, 'Error layers', 'rule', report.rules);
  logTable(log, 'Faults by cell', 'fault', faultTable(faultsOf(report.rules), MOST_ROWS));
  logTable(log, 'Waivers', 'waiver', waiverTable(report, Infinity));
  logTable(log, 'Fixed since the baseline', 'fixed', fixedTable(report.baseline?.fixed ?? [], MOST_ROWS));
  logCounts(log, 'Other output layers', 'layer', report.layers);
  if (report.notChecked.length > 0) heading(log, 'Rules that the deck does not check');
  for (const rule of report.notChecked) log.info({ event: 'notChecked', ...rule }, '%s: %s', rule.id, rule.reason);
  logVerdict(log, report);
  out.flush();
}

function lineOf(record: string): string {
  const { level, event, msg } = JSON.parse(record);
  const text = printable(msg);
  return `${event === 'heading' ? '\n' : ''}${level >= WARN ? '**WARNING: ' : ''}${text}\n`;
}

function heading(log: Logger, title: string): void {
  log.info({ event: 'heading' }, '%s', title);
}

function logSetting(log: Logger, report: RunReport, { commandLine, showScales }: LogOptions): void {
  const { top, perMicron, perUnit, extent, statistics } = report.result;
  const { rules, layout, second } = report.inputs;
  const format = FORMAT_VERSION;
  log.info({ event: 'start', format, program: VERSION }, `${STAMP}, from drc ${VERSION}`);
  const area = [extent.x0, extent.y0, extent.x1, extent.y1].map((value) => figure(value / perMicron));
  const facts: [string, string | undefined][] = [
    ['Date', new Date().toISOString()],
    ['Command', commandLine],
    ['Rules', rules],
    ['Layout', layout],
    ['Second layout', second],
    ['Top cell', top],
    ['Design area', isNoBox(extent) ? 'empty' : `(${area[0]},${area[1]}) (${area[2]},${area[3]})`],
    ['Shapes', `${grouped(statistics.shapes)} on the deck's layers, when flat`],
    ['Empty inputs', report.emptyInputs.join(' ') || undefined],
    ['Unread layers', report.unreadLayers.join(' ') || undefined],
    ['Panels', `${statistics.columns} by ${statistics.rows}, on ${counted(statistics.threads, 'thread')}`],
    ['Outputs', report.files.join(' ')],
  ];
  for (const { path, sha256 } of Object.values(report.signoff ?? {}).flat())
    facts.push(['SHA-256', `${sha256}  ${path}`]);
  if (showScales) {
    facts.push(['Layout unit', `${figure(perUnit / perMicron)} µm`], ['Working grid', `${perMicron} steps per µm`]);
  }
  for (const [name, value] of facts) {
    if (value !== undefined) log.info({ event: 'setting', name, value }, '%s%s', `${name}:`.padEnd(15), value);
  }
}

function logPasses(log: Logger, report: RunReport, { showBorder }: LogOptions): void {
  heading(log, 'Passes');
  report.result.statistics.passes.forEach((pass, index) => {
    const border = figure(Math.max(0, ...pass.borders.map(({ border }) => border)));
    const work = `${grouped(pass.computed)} computed, ${grouped(pass.reused)} reused, ${grouped(pass.cached)} cached`;
    const words = `Pass ${index + 1}: ${pass.seconds.toFixed(3)} s, border up to ${border} µm, rule-panels ${work}`;
    log.info({ event: 'pass', pass: index + 1, ...pass }, words);
    for (const { layer, border } of showBorder ? pass.borders : []) {
      log.info({ event: 'border', pass: index + 1, layer, border }, '  border of %s: %d µm', layer, figure(border));
    }
  });
}

function logShapeWarnings(log: Logger, { result }: RunReport, { drawing, cellName }: LogExtras): void {
  if (result.badPolygons.length > 0) heading(log, 'Bad polygons');
  for (const { cell, layer, reason, points } of result.badPolygons) {
    const [x, y] = [points[0], points[1]].map((value) => figure((value * result.perUnit) / result.perMicron));
    const words = `bad polygon in cell ${cell} on layer ${layer} at (${x},${y}): ${reason}`;
    log.warn({ event: 'badPolygon', cell, layer, reason, x, y }, '%s', words);
  }
  if (drawing.acuteAngles.length > 0) heading(log, 'Acute angles');
  for (const { cell, output, x, y } of drawing.acuteAngles) {
    const words = `acute angle on output ${output} at (${x},${y}) in cell ${cellName(cell)}`;
    log.warn({ event: 'acuteAngle', cell: cellName(cell), output, x, y }, '%s', words);
  }
}

function logDetails(log: Logger, { output, details }: Finding, perMicron: number): void {
  if (details.length > 0) heading(log, `${output.rule}. ${output.text}`);
  const inMicrons = ({ polygon, side }: SidePair['a']): SidePair['a'] => ({
    polygon,
    side: side.map((value) => figure(value / perMicron)),
  });
  const words = ({ polygon, side }: SidePair['a']): string =>
    `${polygon} (${side[0]},${side[1]})-(${side[2]},${side[3]})`;
  details.forEach((pair, index) => {
    const [a, b] = [pair.a, pair.b].map(inMicrons);
    log.info({ event: 'pair', name: output.name, a, b }, `${index + 1}: ${words(a)} <-> ${words(b)}`);
  });
}

function logCounts(log: Logger, title: string, event: string, findings: Finding[]): void {
  if (findings.length === 0) return;
  heading(log, title);
  const rows = findings.map(({ output, count, seconds, skipped }) => [
    String(output.rule),
    `${output.name}[${output.layer}]`,
    skipped === undefined ? String(count) : '-',
    seconds.toFixed(3),
    skipped === undefined ? (output.description ?? '') : `NOT RUN: ${skipped}`,
  ]);
  const [head, ...lines] = table([['Rule', 'Layer', 'Count', 'Seconds', ''], ...rows], [0, 2, 3]);
  log.info({ event: 'columns' }, head);
  findings.forEach(({ output: { name, rule }, count, seconds, skipped, notes }, index) => {
    log.info({ event, name, rule, count, seconds, skipped }, '%s', lines[index]);
    for (const note of notes) log.info({ event: 'note', name, note }, '        %s', note);
  });
}

function logTable(log: Logger, title: string, event: string, { rows, right, more }: Table): void {
  const [head, ...lines] = table(rows, right);
  if (lines.length === 0) return;
  heading(log, title);
  log.info({ event: 'columns' }, head);
  for (const [index, line] of lines.entries()) log.info({ event, columns: rows[index + 1] }, '%s', line);
  if (more) log.info({ event: 'more' }, `${more} (see the JSON file)`);
}

function logVerdict(log: Logger, report: RunReport): void {
  const { violations, partial, warnings, layers, seconds } = report;
  heading(log, 'Summary');
  for (const warning of warnings) log.warn({ event: 'warning' }, '%s', warning);
  for (const reason of partial) log.warn({ event: 'partial', reason }, 'partial run: %s', reason);
  for (const reason of otherFailures(report)) log.warn({ event: 'failure', reason }, 'not passed: %s', reason);
  // Scripts that were written for ICED look for these lines.
  const others = layers.reduce((sum, { count }) => sum + count, 0);
  const none = partial.length > 0 ? 'Error count=0 in the part that was checked' : 'No errors found.';
  log.info({ event: 'total' }, `***${violations > 0 ? `Error count=${violations}` : none}`);
  log.info({ event: 'total' }, `${others} total figures output to non-error layers.`);
  log.info({ event: 'total' }, `${violations} total figures output to error layers.`);
  log.info({ event: 'verdict', violations, complete: partial.length === 0 }, '%s', verdictOf(report));
  log.info({ event: 'done', seconds }, `Done in ${seconds.toFixed(2)} s.`);
}
