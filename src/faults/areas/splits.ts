/**
 * Where a defect cuts a layer. It can do so in two ways: by covering the zone of a link, and by splitting a stack of
 * tiles from one side to the other. A fault depends on all that one defect cuts, so the splits are found for each
 * size. Yield needs only the shortest cuts, which engine/jobs/critical/cutter.ts finds once.
 *
 *     +------#####------+
 *     |      #####      |         A link that reaches past the defect on both sides carries the split on into
 *     +---+--#####--+---+         the next tile. If it leads to a via or a terminal, or to a tile that the
 *         |  #####  |             defect does not cross, it is a way round. The flow that a split cuts is
 *         +--#####--+             that of all the stack's links which start to the left of the defect.
 *            a   a + size
 */
import { orderBy, toOffsets } from '../../geometry/sort.js';
import type { Flows } from '../../support/flows.js';
import { IntList } from '../../support/int-list.js';
import { type CircuitMesh, FLOW } from './circuit-mesh.js';
import type { Primitives } from './primitives.js';

/** Each tile's links in order along one axis. */
interface Row {
  axis: number;
  links: Int32Array;
  /** Where each zone starts and ends, and the farthest end so far in its tile. */
  starts: Int32Array;
  ends: Int32Array;
  reaches: Int32Array;
  /** The flows so far in its tile, added up. */
  sums: Int32Array;
}

export class Splits {
  private readonly from: number;
  private readonly to: number;
  /** By tile from `from`, its first entry in each row. */
  private readonly firsts: Int32Array;
  private readonly rows: Row[];
  /** For each tile of the stack so far, the entries that start left of the defect; and their flows. */
  private readonly stack: number[] = [];
  private readonly flow = new Int32Array(FLOW);
  private size = 0;
  private sites = new IntList();

  constructor(
    private readonly mesh: CircuitMesh,
    flows: Flows,
    place: number,
    private readonly primitives: Primitives,
    private readonly makesChannel: boolean,
    private readonly margin: number,
  ) {
    [this.from, this.to] = [mesh.tiles.firsts[place], mesh.tiles.firsts[place + 1]];
    const [links, zones] = [mesh.links.view(), mesh.zones.view()];
    const entries = new IntList();
    this.firsts = new Int32Array(this.to - this.from + 1);
    for (let end = 0; end < links.length; end++) {
      if (!this.holds(links[end])) continue;
      const link = end >> 1;
      entries.push4(links[end], zones[4 * link], zones[4 * link + 1], link);
      this.firsts[links[end] - this.from]++;
      if (end & 1 && this.holds(links[end - 1])) continue;
      const primitive = primitives.cut(makesChannel, flows.values, FLOW * link);
      if (primitive < 0) continue;
      primitives.witnesses[primitive] ??= () => [link];
      primitives.add(primitive, zones[4 * link + 2], zones[4 * link + 3], zones[4 * link], zones[4 * link + 1], margin);
    }
    toOffsets(this.firsts, this.firsts.length);
    this.rows = [0, 1].map((axis) => rowOf(entries.view(), axis, zones, flows.values));
  }

  /** Adds the sites of the splits for one size of defect. */
  addSites(size: number, sites: IntList): void {
    const { boxes } = this.mesh.tiles;
    this.size = size + 2 * this.margin;
    this.sites = sites;
    for (const row of this.rows) {
      const { axis } = row;
      for (let tile = this.from; tile < this.to; tile++)
        this.follow(
          row,
          tile,
          boxes[4 * tile + axis],
          boxes[4 * tile + 2 + axis] - this.size,
          boxes[4 * tile + 1 - axis],
        );
    }
  }

  private holds(node: number): boolean {
    return node >= this.from && node < this.to;
  }

  /** For defects that start between `low` and `high`, and have crossed the stack from `floor` up to this tile. */
  private follow(row: Row, tile: number, low: number, high: number, floor: number): void {
    const { size, stack, flow } = this;
    const { axis, starts, ends, reaches, sums } = row;
    const { boxes } = this.mesh.tiles;
    const ceiling = boxes[4 * tile + 3 - axis];
    if (low >= high || ceiling - floor >= size) return;
    const first = this.firsts[tile - this.from];
    const last = this.firsts[tile - this.from + 1];
    let passed = first;
    for (let top = last; passed < top; ) {
      const middle = (passed + top) >> 1;
      if (starts[middle] <= low) passed = middle + 1;
      else top = middle;
    }

    for (let at = low, next = low; at < high; at = next) {
      while (passed < last && starts[passed] <= at) passed++;
      next = passed < last ? Math.min(high, starts[passed]) : high;
      let above = -1;
      let isOpen = true;
      for (let entry = passed - 1; entry >= first && reaches[entry] > at + size; entry--) {
        if (ends[entry] <= at + size) continue;
        next = Math.min(next, ends[entry] - size);
        const link = row.links[entry];
        const other = this.mesh.links.data[2 * link] ^ this.mesh.links.data[2 * link + 1] ^ tile;
        if (!this.holds(other)) isOpen = false;
        else if (boxes[4 * other + 1 - axis] === ceiling) above = other;
        // A stack is followed from its lowest tile alone.
        else if (stack.length === 0) isOpen = false;
      }
      if (!isOpen) continue;

      stack.push(first, passed);
      if (passed > first) for (let i = 0; i < FLOW; i++) flow[i] ^= sums[FLOW * (passed - 1) + i];
      if (above >= 0) this.follow(row, above, at, next, floor);
      else this.addSite(row, at, next, ceiling - size, floor);
      if (passed > first) for (let i = 0; i < FLOW; i++) flow[i] ^= sums[FLOW * (passed - 1) + i];
      stack.pop();
      stack.pop();
    }
  }

  private addSite({ axis, links }: Row, from: number, to: number, low: number, high: number): void {
    const { primitives, margin, sites } = this;
    const primitive = primitives.cut(this.makesChannel, this.flow, 0);
    if (primitive < 0) return;
    primitives.witnesses[primitive] ??= witnessOf(links, [...this.stack]);
    if (axis === 0) sites.push4(from + margin, low + margin, to + margin, high + margin);
    else sites.push4(low + margin, from + margin, high + margin, to + margin);
    sites.push(primitive);
  }
}

function witnessOf(links: Int32Array, stack: number[]): () => number[] {
  return () => {
    const found: number[] = [];
    for (let i = 0; i < stack.length; i += 2) for (let at = stack[i]; at < stack[i + 1]; at++) found.push(links[at]);
    return found;
  };
}

/** Each entry is a tile, the corner of a zone, and its link. */
function rowOf(entries: Int32Array, axis: number, zones: Int32Array, flows: Int32Array): Row {
  const order = orderBy(entries, 4, [0, 1 + axis]);
  const links = order.map((entry) => entries[4 * entry + 3]);
  const starts = links.map((link) => zones[4 * link + axis]);
  const ends = links.map((link) => zones[4 * link + 2 + axis]);
  const reaches = ends.slice();
  const sums = new Int32Array(FLOW * links.length);
  for (let at = 0; at < links.length; at++) {
    const goesOn = at > 0 && entries[4 * order[at]] === entries[4 * order[at - 1]];
    if (goesOn) reaches[at] = Math.max(reaches[at], reaches[at - 1]);
    for (let i = 0; i < FLOW; i++)
      sums[FLOW * at + i] = flows[FLOW * links[at] + i] ^ (goesOn ? sums[FLOW * (at - 1) + i] : 0);
  }
  return { axis, links, starts, ends, reaches, sums };
}
