/** A whole grading, from file names to files: what `drc grade` does. */

import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { makeWay, type Reports } from '../../report/make-way.js';
import { makerOf } from '../../report/signatures.js';
import { printable } from '../../report/words.js';
import { InputError } from '../../support/errors.js';
import { explained, identity, isFile, outputBase, refuseOverwrite, writeTogether } from '../../support/files.js';
import { arrayLines, openObject, streamed } from '../../support/lines.js';
import type { CellFaults, FaultList } from '../model.js';
import { readFaultList } from '../read.js';
import { type GradeSettings, gradePatterns } from './grade.js';
import { recoverLogic } from './logic.js';
import { netlistOf, type Ports } from './netlist.js';
import { patternLines, randomPatterns, readPatterns } from './patterns.js';
import type { Robustness } from './probe.js';
import { type Process, processOf } from './process.js';
import { type GradeReport, reportOf } from './report.js';

export interface GradeOptions extends GradeSettings, Ports, Partial<Process> {
  /** The JSON file of `drc faults`, with or without its extension. */
  faults: string;
  /** The path of the output files, without an extension. */
  out: string;
  /** The cell to grade, in a list that has one for each cell. */
  top?: string;
  /** A file of patterns. Without one, there are `random` patterns from `seed`. */
  patterns?: string;
  random?: number;
  seed?: number;
  /** Also write the patterns to OUT.patterns. */
  savePatterns?: boolean;
  /** What a stuck-open fault needs to count as detected, outside the table of all five levels. */
  robustness?: Robustness;
}

export interface Graded {
  report: GradeReport;
  files: string[];
  /** The tables that ngspice made in this run. */
  simulated: number;
}

const RANDOM_PATTERNS = 1000;
export const REPORTS: Reports = { maker: 'grade', extensions: ['json'] };

/** Throws InputError for a fault in what it was given. The last grading's report is removed first. */
export function grade(options: GradeOptions): Graded {
  const base = outputBase(options.out);
  const source =
    !isFile(options.faults) && isFile(`${options.faults}.json`) ? `${options.faults}.json` : options.faults;
  const [json, saved] = [`${base}.json`, `${base}.patterns`];
  const tables = options.bridgeModel === 'spice' ? (options.tables ?? `${base}.tables.json`) : undefined;
  const files = options.savePatterns ? [json, saved] : [json];
  const inputs = [source, options.patterns ?? [], options.models ?? []].flat();
  if (tables && files.some((path) => identity(path) === identity(tables))) {
    throw new InputError(`--tables names ${tables}, which is another of the outputs`);
  }
  if (tables) {
    refuseOverwrite([tables], inputs);
    explained(`write ${tables}`, () => mkdirSync(dirname(tables), { recursive: true }));
  }
  // With the two names swapped, the work of drc faults would be lost.
  if (makerOf(json) === 'faults' && identity(json) !== identity(source))
    throw new InputError(`${json} is a fault list. Choose another output name.`);
  makeWay(base, REPORTS, files, inputs);
  refuseIdle(options);
  const process = processOf(options);

  const list = cellOf(readFaultList(source), source, options.top);
  const logic = recoverLogic(netlistOf(list.circuit, options, process), process);
  if (!logic.observed.includes(1)) {
    throw new InputError(
      `${printable(list.top)} has no output and no scan point. Label its outputs, or name them with --outputs.`,
    );
  }
  const seed = options.patterns === undefined ? (options.seed ?? 1) : undefined;
  const patterns =
    options.patterns === undefined
      ? randomPatterns(logic, options.random ?? RANDOM_PATTERNS, seed ?? 1)
      : readPatterns(options.patterns, logic);
  const grades = gradePatterns(logic, list, patterns, { ...options, tables });
  const report = reportOf(logic, list, grades, {
    patterns: { count: patterns.count, seed },
    robustness: options.robustness ?? 'nonRobust',
    warnings: [...logic.warnings, ...patterns.warnings],
    illustrative: options.models === undefined,
  });
  const contents = [jsonLines(report), patternLines(logic, patterns)];
  writeTogether(files.map((path, i) => ({ path, content: streamed(contents[i]) })));
  return { report, files, simulated: grades.tables?.simulated ?? 0 };
}

function refuseIdle(options: GradeOptions): void {
  const given = (...keys: (keyof GradeOptions)[]): string | undefined => keys.find((key) => options[key] !== undefined);
  const [random, spice] = [given('random', 'seed'), given('models', 'tables', 'ngspice')];
  if (random && options.patterns !== undefined) throw new InputError(`--patterns cannot go with --${random}`);
  if (spice && options.bridgeModel !== 'spice') throw new InputError(`--${spice} needs --bridge-model spice`);
}

function cellOf(list: FaultList, file: string, name?: string): CellFaults {
  const cells = list.cells ?? [list];
  const found = name === undefined && cells.length === 1 ? cells[0] : cells.find(({ top }) => top === name);
  if (found) return found;
  const some =
    printable(
      cells
        .slice(0, 3)
        .map(({ top }) => top)
        .join(', '),
    ) + (cells.length > 3 ? ', ...' : '');
  const problem = name === undefined ? 'has a list for each cell' : `has no cell ${printable(name)}`;
  throw new InputError(`${file} ${problem}. Choose one with --top: ${some}`);
}

function* jsonLines({ gates, faults, undetectedStuckAt, ...head }: GradeReport): Generator<string> {
  yield openObject(head);
  yield* arrayLines('gates', gates, ',');
  yield* arrayLines('faults', faults, ',');
  yield* arrayLines('undetectedStuckAt', undetectedStuckAt, '');
  yield '}';
}
