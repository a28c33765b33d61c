import type { Command } from 'commander';
import type { Extracted, ExtractOptions } from '../circuit/run.js';
import { counted, grouped, table } from '../report/words.js';
import { VIOLATIONS } from './exit.js';
import { netlistLines } from './netlist.js';
import { addShared, asOptions, DECK, type DeckFlags, LAYOUT, NAMES, RESOURCES } from './options.js';
import { print, warn, warnOfFirst, wrote } from './print.js';

const EXAMPLES = `
Examples:
  drc extract sky130 chip.gds out/circuit
  drc extract sky130 cells.gds out/nand --top nand2 --strict
  drc extract scmos chip.cif out/circuit --define LAMBDA=0.2 --netlist chip.v

Exit codes: 0 extracted, 1 warnings under --strict, 2 could not extract.`;

interface ExtractFlags extends Partial<ExtractOptions>, DeckFlags {
  strict?: boolean;
}

export function registerExtract(program: Command): void {
  const command = program
    .command('extract')
    .description('find nets, transistors and design attributes, and write OUT.spice, OUT.sim and OUT.json')
    .argument('<rules>', 'a deck with DEVICE and LABEL statements, such as a built-in one')
    .argument('<layout>', NAMES.layout)
    .argument('<out>', NAMES.out)
    .option('--join-labels', 'take nets that share a label for one net')
    .option('--strict', 'exit with 1 if there is any warning')
    .option('--netlist <file>', 'add the attributes of this structural Verilog netlist')
    .option('--netlist-top <module>', 'its top module, if it has several')
    .addHelpText('after', EXAMPLES)
    .action(extractAction);
  addShared(command, ...LAYOUT, 'allowEmpty', ...DECK, ...RESOURCES);
}

async function extractAction(rules: string, layout: string, out: string, flags: ExtractFlags): Promise<void> {
  const { strict, ...same } = await asOptions(flags);
  const [{ extract }, { progressBar }] = await Promise.all([import('../circuit/run.js'), import('./progress.js')]);
  const options = { ...same, rules, layout, out };
  const bar = await progressBar();
  const extracted = await extract({ ...options, onProgress: bar?.update }).finally(bar?.stop);
  const { warnings } = extracted.circuit;
  warn(extracted.notes);
  warnOfFirst(
    warnings.map(({ message }) => message),
    out,
  );
  print(summaryLines(extracted));
  if (strict && warnings.length > 0) process.exitCode = VIOLATIONS;
}

function summaryLines({ circuit, attributes, netlist, files }: Extracted): string[] {
  const { top, nets, devices, warnings } = circuit;
  const { die, transistors, wires, vias } = attributes;
  const fixed = (value?: number): string => value?.toFixed(2) ?? '';
  const rows = [
    ...wires.map(({ layer, polygons, length, area, minimumWidthArea, minimumSpaceArea }) => [
      layer,
      grouped(polygons),
      ...[length, area, minimumWidthArea, minimumSpaceArea].map(fixed),
    ]),
    ...vias.map(({ layer, count }) => [layer, grouped(count), '', '', '', '']),
  ].filter((row) => row[1] !== '0');
  const header = ['Layer', 'Polygons', 'Length µm', 'Area µm²', 'At min width', 'At min space'];
  const resistors = devices.length - transistors.count;
  const counts = [
    counted(nets.length, 'net'),
    counted(transistors.count, 'transistor'),
    ...(resistors > 0 ? [counted(resistors, 'resistor')] : []),
    counted(warnings.length, 'warning'),
  ];
  return [
    ...(rows.length > 0 ? [...table([header, ...rows], [1, 2, 3, 4, 5]), ''] : []),
    ...(netlist ? [...netlistLines(netlist), ''] : []),
    `${top}: ${counts.join(', ')}, on a die of ${fixed(die.area)} µm²`,
    wrote(files),
  ];
}
