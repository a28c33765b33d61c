/**
 * Finds the shortest ways across a conductor, and the flow over each. They serve for defects of every size, since
 * yield asks only whether a net breaks. What else the defect cuts is found size by size, in faults/areas/splits.ts.
 *
 *     +----:-------+              A straight cut runs from side to side, through one tile or several.
 *     |    :       +------+       A neck runs between two concave corners that face each other.
 *     +----:---+ /        |
 *              |          |       What flows over a cut is, in each tile, what enters it on one side of the cut.
 *              +----------+
 */

import { overlaps } from '../../../geometry/tiles.js';
import { IntList } from '../../../support/int-list.js';
import type { Breaks } from './breaks.js';
import { FLOW } from './contacts.js';
import type { Mesh } from './mesh.js';
import type { Sites } from './sites.js';

/** A cut along the very edge of a contact still parts it from the wire, so contacts are taken as this much smaller. */
const HAIR = 0.25;

export class Cutter {
  /** The tiles that the cut so far has crossed, and after each the flow over it. */
  private readonly path: number[] = [];
  private readonly flow = new IntList(4 * FLOW);
  /** A cut lies at some place along this axis, and runs along the other. */
  private u = 0;
  private v = 1;

  constructor(
    private readonly mesh: Mesh,
    private readonly opens: Sites,
    private readonly breaks: Breaks,
  ) {}

  cut(tiles: Int32Array): void {
    const boxes = this.mesh.tiles;
    for (const u of [0, 1]) {
      [this.u, this.v] = [u, 1 - u];
      for (const tile of tiles) this.cross(tile, 0, boxes[4 * tile + u], boxes[4 * tile + u + 2], 0, -Infinity);
    }
    for (const slope of [1, -1]) this.findNecks(tiles, slope);
  }

  /** Where a link of a tile starts (0) or ends (2), along the axis. */
  private placeOf(link: number, tile: number, edge: number): number {
    const { tiles, links, contactOf, contactBoxes } = this.mesh;
    if (contactOf[link] >= 0) return contactBoxes[4 * contactOf[link] + this.u + edge] + HAIR * (1 - edge);
    return tiles[4 * (links[2 * link] ^ links[2 * link + 1] ^ tile) + this.u + edge];
  }

  private carry(slot: number, link: number): void {
    for (let part = 0; part < FLOW; part++) this.flow.data[slot + part] ^= this.mesh.flows[FLOW * link + part];
  }

