import type { Command } from 'commander';
import { FAULT_KINDS, OUTPUTS } from '../faults/choices.js';
import type { FaultOptions } from '../faults/run.js';
import {
  adderFor,
  addShared,
  asOptions,
  choosing,
  DECK,
  type DeckFlags,
  LAYOUT,
  listMore,
  NAMES,
  RESOURCES,
  sizes,
} from './options.js';
import { noteKept, print, warnOfFirst, wrote } from './print.js';
import { countIn, fraction, positive, positiveCount } from './values.js';

type Flags = Omit<FaultOptions, 'rules' | 'layout' | 'out'> & DeckFlags;

const MOST_STEPS = 1000;

const EXAMPLES = `
Examples:
  drc faults sky130 chip.gds out/faults
  drc faults sky130 cells.gds out/nand --top nand2 --html --reports csv,spice
  drc faults sky130 cells.gds out/library --each-cell
  drc faults sky130 chip.gds out/faults --hierarchical --reports gates
  drc faults scmos cell.gds out/cell --defects mine.fab --reports pro,sim

Exit codes: 0 done, 2 could not analyse.`;

export function registerFaults(program: Command): void {
  const command = program
    .command('faults')
    .description('list the circuit faults that spot defects would cause, the likeliest first, in OUT.json')
    .argument('<rules>', `${NAMES.rules}, with DEFECT statements`)
    .argument('<layout>', NAMES.layout)
    .argument('<out>', NAMES.out)
    .addHelpText('after', EXAMPLES);
  const add = adderFor(command);
  addShared(command.optionsGroup('What to analyse:'), ...LAYOUT, ...DECK, 'eachCell', 'cells');
  add('--hierarchical', 'each library cell once, and then the routing and the borders');
  add('--only <mechanisms>', 'such as extra, met1 or missing:via* (* is wild)', listMore);
  command.optionsGroup('Defects (a size is the side of a square, in micrometres):');
  add('--defects <file>', "the statistics, as JSON or Carafe's .fab; by default illustrative ones");
  add('--largest <um>', 'the largest defect; by default seven times the finest spacing', positive);
  add(
    '--steps <n>',
    'how many sizes to measure up to that; by default each is about 1.35 times the last',
    countIn(1, MOST_STEPS),
  );
  add('--sizes <d,d,...>', "measure these sizes, and list each fault's areas", sizes);
  command.optionsGroup('Outputs:');
  add('--most <n>', 'list at most this many faults (default 150000)', positiveCount);
  add(
    '--threshold <share>',
    'list no fault with less of the weight, such as 0.01%',
    fraction('a share such as 0.001 or 0.1%'),
  );
  command.addOption(choosing('--kinds <kinds>', 'list only these', FAULT_KINDS));
  command.addOption(choosing('--reports <formats>', 'also write these', Object.keys(OUTPUTS)));
  add('--html', "also draw the faults' critical regions in OUT.html");
  add('--show <ids>', "print these faults' areas, and draw only them", listMore);
  add('--inject <id>', 'write the netlist with this fault to OUT.fault.spice');
  addShared(command.optionsGroup('Resources (these never change the result):'), ...RESOURCES);
  command.action(action);
}

async function action(rules: string, layout: string, out: string, given: Flags): Promise<void> {
  const flags = await asOptions(given);
  const [{ findFaults }, { summaryOf }, { progressBar }] = await Promise.all([
    import('../faults/run.js'),
    import('../faults/summary.js'),
    import('./progress.js'),
  ]);
  const bar = await progressBar();
  const options = { ...flags, rules, layout, out, onProgress: bar?.update };
  const { report, shown, files, measured } = await findFaults(options).finally(bar?.stop);
  if (!measured) noteKept(out);
  warnOfFirst(report.warnings, out);
  print([...summaryOf(report, shown), wrote(files)]);
}
