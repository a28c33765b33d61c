/** From a mechanism's actions to its primitives and their sites. */

import { fill } from '../../geometry/boolean.js';
import { meetingBoxes } from '../../geometry/envelope.js';
import { rectanglesOf } from '../../geometry/rectangles.js';
import { Soup } from '../../geometry/region.js';
import { overlaps } from '../../geometry/tiles.js';
import type { Box } from '../../support/box.js';
import type { Flows } from '../../support/flows.js';
import { IntList } from '../../support/int-list.js';
import { UnionFind } from '../../support/union-find.js';
import type { CircuitMesh } from './circuit-mesh.js';
import { addDetours } from './detours.js';
import { Kind, Primitives, SITE } from './primitives.js';
import type { Action, Mechanism } from './scheme.js';
import { Splits } from './splits.js';
import { DRAIN, GATE, SOURCE } from './terminals.js';

/** What the mechanisms of one layout share. */
export interface Ground {
  mesh: CircuitMesh;
  /** With only the terminals marked. */
  flows: Flows;
  tags: string[];
  /** In fine units. */
  largest: number;
}

export class Sites {
  readonly primitives = new Primitives();
  readonly flows: Flows;
  /** The fewest primitives that make a fault. */
  readonly least: number;
  private readonly mesh: CircuitMesh;
  private readonly splits: Splits[] = [];
  /** By tile, one that stands for all that no cut can part from it. */
  private readonly anchors?: Int32Array;

  constructor(
    private readonly ground: Ground,
    { actions }: Mechanism,
  ) {
    this.mesh = ground.mesh;
    const placesOf = (...effects: string[]): number[] =>
      actions.flatMap(({ effect, places }) => (effects.includes(effect) ? places : []));
    const [cut, joined] = [placesOf('break', 'new_device'), placesOf('bridge')];
    // Where a defect both cuts and joins, it matters on which side of the cut the join is.
    const anchors = cut.length > 0 && joined.length > 0 ? anchorsOf(this.mesh, cut) : undefined;
    const { firsts } = this.mesh.tiles;
    this.anchors = anchors;
    this.flows = anchors
      ? this.mesh.flows(joined.flatMap((place) => [...anchors.subarray(firsts[place], firsts[place + 1])]))
      : ground.flows;
    this.least = actions.every(({ effect, other }) => effect === 'bridge' && other === undefined) ? 2 : 1;
    for (const action of actions) for (const place of action.places) this.act(action, place);
  }

  /** SITE values for each. */
  add(size: number, sites: IntList): void {
    const growing = this.primitives.growing.view();

    for (let at = 0; at < growing.length; at += SITE) {
      if (growing[at] - size >= growing[at + 2] || growing[at + 1] - size >= growing[at + 3]) continue;
      sites.push4(growing[at] - size, growing[at + 1] - size, growing[at + 2], growing[at + 3]);
      sites.push(growing[at + 4]);
    }
    for (const splits of this.splits) splits.addSites(size, sites);
  }

  private readonly pointOf = (tile: number): number =>
    this.anchors ? this.flows.marks[this.anchors[tile]] : ~this.mesh.nets[tile];

  private act(action: Action, place: number): void {
    const { mesh, primitives } = this;
    const { tiles, nets } = mesh;
    const { effect, other, sigma } = action;
    const margin = Math.round(action.margin * mesh.extraction.perMicron);
    if (effect === 'break' || effect === 'new_device') {
      this.splits.push(new Splits(mesh, this.flows, place, primitives, effect === 'new_device', margin));
    } else if (effect === 'bridge' && other !== undefined) {
      addDetours(mesh, [place, other], this.ground.largest, this.pointOf, primitives);
    } else if (effect === 'bridge') {
      for (let tile = tiles.firsts[place]; tile < tiles.firsts[place + 1]; tile++) {
        const { x0, y0, x1, y1 } = tiles.boxOf(tile);
        if (nets[tile] >= 0) primitives.add(primitives.of(Kind.touch, this.pointOf(tile)), x0, y0, x1, y1, margin);
      }
    } else if (effect === 'pinhole') {
      tiles.eachOverlap(place, other ?? place, (i, k, x0, y0, x1, y1) => {
        const [a, b] = [Math.min(nets[i], nets[k]), Math.max(nets[i], nets[k])];
        if (a >= 0 && a !== b) primitives.add(primitives.of(Kind.join, ~b, ~a), x0, y0, x1, y1);
      });
    } else if (effect === 'changed' || effect === 'flag') this.addCrossings(action, place);
    else {
      for (const device of this.devicesUnder(place)) {
        if (effect === 'oxide') this.addOxide(device);
        else this.addAcrossChannel(effect, device, sigma);
      }
    }
  }

  private bodies(): number[] {
    return this.mesh.extraction.recipe.devices.map(({ body }) => body);
  }

  private devicesUnder(place: number): number[] {
    const { tiles, devices, pins } = this.mesh;
    const found = new Set<number>();
    for (const body of this.bodies()) tiles.eachOverlap(body, place, (tile) => found.add(devices[tile]));
    return [...found].filter((device) => device >= 0 && pins[3 * device + GATE] >= 0);
  }