  /** Carries the cuts from `low` to `high` across a tile, stretch by stretch. Those from `metFrom` to `metTo` have met a contact, which bridges them. */
  private cross(tile: number, depth: number, low: number, high: number, metFrom: number, metTo: number): void {
    const { tiles, links, ports, firstPorts, contactOf, nets } = this.mesh;
    const { u, v, path } = this;
    path[depth] = tile;
    const start = tiles[4 * path[0] + v];
    const end = tiles[4 * tile + v + 2];
    if (end - start > this.opens.limits[v]) return;
    const slot = FLOW * (depth + 1);
    this.flow.length = slot;
    const before = this.flow.reserve(FLOW);
    for (let part = 0; part < FLOW; part++) before[slot + part] = before[slot + part - FLOW];

    const passed: number[] = [];
    for (let port = firstPorts[tile]; port < firstPorts[tile + 1]; port++) {
      const link = ports[port];
      if (this.placeOf(link, tile, 0) >= high) continue;
      if (this.placeOf(link, tile, 2) <= low) this.carry(slot, link);
      else passed.push(link);
    }
    if (passed.length > 1) passed.sort((a, b) => this.placeOf(a, tile, 0) - this.placeOf(b, tile, 0));

    // How far along the cuts meet a contact, go on into the tile `onward`, and come from an earlier tile.
    let bridgedFrom = metFrom;
    let bridgedTo = metTo;
    let onward = -1;
    let onwardTo = low;
    let earlierTo = low;
    for (let at = low, next = high, n = 0; at < high; at = next) {
      for (; n < passed.length && this.placeOf(passed[n], tile, 0) <= at; n++) {
        const link = passed[n];
        const other = links[2 * link] ^ links[2 * link + 1] ^ tile;
        const to = this.placeOf(link, tile, 2);
        this.carry(slot, link);
        if (contactOf[link] >= 0) {
          bridgedFrom = Math.min(bridgedTo > at ? bridgedFrom : at, this.placeOf(link, tile, 0));
          bridgedTo = Math.max(bridgedTo, to);
        } else if (tiles[4 * other + v] === end) [onward, onwardTo] = [other, to];
        else if (depth === 0) earlierTo = to;
      }
      next = n < passed.length ? this.placeOf(passed[n], tile, 0) : high;
      if (bridgedTo > at) next = Math.min(next, bridgedTo);
      if (onwardTo > at) next = Math.min(next, onwardTo);
      if (earlierTo > at) {
        next = Math.min(next, earlierTo);
        continue;
      }
      if (onwardTo > at) {
        this.cross(onward, depth + 1, at, next, bridgedFrom, bridgedTo);
        continue;
      }
      const first = Math.round(at);
      const last = Math.round(next);
      const x0 = u === 0 ? first : end;
      const y0 = u === 0 ? end : first;
      const x1 = u === 0 ? last : start;
      const y1 = u === 0 ? start : last;
      if (first < last && this.runsAcross(depth, first, last, end - start)) this.opens.add(x0, y0, x1, y1, nets[tile]);
      if (bridgedTo <= at) this.breaks.add(x0, y0, x1, y1, this.flow.data, slot, nets[tile]);
      // At a contact's own edge, the cut just beside it does as well.
      if (bridgedTo > at && at > bridgedFrom) this.cutContacts(depth, at, [x0, y0, x1, y1], 0);
      if (bridgedTo > next) this.cutContacts(depth, at, [x0, y0, x1, y1], 2);
    }
  }

  /** A cut through contacts holds if the defect also covers their parts before it (`edge` 0), or beyond it (2). */
  private cutContacts(depth: number, at: number, site: number[], edge: number): void {
    const { tiles, links, flows, ports, firstPorts, contactOf, contactBoxes, nets } = this.mesh;
    const { u, v } = this;
    const flow = this.flow.data.slice(FLOW * (depth + 1), FLOW * (depth + 2));
    const found = this.path.slice(0, depth + 1);
    const met: number[] = [];
    for (const tile of found) {
      for (let port = firstPorts[tile]; port < firstPorts[tile + 1]; port++) {
        const link = ports[port];
        if (contactOf[link] >= 0 && this.placeOf(link, tile, 0) <= at && this.placeOf(link, tile, 2) > at)
          met.push(contactOf[link]);
      }
    }
    for (const contact of met) {
      const limit = contactBoxes[4 * contact + u + edge];
      site[u + 2 - edge] = (edge === 0 ? Math.min : Math.max)(site[u + 2 - edge], limit);
      site[v] = Math.max(site[v], contactBoxes[4 * contact + v + 2]);
      site[v + 2] = Math.min(site[v + 2], contactBoxes[4 * contact + v]);
    }
    // What is left of the contacts lies on one side, so their flow into tiles on the other side now crosses the cut.
    for (let n = 0; n < found.length; n++) {
      const tile = found[n];
      const isBefore = n <= depth || tiles[4 * tile + u + 2] <= at;
      for (let port = firstPorts[tile]; port < firstPorts[tile + 1]; port++) {
        const link = ports[port];
        const other = links[2 * link] ^ links[2 * link + 1] ^ tile;
        if (contactOf[link] < 0) {
          if (!found.includes(other) && met.some((contact) => overlaps(tiles, other, contactBoxes, contact)))
            found.push(other);
        } else if (isBefore === (edge === 0) && met.includes(contactOf[link])) {
          for (let part = 0; part < FLOW; part++) flow[part] ^= flows[FLOW * link + part];
        }
      }
    }
    this.breaks.add(site[0], site[1], site[2], site[3], flow, 0, nets[found[0]]);
  }

