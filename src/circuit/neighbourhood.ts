/** What a gate-level netlist tells of how hard a design is to wire. */

import { groupedBy } from '../report/report.js';
import { byText, rounded } from './circuit.js';
import type { Netlist } from './verilog.js';

export interface NeighbourhoodOptions {
  /** How many hops to go. 3 by default. */
  hops?: number;
  /** A net with more cells than this, such as a clock, makes no neighbours. 100 by default. */
  largestNet?: number;
  /** Of the die, in square micrometres. */
  area?: number;
}

export interface NetlistAttributes {
  top: string;
  /** Those on some signal. The others, such as fill and taps, are `idleCells`. */
  cells: number;
  idleCells: number;
  nets: number;
  /** A cell counts once for each net that it is on. */
  pins: number;
  netsPerCell: number;
  /** Nets per square millimetre. */
  netDensity?: number;
  netSizes: { cells: number; nets: number }[];
  cellTypes: { type: string; count: number }[];
  /** `nets` are those on a block's ports. */
  blocks: { name: string; type: string; cells: number; nets: number }[];
  /** The number of nets that each two blocks share, if they share any. */
  blockLinks: { a: string; b: string; nets: number }[];
  largestNet: number;
  /** The nets that are larger. */
  largeNets: number;
  /** The cells that are exactly `hops` from a cell: summed over the cells, and for the mean cell. */
  neighbourhood: { hops: number; total: number; mean: number }[];
}

export function netlistAttributes(netlist: Netlist, options: NeighbourhoodOptions = {}): NetlistAttributes {
  const { hops = 3, largestNet = 100, area } = options;
  const { top, nets, blocks } = netlist;
  const cells = netlist.cells.filter((cell) => cell.nets.length > 0);
  const members = membersOf(cells, nets);
  const perCell = (total: number): number => rounded(total / Math.max(cells.length, 1), 4);
  const pairs = membersOf(blocks, nets)
    .filter((on) => on.length <= largestNet)
    .flatMap((on) => on.flatMap((a, i) => on.slice(i + 1).map((b) => a * blocks.length + b)));
  return {
    top,
    cells: cells.length,
    idleCells: netlist.cells.length - cells.length,
    nets,
    pins: members.reduce((sum, on) => sum + on.length, 0),
    netsPerCell: perCell(nets),
    ...(area && { netDensity: rounded((1e6 * nets) / area, 4) }),
    netSizes: [...groupedBy(members, (on) => on.length)]
      .map(([size, same]) => ({ cells: size, nets: same.length }))
      .sort((a, b) => a.cells - b.cells),
    cellTypes: [...groupedBy(netlist.cells, ({ type }) => type)]
      .map(([type, same]) => ({ type, count: same.length }))
      .sort((a, b) => b.count - a.count || byText(a.type, b.type)),
    blocks: blocks.map((block) => ({ ...block, nets: block.nets.length })),
    blockLinks: [...groupedBy(pairs, (pair) => pair)]
      .sort(([a], [b]) => a - b)
      .map(([pair, { length }]) => ({
        a: blocks[Math.floor(pair / blocks.length)].name,
        b: blocks[pair % blocks.length].name,
        nets: length,
      })),
    largestNet,
    largeNets: members.filter((on) => on.length > largestNet).length,
    neighbourhood: populations(
      cells.map((cell) => cell.nets.filter((net) => members[net].length <= largestNet)),
      members,
      hops,
    ).map((total, i) => ({ hops: i + 1, total, mean: perCell(total) })),
  };
}

/** By net, the indices of the parts that are on it. */
function membersOf(parts: { nets: number[] }[], count: number): number[][] {
  const members = Array.from({ length: count }, (): number[] => []);
  for (const [index, { nets }] of parts.entries()) for (const net of nets) members[net].push(index);
  return members;
}

/** A breadth-first search from each cell. A mark holds the last search that came by, so none has to be cleared. */
function populations(netsOf: number[][], members: number[][], hops: number): number[] {
  const totals = new Array<number>(hops).fill(0);
  const cellMarks = new Int32Array(netsOf.length).fill(-1);
  const netMarks = new Int32Array(members.length).fill(-1);
  const queue = new Int32Array(netsOf.length);
  for (let start = 0; start < netsOf.length; start++) {
    cellMarks[start] = start;
    queue[0] = start;
    for (let level = 0, head = 0, tail = 1; level < hops && head < tail; level++) {
      const end = tail;
      for (; head < end; head++) {
        for (const net of netsOf[queue[head]]) {
          if (netMarks[net] === start) continue;
          netMarks[net] = start;
          for (const cell of members[net]) {
            if (cellMarks[cell] !== start) queue[tail++] = cell;
            cellMarks[cell] = start;
          }
        }
      }
      totals[level] += tail - end;
    }
  }
  return totals;
}
