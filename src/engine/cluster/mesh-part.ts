/**
 * The part of a mesh that critical area needs within a box.
 *
 * Cuts start in the panels that a defect can touch. They go on for at most a defect's size, and from there along any
 * contact that is narrow enough to cut. The tiles that this can lead to keep their links, and those at the far ends
 * of the links keep just their boxes. Tiles, links and contacts are numbered anew; nets are not.
 */

import { overlaps } from '../../geometry/tiles.js';
import { type Box, grown } from '../../support/box.js';
import { IntList } from '../../support/int-list.js';
import type { AreasTask } from '../jobs/critical/areas.js';
import { FLOW, PATCH } from '../jobs/critical/contacts.js';
import { type Mesh, tilesMeeting } from '../jobs/critical/mesh.js';
import { boxOf, type Panels, panelsMeeting } from '../panels.js';

const FAR = 2 ** 31 - 1;

/** Numbers some of `count` items in the order in which they are first asked for. */
class Numbering {
  readonly items = new IntList();
  private readonly numbers: Int32Array;

  constructor(count: number) {
    this.numbers = new Int32Array(count);
  }

  of(item: number): number {
    if (this.numbers[item] === 0) {
      this.items.push(item);
      this.numbers[item] = this.items.length;
    }
    return this.numbers[item] - 1;
  }

  /** From a table with `width` values an item, those of the numbered items. */
  pick(table: Int32Array, width: number): Int32Array {
    const { data, length } = this.items;
    const picked = new Int32Array(width * length);
    for (let i = 0; i < length; i++) for (let k = 0; k < width; k++) picked[width * i + k] = table[width * data[i] + k];
    return picked;
  }
}

export function cutMesh(task: AreasTask, panels: Panels, box: Box): Mesh {
  const { mesh } = task;
  const { near, crossed } = needsOf(task, panels, box);
  const kept = new Set([...panelsMeeting(panels, near), ...crossed]);
  const window = Int32Array.from([near.x0, near.y0, near.x1, near.y1], (at) => Math.min(Math.max(at, -FAR), FAR));
  const [tiles, links] = [new Numbering(mesh.nets.length), new Numbering(mesh.contactOf.length)];
  const contacts = new Numbering(mesh.contactBoxes.length / 4);
  const [firsts, firstPatches] = [new Int32Array(mesh.firsts.length), new Int32Array(mesh.firsts.length)];
  const [ports, firstPorts, patches] = [new IntList(), new IntList(), new IntList()];
  for (let slot = 0; slot + 1 < firsts.length; slot++) {
    const panel = Math.floor(slot / mesh.layerCount);
    if (kept.has(panel)) {
      const isWhole = crossed.has(panel);
      for (let tile = mesh.firsts[slot]; tile < mesh.firsts[slot + 1]; tile++) {
        if (!isWhole && !overlaps(mesh.tiles, tile, window, 0)) continue;
        tiles.of(tile);
        firstPorts.push(ports.length);
        for (let port = mesh.firstPorts[tile]; port < mesh.firstPorts[tile + 1]; port++) {
          ports.push(links.of(mesh.ports[port]));
        }
      }
      patches.append(mesh.patches.subarray(PATCH * mesh.firstPatches[slot], PATCH * mesh.firstPatches[slot + 1]));
    }
    firsts[slot + 1] = tiles.items.length;
    firstPatches[slot + 1] = patches.length / PATCH;
  }
  const ends = links.pick(mesh.links, 2).map((tile) => tiles.of(tile));
  while (firstPorts.length <= tiles.items.length) firstPorts.push(ports.length);
  const contactOf = links.pick(mesh.contactOf, 1).map((contact) => (contact < 0 ? contact : contacts.of(contact)));
  return {
    layerCount: mesh.layerCount,
    netCount: mesh.netCount,
    terminalCount: mesh.terminalCount,
    idleNets: mesh.idleNets,
    tiles: tiles.pick(mesh.tiles, 4),
    nets: tiles.pick(mesh.nets, 1),
    firsts,
    links: ends,
    flows: links.pick(mesh.flows, FLOW),
    ports: ports.view(),
    firstPorts: firstPorts.view(),
    contactOf,
    contactBoxes: contacts.pick(mesh.contactBoxes, 4),
    patches: patches.view(),
    firstPatches,
  };
}

/** The tiles in `near` are needed, and all those of the panels that a long contact crosses. */
function needsOf(task: AreasTask, panels: Panels, box: Box): { near: Box; crossed: Set<number> } {
  const { mesh, largest, stretch } = task;
  const { firstPorts, ports, contactOf, contactBoxes } = mesh;
  const limit = Math.ceil(largest * Math.max(1, stretch.x / stretch.y)) + 1;
  const cuts = grown(boxOf(panels, panelsMeeting(panels, grown(box, limit))), limit);
  const crossed = new Set<number>();
  const seen = new Set<number>();
  for (let layer = 0; layer < mesh.layerCount; layer++) {
    for (const tile of tilesMeeting(mesh, panels, layer, cuts)) {
      for (let port = firstPorts[tile]; port < firstPorts[tile + 1]; port++) {
        const at = 4 * contactOf[ports[port]];
        if (at < 0) continue;
        const [width, height] = [contactBoxes[at + 2] - contactBoxes[at], contactBoxes[at + 3] - contactBoxes[at + 1]];
        if (width > limit === height > limit || seen.has(at)) continue;
        seen.add(at);
        const [x0, y0, x1, y1] = contactBoxes.subarray(at);
        for (const panel of panelsMeeting(panels, { x0, y0, x1, y1 })) crossed.add(panel);
      }
    }
  }
  return { near: grown(cuts, limit), crossed };
}
