/** Where polygons of different layers join, and the banks that vias form. */
import { toOffsets } from '../../../geometry/sort.js';
import { IntList } from '../../../support/int-list.js';
import { type Panels, panelAt } from '../../panels.js';
import { sharedCopy, sharedInts } from '../../store.js';
import type { Graph, Role } from './mesh.js';

/** A flow has two words for the loops, since many sets are tried, and one that tells whether terminals are parted. */
export const [LOOP, FLOW] = [2, 3];

/** A patch is a box that a defect must cover whole, the flow that then stops, and its net. */
export const PATCH = 5 + FLOW;
export const PATCH_NET = PATCH - 1;

export interface Contacts {
  /** For each link, the box of its contact, or -1 if it lies within one layer. */
  contactOf: Int32Array;
  contactBoxes: Int32Array;
  /** On a conductor, each contact and each bank of them; on a via layer, each bank. They are sorted as tiles are. */
  patches: Int32Array;
  firstPatches: Int32Array;
}

class Patches {
  readonly list = new IntList();
  readonly layers = new IntList();

  open(layer: number, net: number): number {
    this.list.push4(2 ** 30, 2 ** 30, -(2 ** 30), -(2 ** 30));
    this.list.push4(0, 0, 0, net);
    this.layers.push(layer);
    return this.layers.length - 1;
  }

  include(patch: number, x0: number, y0: number, x1: number, y1: number): void {
    const [data, at] = [this.list.data, PATCH * patch];
    data[at] = Math.min(data[at], x0);
    data[at + 1] = Math.min(data[at + 1], y0);
    data[at + 2] = Math.max(data[at + 2], x1);
    data[at + 3] = Math.max(data[at + 3], y1);
  }

  carry(patch: number, flows: Int32Array, at: number): void {
    for (let part = 0; part < FLOW; part++) this.list.data[PATCH * patch + 4 + part] ^= flows[at + part];
  }

  absorb(patch: number, other: number): void {
    const [data, at] = [this.list.data, PATCH * other];
    this.include(patch, data[at], data[at + 1], data[at + 2], data[at + 3]);
    this.carry(patch, data, at + 4);
  }
}

export function contactsOf(
  { tiles, links, flows, nets, firsts, layerCount }: Graph,
  panels: Panels,
  roles: Role[],
  layerOf: Uint16Array,
  { count, numbers: polygons }: { count: number; numbers: Int32Array },
): Contacts {
  const patches = new Patches();
  const contactOf = sharedInts(links.length / 2).fill(-1);
  // A link's second polygon has few contacts. They are chained from it, each with a tile of either polygon.
  const heads = new Int32Array(count).fill(-1);
  const chain = new IntList();
  for (let link = 0; link < contactOf.length; link++) {
    const [a, b] = [links[2 * link], links[2 * link + 1]];
    if (layerOf[a] === layerOf[b]) continue;
    let contact = heads[polygons[b]];
    while (contact >= 0 && polygons[chain.data[3 * contact]] !== polygons[a]) contact = chain.data[3 * contact + 2];
    if (contact < 0) {
      contact = patches.open(layerOf[a], nets[a]);
      chain.push2(a, b);
      chain.push(heads[polygons[b]]);
      heads[polygons[b]] = contact;
    }
    contactOf[link] = contact;
    patches.include(
      contact,
      Math.max(tiles[4 * a], tiles[4 * b]),
      Math.max(tiles[4 * a + 1], tiles[4 * b + 1]),
      Math.min(tiles[4 * a + 2], tiles[4 * b + 2]),
      Math.min(tiles[4 * a + 3], tiles[4 * b + 3]),
    );
    patches.carry(contact, flows, FLOW * link);
  }
  const boxes = new IntList();
  for (let contact = 0; 3 * contact < chain.length; contact++) {
    for (let edge = 0; edge < 4; edge++) boxes.push(patches.list.data[PATCH * contact + edge]);
    const b = chain.data[3 * contact + 1];
    const { via, terminal } = roles[layerOf[b]];
    if (!via && !terminal) patches.absorb(patches.open(layerOf[b], nets[b]), contact);
  }

  // The vias between the same two conductors are a bank. It is a patch on its own layer, and on each of the two.
  const banks = roles.map(() => new Map<number, number>());
  const bankOf = new Int32Array(count).fill(-1);
  const landings = new Int32Array(2 * count).fill(-1);
  const bankFor = (tile: number): number => {
    const via = polygons[tile];
    const ends = [count, -1];
    for (let contact = heads[via]; contact >= 0; contact = chain.data[3 * contact + 2]) {
      ends[0] = Math.min(ends[0], polygons[chain.data[3 * contact]]);
      ends[1] = Math.max(ends[1], polygons[chain.data[3 * contact]]);
    }
    const first = banks[layerOf[tile]].get(ends[0] * count + ends[1]);
    if (first === undefined) {
      banks[layerOf[tile]].set(ends[0] * count + ends[1], via);
      return patches.open(layerOf[tile], nets[tile]);
    }
    for (const each of landings[2 * first] < 0 ? [first, via] : [via]) {
      for (let contact = heads[each]; contact >= 0; contact = chain.data[3 * contact + 2]) {
        const below = chain.data[3 * contact];
        const end = ends.indexOf(polygons[below]);
        if (end < 0) continue;
        if (landings[2 * first + end] < 0) landings[2 * first + end] = patches.open(layerOf[below], nets[below]);
        patches.absorb(landings[2 * first + end], contact);
      }
    }
    return bankOf[first];
  };
  for (let tile = 0, at = 0; tile < polygons.length; tile++, at += 4) {
    const via = polygons[tile];
    if (!roles[layerOf[tile]].via || heads[via] < 0) continue;
    if (bankOf[via] < 0) bankOf[via] = bankFor(tile);
    patches.include(bankOf[via], tiles[at], tiles[at + 1], tiles[at + 2], tiles[at + 3]);
  }

  const { data } = patches.list;
  const slots = patches.layers.view().map((layer, patch) => {
    const isIdle = roles[layer].via && 3 * patch < chain.length;
    return isIdle ? -1 : panelAt(panels, data[PATCH * patch], data[PATCH * patch + 1]) * layerCount + layer;
  });
  const firstPatches = sharedInts(firsts.length);
  for (const slot of slots) if (slot >= 0) firstPatches[slot + 1]++;
  const sorted = sharedInts(PATCH * toOffsets(firstPatches, firstPatches.length));
  slots.forEach((slot, patch) => {
    if (slot < 0) return;
    const at = PATCH * firstPatches[slot + 1]++;
    for (let i = 0; i < PATCH; i++) sorted[at + i] = data[PATCH * patch + i];
  });
  return { contactOf, contactBoxes: sharedCopy(boxes.view()), patches: sorted, firstPatches };
}
