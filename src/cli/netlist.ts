import type { Command } from 'commander';
import type { NeighbourhoodOptions, NetlistAttributes } from '../circuit/neighbourhood.js';
import { counted, grouped, table } from '../report/words.js';
import { addShared, parsed } from './options.js';
import { print, printJson } from './print.js';
import { countIn, positive, positiveCount } from './values.js';

const MOST_HOPS = 1000;

const EXAMPLES = `
Examples:
  drc netlist chip.v
  drc netlist chip.v --top core --area 18000 --hops 5 --json`;

export function registerNetlist(program: Command): void {
  addShared(program.command('netlist'), 'json')
    .description("count a Verilog netlist's cells and nets, and the neighbourhood of its cells")
    .argument('<verilog>', 'a structural netlist')
    .option('--top <module>', 'the top module, if there are several')
    .addOption(parsed('--area <um2>', 'the area of the die, for the density of nets', positive))
    .addOption(parsed('--hops <n>', 'how many hops to go (default 3)', countIn(1, MOST_HOPS)))
    .addOption(parsed('--largest-net <n>', 'a net on more cells makes no neighbours (default 100)', positiveCount))
    .addHelpText('after', EXAMPLES)
    .action(async (path: string, flags: NeighbourhoodOptions & { top?: string; json?: boolean }) => {
      const { readVerilog } = await import('../circuit/verilog.js');
      const { netlistAttributes } = await import('../circuit/neighbourhood.js');
      const found = netlistAttributes(readVerilog(path, flags.top), flags);
      if (flags.json) printJson({ version: 1, ...found });
      else print(netlistLines(found));
    });
}

export function netlistLines(found: NetlistAttributes): string[] {
  const { top, cells, idleCells, nets, netsPerCell, netDensity, blocks, largeNets, largestNet } = found;
  return table([
    ['Module', top],
    ['Cells', `${grouped(cells)}${idleCells > 0 ? `, and ${grouped(idleCells)} on no signal` : ''}`],
    ['Blocks', grouped(blocks.length)],
    ['Nets', `${grouped(nets)}, of which ${largeNets} on more than ${largestNet} cells`],
    ['Nets per cell', String(netsPerCell)],
    ...(netDensity === undefined ? [] : [['Nets per mm²', String(netDensity)]]),
    ...found.neighbourhood.map(({ hops, mean }) => [`Neighbours at ${counted(hops, 'hop')}`, String(mean)]),
  ]);
}
