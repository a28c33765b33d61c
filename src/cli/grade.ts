import type { Command } from 'commander';
import { ROBUSTNESS, ROBUSTNESS_NAMES } from '../faults/grade/probe.js';
import type { GradeOptions } from '../faults/grade/run.js';
import { counted } from '../report/words.js';
import { InputError } from '../support/errors.js';
import { adderFor, listMore, NAMES } from './options.js';
import { print, warn, wrote } from './print.js';
import { count, countIn, list, notNegative, oneOf, type Parse, positive, positiveCount } from './values.js';

type Flags = Omit<GradeOptions, 'faults' | 'out'> & { levels?: number[]; rank?: number };

const EXAMPLES = `
Examples:
  drc grade out/faults.json out/graded --random 10000
  drc grade out/faults.json out/graded --patterns atpg.txt --robustness strict-charge-safe
  drc grade out/faults.json out/graded --bridge-model spice --models fab.spice --supply 1.8

Exit codes: 0 done, 2 could not grade.`;

const levels: Parse<number[]> = (text, name) => {
  const items = list(text, name);
  if (items.length !== 2) throw new InputError(`${name} needs two voltages, as in 1.5,3.2, not "${text}"`);
  return items.map((item) => positive(item, name));
};

export function registerGrade(program: Command): void {
  const command = program
    .command('grade')
    .description('measure how many of the faults of a layout some test patterns detect, and write OUT.json')
    .argument('<faults>', 'the JSON file of drc faults')
    .argument('<out>', NAMES.out)
    .addHelpText('after', EXAMPLES);
  const groups: Record<string, [flags: string, description: string, parse?: Parse<unknown>][]> = {
    'Patterns:': [
      ['--patterns <file>', 'a line of net names, and then a line of 0, 1 and X for each pattern'],
      ['--random <n>', 'this many random patterns (default 1000)', positiveCount],
      ['--seed <n>', 'of the random patterns (default 1)', count],
      ['--save-patterns', 'write the patterns to OUT.patterns'],
    ],
    'The circuit (* is wild in the names of nets):': [
      ['--top <cell>', 'which cell, of a list made with --each-cell'],
      ['--power <nets>', 'by default those labelled VDD, VCC, VPWR or the like', listMore],
      ['--ground <nets>', 'by default those labelled GND, VSS, VGND or the like', listMore],
      ['--inputs <nets>', 'further inputs, such as those on a pass gate', listMore],
      ['--outputs <nets>', 'what the tester sees; by default each labelled net that is driven', listMore],
    ],
    'Fault models:': [
      [
        '--bridge-model <model>',
        'strength (the default), or spice',
        oneOf(['strength', 'spice'], ['strength', 'spice']),
      ],
      ['--bridge-nets <n>', 'grade bridges of up to this many nets (default 2)', countIn(2)],
      ['--robustness <level>', `for the total: ${ROBUSTNESS_NAMES.join(', ')}`, oneOf(ROBUSTNESS_NAMES, ROBUSTNESS)],
      ['--models <file>', "a SPICE file with the devices' models; by default illustrative ones"],
      ['--tables <file>', "where ngspice's tables are kept (default OUT.tables.json)"],
      ['--ngspice <program>', 'if it is not on the PATH'],
    ],
    'The process (the defaults are illustrative):': [
      ['--supply <volts>', 'default 5', positive],
      ['--vt <volts>', "the transistors' threshold (default 0.15 of the supply)", notNegative],
      ['--levels <low,high>', 'the highest 0 and the lowest 1 (default 0.3 and 0.64 of the supply)', levels],
      ['--mobility-ratio <n>', 'of n channels to p channels (default 2.5)', positive],
    ],
    'Outputs:': [['--rank <n>', 'the undetected faults to print (default 10)', count]],
  };
  const add = adderFor(command);
  for (const [heading, options] of Object.entries(groups)) {
    command.optionsGroup(heading);
    for (const option of options) add(...option);
  }
  command.action(action);
}

async function action(faults: string, out: string, { levels: [low, high] = [], rank, ...flags }: Flags): Promise<void> {
  const [{ grade }, { summaryOf }] = await Promise.all([
    import('../faults/grade/run.js'),
    import('../faults/grade/summary.js'),
  ]);
  const { report, files, simulated } = grade({ ...flags, low, high, faults, out });
  if (simulated > 0) warn([`ngspice made ${counted(simulated, 'table')}`], 'note');
  warn(report.warnings);
  print([...summaryOf(report, rank), wrote(files)]);
}
