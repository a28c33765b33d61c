/** Each command is one thin file. It loads its heavy code by dynamic import, inside its action. */
import { Command } from 'commander';
import { VERSION } from '../support/package.js';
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

const OTHERS = [
  registerView,
  registerExplain,
  registerWatch,
  registerServe,
  registerLint,
  registerMatch,
  registerExtract,
  registerNetlist,
  registerCorrelate,
  registerYield,
  registerFaults,
  registerGrade,
  registerCluster,
  registerCompile,
  registerRules,
  registerInfo,
  registerConvert,
];

const program = new Command('drc')
  .description('Floe, a design rule checker for chip layouts.')
  .version(VERSION)
  .configureHelp({ subcommandTerm: (command) => command.name() })
  .configureOutput({ outputError: (text, write) => write(text.replace(/^error: /, 'drc: ')) })
  .showHelpAfterError('(add --help for usage)')
  .addHelpText('after', EXAMPLES)
  .exitOverride();

registerRun(program);
// Setting up the others takes as long as checking a small cell.
if (process.argv[2] !== 'run') for (const register of OTHERS) register(program);

void guarded(() =>
  program.parseAsync().catch(async (error) => {
    await retireAfter(error, program);
    throw error;
  }),
);
