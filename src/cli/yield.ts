import type { Command } from 'commander';
import { InputError } from '../support/errors.js';
import { gcd } from '../support/gcd.js';
import { FAULTS } from '../yield/faults.js';
import type { Shape } from '../yield/measure.js';
import type { Move } from '../yield/move.js';
import type { YieldOptions } from '../yield/run.js';
import { addClusterOptions, type ClusterFlags, withCluster } from './cluster-options.js';
import { VIOLATIONS } from './exit.js';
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
import { noteKept, print, warn, wrote } from './print.js';
import { box, fraction, number, type Parse, positive, positiveCount } from './values.js';

type Flags = Omit<YieldOptions, 'rules' | 'layout' | 'out' | 'cluster'> & ClusterFlags & DeckFlags;

const MOST_ASPECT = 100;

const EXAMPLES = `
Examples:
  drc yield sky130 chip.gds out/yield
  drc yield sky130 chip.gds out/yield --sizes 0.2,0.3,0.5 --only 'met*' --kinds short
  drc yield sky130 chip.gds out/yield --defects fab.json --min-yield 0.98
  drc yield sky130 spread.gds out/spread --against chip.gds
  drc yield sky130 chip.gds out/try --window 0,0,30,30 --move met1:10,4.2,18,4.2:-0.02
  drc yield sky130 chip.gds out/yield --cluster slurm --work-dir /shared/work

Exit codes: 0 done, 1 the yield is below --min-yield, 2 could not analyse.`;

const shape: Parse<Shape> = (text, name) => {
  if (text === 'square' || text === 'circle') return text;
  const [width, height] = /^(\d+):(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (![width, height].every((side) => side > 0 && side <= MOST_ASPECT)) {
    throw new InputError(
      `${name} takes square, circle, or WIDTH:HEIGHT in whole numbers up to ${MOST_ASPECT}, not "${text}"`,
    );
  }
  return { width: width / gcd(width, height), height: height / gcd(width, height) };
};

const move: Parse<Move> = (text, name) => {
  const parts = text.split(':');
  if (parts.length !== 3) throw new InputError(`${name} needs LAYER:x0,y0,x1,y1:DISTANCE, not "${text}"`);
  return { layer: parts[0], side: box(parts[1], name), by: number(parts[2], name) };
};

export function registerYield(program: Command): void {
  const command = program
    .command('yield')
    .description('find critical areas and predict the yield, and write OUT.json, OUT.html and OUT.csv')
    .argument('<rules>', 'a deck with CONNECT statements')
    .argument('<layout>', NAMES.layout)
    .argument('<out>', NAMES.out)
    .addHelpText('after', EXAMPLES);
  const add = adderFor(command);
  command.optionsGroup('What to analyse (lengths are in micrometres):');
  addShared(command, ...LAYOUT, ...DECK);
  add('--only <layers>', 'these conductors and vias only (* is wild)', listMore);
  command.addOption(choosing('--kinds <kinds>', 'these faults only', FAULTS));
  add('--terminals <layers>', 'what a net must reach, besides devices and pins: LAYER:CONDUCTOR', listMore);
  add('--window <x0,y0,x1,y1>', 'count only defects centred in this box', box);
  add('--against <layout>', 'compare with another layout');
  add('--move <layer:x0,y0,x1,y1:um>', 'move this side outwards, or inwards if negative, and compare', move);
  command.optionsGroup('Defects:');
  add('--defects <file>', 'the defect statistics; by default illustrative ones');
  add('--largest <um>', 'the largest defect; by default ten times the finest spacing, and at least 2', positive);
  add('--shape <shape>', 'square (the default), circle, or a rectangle as WIDTH:HEIGHT', shape);
  add('--samples <n>', 'the points that measure areas for circles (default 250000)', positiveCount);
  add('--stairs <um>', 'the error in size that slanted sides may cause (default --largest / 200)', positive);
  command.optionsGroup('Outputs:');
  add('--sizes <d,d,...>', 'list the curves at these sizes', sizes);
  add('--rank <n>', 'the length of each ranking (default 20)', positiveCount);
  add('--regions <um>', 'write the critical regions for this size to OUT.regions.gds', positive);
  add('--min-yield <y>', 'exit with 1 below this yield', fraction('a yield such as 0.98 or 98%'));
  command.optionsGroup('Resources (these change no area):');
  addShared(command, ...RESOURCES);
  addClusterOptions(command);
  command.action(action);
}

async function action(rules: string, layout: string, out: string, given: Flags): Promise<void> {
  const flags = await asOptions(await withCluster(given));
  const [{ predictYield }, { summaryOf }, { progressBar }] = await Promise.all([
    import('../yield/run.js'),
    import('../yield/tables.js'),
    import('./progress.js'),
  ]);
  const bar = await progressBar();
  const options = { ...flags, rules, layout, out, onProgress: bar?.update };
  const { report, files, measured } = await predictYield(options).finally(bar?.stop);
  if (!measured) noteKept(out);
  warn(report.warnings);
  process.stdout.write(summaryOf(report));
  print([wrote(files)]);
  if (report.limit?.passed === false) process.exitCode = VIOLATIONS;
}