  /** Whether the material is at least as long beside the cut as the cut is. Otherwise the cut runs along a wire. */
  private runsAcross(depth: number, first: number, last: number, length: number): boolean {
    if (last - first >= length) return true;
    const { tiles } = this.mesh;
    let [left, right] = [length - last, first + length];
    for (let step = 0; step <= depth; step++) {
      const tile = this.path[step];
      const [low, high] = [tiles[4 * tile + this.v], tiles[4 * tile + this.v + 2]];
      left = this.reach(tile, -1, low, high, left);
      right = this.reach(tile, 1, low, high, right);
    }
    return left + right >= length;
  }

  /** How far a band of material goes on in one direction, up to `limit`. Coordinates are multiplied by `sign`. */
  private reach(tile: number, sign: number, low: number, high: number, limit: number): number {
    const { tiles, links, ports, firstPorts, contactOf } = this.mesh;
    const { u, v } = this;
    const side = tiles[4 * tile + u + 1 + sign];
    if (sign * side >= limit) return limit;
    let [covered, least] = [0, limit];
    for (let port = firstPorts[tile]; port < firstPorts[tile + 1]; port++) {
      const other = links[2 * ports[port]] ^ links[2 * ports[port] + 1] ^ tile;
      if (contactOf[ports[port]] >= 0 || tiles[4 * other + u + 1 - sign] !== side) continue;
      const [from, to] = [Math.max(low, tiles[4 * other + v]), Math.min(high, tiles[4 * other + v + 2])];
      if (from >= to) continue;
      covered += to - from;
      least = this.reach(other, sign, from, to, least);
    }
    return covered < high - low ? sign * side : least;
  }

  /** Tiles span their polygon from left to right, so a concave corner is where one sticks out past its neighbour. */
  private findNecks(chosen: Int32Array, slope: number): void {
    const { tiles, links, ports, firstPorts, contactOf, nets } = this.mesh;
    // x, y, tile and net of the corners with empty space on their left, and on their right.
    const corners = [new IntList(), new IntList()];
    for (const tile of chosen) {
      for (let port = firstPorts[tile]; port < firstPorts[tile + 1]; port++) {
        if (contactOf[ports[port]] >= 0) continue;
        const other = links[2 * ports[port]] ^ links[2 * ports[port] + 1] ^ tile;
        const isBelow = tiles[4 * other + 3] === tiles[4 * tile + 1];
        if (!isBelow && tiles[4 * other + 1] !== tiles[4 * tile + 3]) continue;
        const hand = isBelow === slope > 0 ? 0 : 1;
        const x = tiles[4 * other + 2 * hand];
        const isVertex = (x & 1) === 0 && x > tiles[4 * tile] && x < tiles[4 * tile + 2];
        if (isVertex) corners[hand].push4(x, tiles[4 * tile + (isBelow ? 1 : 3)], tile, nets[tile]);
      }
    }
    const [lefts, rights] = corners.map((list) => list.view());
    const [starts, ends] = [lefts, rights].map((list) =>
      Int32Array.from({ length: list.length >> 2 }, (_, i) => 4 * i).sort(
        (a, b) => list[a + 3] - list[b + 3] || list[a] - list[b],
      ),
    );
    const [width, height] = this.opens.limits;
    let first = 0;
    for (const p of starts) {
      while (first < ends.length && (rights[ends[first] + 3] - lefts[p + 3] || rights[ends[first]] - lefts[p]) < 0)
        first++;
      for (let n = first; n < ends.length && rights[ends[n] + 3] === lefts[p + 3]; n++) {
        const q = ends[n];
        // Both corners' tiles must span the neck, unless a seam, which is odd, cuts them short.
        const [right, left] = [tiles[4 * lefts[p + 2] + 2], tiles[4 * rights[q + 2]]];
        if (rights[q] - lefts[p] > width || (rights[q] > right && (right & 1) === 0)) break;
        if (lefts[p] < left && (left & 1) === 0) continue;
        const rise = slope * (rights[q + 1] - lefts[p + 1]);
        if (rise >= 0 && rise <= height)
          this.tryNeck(lefts[p + 2], rights[q + 2], [lefts[p], lefts[p + 1], rights[q], rights[q + 1]], slope);
      }
    }
  }