  /** The defect must cross the box along an axis, but for `sigma` of the way on each side. */
  private addCrossing(primitive: number, { x0, y0, x1, y1 }: Box, axis: number, sigma: number): void {
    const spared = Math.round(sigma * (axis === 0 ? x1 - x0 : y1 - y0));
    if (axis === 0) this.primitives.add(primitive, x1 - spared, y0, x0 + spared, y1);
    else this.primitives.add(primitive, x0, y1 - spared, x1, y0 + spared);
  }

  private addAcrossChannel(effect: 'shorted' | 'lost', device: number, sigma: number): void {
    const { primitives } = this;
    const { box, axis, sides } = this.mesh.channels[device];
    const primitive = primitives.of(Kind[effect], device);
    if (axis >= 0) this.addCrossing(primitive, box, effect === 'shorted' ? axis : 1 - axis, sigma);
    else if (effect === 'lost') primitives.add(primitive, box.x1, box.y1, box.x0, box.y0);
    else {
      const { min, max } = Math;
      for (const a of sides[SOURCE])
        for (const b of sides[DRAIN])
          primitives.add(primitive, max(a.x0, b.x0), max(a.y0, b.y0), min(a.x1, b.x1), min(a.y1, b.y1));
    }
  }

  /** Each half of a channel leaks to the end that it is nearer. A bent one is halved across its length. */
  private addOxide(device: number): void {
    const { tiles, channels, extraction } = this.mesh;
    const { source, drain, gate } = extraction.circuit.devices[device];
    const { box, sides, axis, tiles: own } = channels[device];
    const isAcrossX = axis < 0 ? box.x1 - box.x0 < box.y1 - box.y0 : axis === 0;
    const [low, high] = isAcrossX ? (['x0', 'x1'] as const) : (['y0', 'y1'] as const);
    const middle = (box[low] + box[high]) >> 1;
    const isSourceLow = sides[SOURCE].some((side) => side[low] === box[low] && side[high] === box[low]);
    for (const pin of [SOURCE, DRAIN]) {
      if (gate === (pin === SOURCE ? source : drain)) continue;
      for (const tile of own) {
        const half = tiles.boxOf(tile);
        if ((pin === SOURCE) === isSourceLow) half[high] = Math.min(half[high], middle);
        else half[low] = Math.max(half[low], middle);
        if (half[low] < half[high])
          this.primitives.add(this.primitives.of(Kind.oxide, device, pin), half.x0, half.y0, half.x1, half.y1);
      }
    }
  }

  /** Any structure is harmed by a defect that crosses it the short way. */
  private addCrossings({ effect, sigma, tag = '', other }: Action, place: number): void {
    const { tiles, nets, devices } = this.mesh;
    const { tags } = this.ground;

    for (const axis of [0, 1]) {
      const strips = stripsOf(tiles.on(place), axis);
      const add = (primitive: number, strip: number): void => {
        const [x0, y0, x1, y1] = strips.subarray(4 * strip);
        this.addCrossing(primitive, { x0, y0, x1, y1 }, axis, sigma);
      };
      const flag = (net: number): number => this.primitives.of(Kind.flag, tags.indexOf(tag), net);
      if (effect === 'flag' && other === undefined) for (let i = 0; 4 * i < strips.length; i++) add(flag(-1), i);
      for (const under of effect === 'flag' ? [other ?? []].flat() : this.bodies()) {
        const pairs = meetingBoxes(strips, tiles.on(under));
        for (let n = 0; n < pairs.length; n += 2) {
          const [strip, tile] = [pairs[n], tiles.firsts[under] + pairs[n + 1]];
          if (!overlaps(strips, strip, tiles.boxes, tile)) continue;
          if (effect === 'flag') add(flag(nets[tile]), strip);
          else if (devices[tile] >= 0) add(this.primitives.of(Kind.changed, devices[tile]), strip);
        }
      }
    }
  }
}

/** The boxes of a layer that run from side to side along an axis, and are no longer that way than the other. */
function stripsOf(tiles: Int32Array, axis: number): Int32Array {
  const turned = (boxes: Int32Array): Int32Array => boxes.map((_, i) => boxes[i ^ axis]);
  const [soup, own] = [new Soup(), turned(tiles)];
  for (let at = 0; at < own.length; at += 4) soup.addBox(own[at], own[at + 1], own[at + 2], own[at + 3]);
  const { boxes } = rectanglesOf(fill(soup));
  const strips = new IntList();
  for (let at = 0; at < boxes.length; at += 4)
    if (boxes[at + 2] - boxes[at] <= boxes[at + 3] - boxes[at + 1]) strips.append(boxes.subarray(at, at + 4));
  return turned(strips.view());
}

function anchorsOf({ tiles, links, polygons }: CircuitMesh, cut: number[]): Int32Array {
  const isFirm = new Uint8Array(tiles.count).fill(1);
  for (const place of cut) isFirm.fill(0, tiles.firsts[place], tiles.firsts[place + 1]);
  const [sets, ends] = [new UnionFind(tiles.count), links.view()];
  for (let at = 0; at < ends.length; at += 2)
    if (isFirm[ends[at]] && isFirm[ends[at + 1]]) sets.join(ends[at], ends[at + 1]);
  return polygons.map((_, tile) => sets.find(tile));
}
