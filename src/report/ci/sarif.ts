/** SARIF 2.1.0, with a result for each fault. A layout has no lines, so each points at line 1 and names its cell. */
import { isAbsolute, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Write } from '../../support/files.js';
import { VERSION } from '../../support/package.js';
import type { RunReport } from '../options.js';
import { STAMP } from '../paths.js';
import type { Finding } from '../report.js';
import { cornersOf, faultSentence, faultsOf, ruleSentence } from '../tables.js';
import { caveatsOf, failingCount, otherFailures } from '../verdict.js';
import { counted, printable } from '../words.js';

/** GitHub keeps no more of one upload. */
const MOST_RESULTS = 5000;

export function writeSarif(report: RunReport, write: Write): void {
  const { rules, baseline, inputs } = report;
  const physicalLocation = { artifactLocation: { uri: uriOf(inputs.layout) }, region: { startLine: 1 } };
  const resultOf = (rule: Finding, sentence: string, fails: boolean): object => ({
    ruleId: rule.output.name,
    ruleIndex: rules.indexOf(rule),
    level: fails ? 'error' : 'warning',
    message: message(sentence),
    baselineState: baseline && (fails ? 'new' : 'unchanged'),
    locations: [{ physicalLocation }],
  });
  const whole = rules
    .filter(({ count, attribution }) => count > 0 && !attribution)
    .map((rule) => resultOf(rule, ruleSentence(rule, report.result.perMicron), failingCount(rule) > 0));
  const faults = faultsOf(rules);
  const room = Math.max(0, MOST_RESULTS - whole.length);
  const results = faults.slice(0, room).map(({ rule, fault }) => ({
    ...resultOf(rule, faultSentence({ rule, fault }), fault.isNew !== false),
    locations: [{ physicalLocation, logicalLocations: [{ name: fault.owner.instance.name, kind: 'module' }] }],
    occurrenceCount: fault.times,
    // GitHub tells alerts apart by this key alone, and would otherwise hash line 1 for them all.
    partialFingerprints: { primaryLocationLineHash: `${fault.id}:1` },
    properties: {
      measured: fault.measured,
      limit: rule.output.limit,
      box: cornersOf(fault.box),
      at: cornersOf(fault.at),
    },
  }));

  const left = faults.length > room ? [`${counted(faults.length - room, 'more fault')} left out of this file`] : [];
  const notifications = [
    ...otherFailures(report).map((text) => ({ level: 'error', message: message(text) })),
    ...[...caveatsOf(report), ...report.warnings, ...left].map((text) => ({
      level: 'warning',
      message: message(text),
    })),
  ];
  const descriptors = rules.map(({ output: { name, description, text } }) => ({
    id: name,
    shortDescription: { text: printable(description || name) },
    fullDescription: { text: printable(text) },
    help: { text: printable(text) },
  }));
  const run = {
    tool: { driver: { name: 'Floe', version: VERSION, rules: descriptors } },
    invocations: [{ executionSuccessful: report.unasked.length === 0, toolExecutionNotifications: notifications }],
    results: [...whole, ...results],
  };
  const log = {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    properties: { format: STAMP },
  };
  write(`${JSON.stringify({ ...log, runs: [run] }, null, 1)}\n`);
}

/** In a message, square brackets make a link and braces a placeholder. */
function message(text: string): { text: string } {
  return {
    text: printable(text)
      .replace(/[\\[\]]/g, '\\$&')
      .replace(/[{}]/g, '$&$&'),
  };
}

/** From the current folder, which in CI is the root of the repository. */
function uriOf(path: string): string {
  const near = relative('.', path);
  const parts = near.split(sep);
  return parts[0] === '..' || isAbsolute(near) ? pathToFileURL(path).href : parts.map(encodeURIComponent).join('/');
}