  /** The cut goes from the left corner straight up or down, and then across to the right one. */
  private tryNeck(from: number, to: number, [x0, fromY, x1, toY]: number[], slope: number): void {
    const { tiles, links, flows, ports, firstPorts, contactOf, contactBoxes, nets } = this.mesh;
    const [y0, y1] = [Math.min(fromY, toY), Math.max(fromY, toY)];
    const endsInside = (x: number): boolean => x > x0 && x < x1 && (x & 1) === 0;
    const meets = (tile: number): boolean =>
      tiles[4 * tile] <= x1 && tiles[4 * tile + 2] >= x0 && tiles[4 * tile + 1] <= y1 && tiles[4 * tile + 3] >= y0;
    const crossed = [from];
    let area = 0;
    for (const tile of crossed) {
      const at = 4 * tile;
      const rise = Math.min(y1, tiles[at + 3]) - Math.max(y0, tiles[at + 1]);
      if (rise > 0 && (endsInside(tiles[at]) || endsInside(tiles[at + 2]))) return;
      area += (Math.min(x1, tiles[at + 2]) - Math.max(x0, tiles[at])) * rise;
      for (let port = firstPorts[tile]; port < firstPorts[tile + 1]; port++) {
        const other = links[2 * ports[port]] ^ links[2 * ports[port] + 1] ^ tile;
        if (contactOf[ports[port]] < 0 && meets(other) && !crossed.includes(other)) crossed.push(other);
      }
    }
    if (area < (x1 - x0) * (y1 - y0) || !crossed.includes(to)) return;
    this.opens.add(x1, y1, x0, y0, nets[from]);

    const flow = new Int32Array(FLOW);
    for (const tile of crossed) {
      for (let port = firstPorts[tile]; port < firstPorts[tile + 1]; port++) {
        const link = ports[port];
        const other = links[2 * link] ^ links[2 * link + 1] ^ tile;
        if (contactOf[link] < 0 && meets(other)) continue;
        // What leads out of these tiles lies on one side of the neck, unless it is a contact that bridges it.
        const boxes = contactOf[link] < 0 ? tiles : contactBoxes;
        const at = 4 * (contactOf[link] < 0 ? other : contactOf[link]);
        const left = Math.max(boxes[at], tiles[4 * tile]);
        const right = Math.min(boxes[at + 2], tiles[4 * tile + 2]);
        // Its extent in the direction in which the neck rises, from the left corner.
        const one = slope * (Math.max(boxes[at + 1], tiles[4 * tile + 1]) - fromY);
        const two = slope * (Math.min(boxes[at + 3], tiles[4 * tile + 3]) - fromY);
        const near = Math.min(one, two);
        const far = Math.max(one, two);
        const isBeyond = (left < x0 && far >= 0) || (far > y1 - y0 && left < x1);
        const isBefore = (right > x1 && near <= y1 - y0) || (near < 0 && right > x0);
        if (isBeyond && isBefore) return;
        for (let part = 0; part < FLOW && isBeyond; part++) flow[part] ^= flows[FLOW * link + part];
      }
    }
    this.breaks.add(x1, y1, x0, y0, flow, 0, nets[from]);
  }
}
