/** Each command is one thin file. It loads its heavy code by dynamic import, inside its action. */
import { Command } from 'commander';
import { VERSION } from '../support/version.js';
import { registerCluster } from './cluster.js';
import { registerCompile } from './compile.js';
import { registerConvert } from './convert.js';
import { registerCorrelate } from './correlate.js';
import { guarded } from './exit.js';
import { registerExplain } from './explain.js';
import { registerExtract } from './extract.js';
import { registerFaults } from './faults.js';
import { registerGrade } from './grade.js';
import { registerInfo } from './info.js';
import { registerLint } from './lint.js';
import { registerMatch } from './match.js';
import { registerNetlist } from './netlist.js';
import { retireAfter } from './retire.js';
import { registerRules } from './rules.js';
import { registerRun } from './run.js';
import { registerServe } from './serve.js';
import { registerView } from './view.js';
import { registerWatch } from './watch.js';
import { registerYield } from './yield.js';

const EXAMPLES = `
Examples:
  drc rules                                  list the built-in decks
  drc run sky130 chip.gds out/chip --html    check a layout, and write out/chip.html
  drc help run                               a command's options and examples

Exit codes: 0 no violations, 1 violations, 2 could not check.`;

const program = new Command('drc')
  .description('Floe, a design rule checker for chip layouts.')
  .version(VERSION)
  .configureHelp({ subcommandTerm: (command) => command.name() })
  .configureOutput({ outputError: (text, write) => write(text.replace(/^error: /, 'drc: ')) })
  .showHelpAfterError('(add --help for usage)')
  .addHelpText('after', EXAMPLES)
  .exitOverride();

registerRun(program);
registerView(program);
registerExplain(program);
registerWatch(program);
registerServe(program);
registerLint(program);
registerMatch(program);
registerExtract(program);
registerNetlist(program);
registerCorrelate(program);
registerYield(program);
registerFaults(program);
registerGrade(program);
registerCluster(program);
registerCompile(program);
registerRules(program);
registerInfo(program);
registerConvert(program);

void guarded(() =>
  program.parseAsync().catch(async (error) => {
    await retireAfter(error, program);
    throw error;
  }),
);
