import type { Command } from 'commander';
import { addShared, DECK, LAYOUT, NAMES, RESOURCES } from './options.js';
import { runAction } from './run.js';

const EXAMPLES = `
The conductors, devices and terminals are the deck's WIRE_LAYER, DEVICE and LABEL statements.

Examples:
  drc lint sky130 chip.gds out/lint
  drc lint rules.rul chip.gds out/lint --do "device.*" --waivers lint.waivers

Exit codes: 0 nothing found, 1 findings, 2 could not check.`;

export function registerLint(program: Command): void {
  const command = program
    .command('lint')
    .description('find conductors that overlap across cells, and devices that only several cells form')
    .argument('<rules>', NAMES.rules)
    .argument('<layout>', NAMES.layout)
    .argument('<out>', NAMES.out)
    .addHelpText('after', EXAMPLES)
    .action((rules, layout, out, flags, command) =>
      runAction(rules, layout, out, [], { ...flags, lint: true }, command),
    );
  addShared(command, ...LAYOUT, 'allowEmpty', 'do', ...DECK, 'waivers', 'baseline', 'html', 'reports', ...RESOURCES);
}
