/** A mistyped option fails a command too, so it must not leave the last one's reports in place. */
import { resolve } from 'node:path';
import { type Command, CommanderError } from 'commander';
import { type Reports, retireReports } from '../report/make-way.js';
import { isMaskName, OutputPaths } from '../report/paths.js';
import { isFile } from '../support/files.js';
import { PROJECT_FILE, projectFields } from './project.js';
import { readTyped, type Typed } from './typed-words.js';

/** OUT is the last name of each. */
const ANALYSES = new Map<string, () => Promise<{ REPORTS: Reports }>>([
  ['match', () => import('../pattern/match.js')],
  ['extract', () => import('../circuit/run.js')],
  ['yield', () => import('../yield/run.js')],
  ['faults', () => import('../faults/run.js')],
  ['grade', () => import('../faults/grade/run.js')],
]);
const CHECKS = ['run', 'lint', 'watch'];
/** The rules, the layout and OUT. */
const CHECK_NAMES = 3;

/** Takes away the reports of the command that `error` ended. A check that got past its options has seen to its own. */
export async function retireAfter(error: unknown, program: Command): Promise<void> {
  const isUsage = error instanceof CommanderError;
  if (isUsage && error.exitCode === 0) return;
  const { command, words } = commandIn(program, process.argv.slice(2));
  if (!command) return;
  const typed = readTyped(command, words);
  const load = ANALYSES.get(command.name());
  try {
    if (load) {
      const { REPORTS } = await load();
      for (const names of await namesIn(typed, command.registeredArguments.length)) {
        const out = names[names.length - 1];
        // A fault list may be named without its extension.
        retireReports(out, REPORTS, [...inputsIn(words, out), ...(names.length === 2 ? [`${names[0]}.json`] : [])]);
      }
    } else if (isUsage && command.name() === 'watch') {
      for (const out of typed.values.get('--out')?.slice(-1) ?? []) retireCheck(out, typed, words);
    } else if (isUsage && CHECKS.includes(command.name())) await retireRun(command, words);
  } catch {
    // The error that ended the command is the one to tell.
  }
}

/** For `drc run` and `drc lint`, whose names may also come from a project file. */
export async function retireRun(command: Command, words = process.argv.slice(3)): Promise<void> {
  const typed = readTyped(command, words);
  const outs = (await namesIn(typed, CHECK_NAMES)).map(([, , out]) => out);
  const isByProject = command.name() === 'run' && typed.readings.some(({ length }) => length === 0);
  const file = typed.values.get('--project')?.at(-1) ?? (isByProject ? PROJECT_FILE : undefined);
  let project: Record<string, unknown> = {};
  try {
    if (file !== undefined) project = projectFields(file);
  } catch {
    // The error that ended the run is the one to tell.
  }
  if (isByProject && typeof project.out === 'string') outs.push(project.out);
  for (const out of outs) retireCheck(out, typed, words, project);
}

/** Options may stand before the command's name too. `drc cluster prepare` stands for the command that it is given. */
function commandIn(program: Command, words: string[]): { command?: Command; words: string[] } {
  const named = (word: string): Command | undefined => program.commands.find((each) => each.name() === word);
  const at = words.findIndex((word) => word === 'help' || named(word));
  if (words[at] === 'cluster' && words[at + 1] === 'prepare')
    return commandIn(program, words.slice(Math.max(at + 2, words.indexOf('--') + 1)));
  return { command: named(words[at]), words: words.toSpliced(at, 1) };
}

/** The command's `count` names. Where the words can be read in several ways, those whose inputs exist come first. */
async function namesIn({ readings }: Typed, count: number): Promise<string[][]> {
  const [{ layoutsNamed }, { findDeck }] = await Promise.all([
    import('../report/sources.js'),
    import('../rules/load.js'),
  ]);
  const exists = (name: string): boolean => {
    try {
      return layoutsNamed(name).length > 0 || isFile(count === 2 ? `${name}.json` : findDeck(name));
    } catch {
      return false;
    }
  };
  const isSound = (names: string[]): boolean => names.slice(0, -1).every(exists);
  const whole = readings.filter((names) => names.length >= count);
  const first = whole.map((names) => names.slice(0, count));
  // A stray word, as from "--sizes 1 2", may come before the names.
  const later = whole.flatMap((names) => names.slice(count).map((_, at) => names.slice(at + 1, at + 1 + count)));
  // In "--baselin main out", main is another run's OUT.
  const exact = whole.filter((names) => names.length === count && isSound(names));
  return [exact, first.filter(isSound), later.filter(isSound).slice(0, 1)].find(({ length }) => length > 0) ?? first;
}

/** Any word but OUT may name an input, alone or as the value in "--flag=value" and ICED's "NAME=value" or "@file". */
function inputsIn(words: string[], out: string): string[] {
  return words
    .filter((_, at) => at !== words.lastIndexOf(out))
    .flatMap((word) => [word, word.replace(/^.*?[=#@]/, '')]);
}

function retireCheck(base: string, { values }: Typed, words: string[], project: Record<string, unknown> = {}): void {
  const { out, masks, markers, ...rest } = project;
  const outputs = [values.get('--masks')?.at(-1) ?? masks, values.get('--markers')?.at(-1) ?? markers];
  const others = words.filter(
    (word, at) => !/^--(masks|markers)=/.test(word) && !/^--(masks|markers)$/.test(words[at - 1]),
  );
  const inputs = [...inputsIn(others, base), ...Object.values(rest).flat().map(String)];
  // A layout may be named without its extension, or in another letter case.
  const stem = (path: string): string =>
    resolve(path)
      .toLowerCase()
      .replace(/\.\w+(\.gz)?$/, '');
  const isOutput = (path: unknown): path is string =>
    typeof path === 'string' && isMaskName(path) && !inputs.some((input) => stem(input) === stem(path));
  new OutputPaths(base).retire(inputs, outputs.filter(isOutput));
}
