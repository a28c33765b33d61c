import type { Command } from 'commander';
import type { ViewOptions } from '../report/viewer/view.js';
import { parsed } from './options.js';
import { print, warn } from './print.js';
import { positive } from './values.js';

const EXAMPLES = `
Examples:
  drc view out/chip
  drc view out/chip --svg pictures
  drc view out/chip --svg pictures --error m1.2:3 --layout archive/chip.gds`;

/** A command that reads the results of a run. */
export function resultsCommand(program: Command, name: string): Command {
  return program
    .command(name)
    .argument('<out>', 'as drc run took it, or the JSON file')
    .option('--layout <file>', 'where the layout is, if it has moved since the run')
    .option('--top <cell>', 'which cell, of a run with --each-cell');
}

export function registerView(program: Command): void {
  resultsCommand(program, 'view')
    .description("write a run's errors as one web page, OUT.html, or as pictures")
    .option('-o, --output <file>', 'another path for the page')
    .addOption(parsed('--max-size <mb>', 'the largest page (default 20)', positive))
    .option('--svg <folder>', 'write a picture of the worst error of each rule instead')
    .option('--error <rule:number...>', 'the markers to picture')
    .addHelpText('after', EXAMPLES)
    .action(async (out: string, options: Omit<ViewOptions, 'out'>) => {
      const { view } = await import('../report/viewer/view.js');
      const { files, leftOut } = await view({ ...options, out });
      warn(files.length > 0 ? leftOut : [...leftOut, 'there is no error to picture'], 'note');
      print(files);
    });
}
