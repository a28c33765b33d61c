/** Traces nets through the panels and tells which lies at each probe. A polygon is a net with no connections. */
import { and } from '../../geometry/boolean.js';
import { clip } from '../../geometry/clip.js';
import { areasOf, eachCut, perimetersOf } from '../../geometry/measure.js';
import { isEmpty, type Region } from '../../geometry/region.js';
import { eachOverlap, eachProbe, eachTouch } from '../../geometry/relations.js';
import type { Side } from '../../geometry/sides.js';
import type { Nets, Ref } from '../../rules/plan.js';
import { netLayers } from '../../rules/steps.js';
import { doubles, IntList } from '../../support/int-list.js';
import { UnionFind } from '../../support/union-find.js';
import type { Panel } from '../panel.js';
import { originOf, type Panels } from '../panels.js';
import { type PanelRecord, pack, section } from '../record.js';
import { addCuts, joinSeams } from '../seams.js';
import type { Shelf } from '../shelf.js';

export interface Grouping extends Partial<Nets> {
  /** Every layer that the rest, or a probe, names. */
  layers: Ref[];
  /** Whether to note which nets of the first two layers overlap. */
  overlaps?: boolean;
  /** What to add up over each net, in fine units. */
  sums?: { layer: Ref; measure: 'area' | 'perimeter' }[];
}

export interface NetsTask {
  kind: 'nets';
  ref: Ref;
  grouping: Grouping;
  /** x, y and the place of the layer in `grouping.layers`. */
  probes: Shelf;
}

/** For a probe that has missed the material, which can happen only beside a sliver. */
export const UNKNOWN_ID = -1;

export interface Identities {
  /** The net at each probe. */
  ids: Int32Array;
  /** The grouping's sums, for each net in turn. */
  sums: Float64Array;
  overlap(first: number, second: number): boolean;
}

/** The deck's nets. A further layer that they do not name has a net for each polygon. */
export function netGrouping(nets: Nets, further: Ref[]): Grouping {
  return { ...nets, layers: [...new Set([...netLayers(nets), ...further])] };
}

/** What the layers have in common within the core. */
export function sharedIn(panel: Panel, ...layers: Ref[]): Region {
  let shared = panel.within(layers[0], 0);
  for (const layer of layers.slice(1)) if (!isEmpty(shared)) shared = and(shared, panel.within(layer, 0));
  return clip(shared, panel.core);
}

const [COUNT, CUTS, ANSWERS, STAMPS, OVERLAPS, SUMS, LANDINGS] = [0, 1, 2, 3, 4, 5, 6];

/** Where a polygon meets a net. Of several, the lowest counts, then the leftmost, then the lowest rank. */
interface Offer {
  net: number;
  x: number;
  y: number;
  rank: number;
}

function offer(best: Map<number, Offer>, polygon: number, net: number, x: number, y: number, rank = 0): void {
  const old = best.get(polygon);
  if (!old || (y - old.y || x - old.x || rank - old.rank) < 0) best.set(polygon, { net, x, y, rank });
}

export function measureNets({ grouping, probes }: NetsTask, panel: Panel): PanelRecord {
  const { layers, connections = [], stamps = [], sums = [] } = grouping;
  const firsts = new Map<Ref, number>();
  let total = 0;
  for (const layer of layers) {
    firsts.set(layer, total);
    total += panel.pieces(layer).count;
  }
  const first = (layer: Ref): number => firsts.get(layer) ?? 0;

  const sets = new UnionFind(total);
  const conductors = new Set(connections.flatMap(({ a, b }) => [a, b]));
  // A via joins each pair that it shares an area with, but not one pair to another. It takes the net of just one.
  const landings = new Map<number, Offer>();
  for (const [rank, { a, b, by }] of connections.entries()) {
    const [ofA, ofB] = [panel.pieces(a), panel.pieces(b)];
    if (by === undefined) {
      eachTouch(ofA, ofB, sharedIn(panel, a, b), (i, k) => sets.join(first(a) + i, first(b) + k));
      continue;
    }
    const vias = panel.pieces(by);
    eachProbe(sharedIn(panel, by, a, b), (x, y, side) => {
      const [i, k, via] = [ofA.at(x, y), ofB.at(x, y), vias.at(x, y)];
      if (i < 0 || k < 0 || via < 0) return;
      sets.join(first(a) + i, first(b) + k);
      if (conductors.has(by)) sets.join(first(a) + i, first(by) + via);
      else offer(landings, first(by) + via, first(a) + i, ...lowestEnd(side), rank);
    });
  }
  // A via on a seam may have a lower landing in the next panel.
  const onSeams = new Set<number>();
  for (const layer of layers.filter((each) => !conductors.has(each) && landings.size > 0)) {
    eachCut(panel.pieces(layer), panel.core, (_edge, _from, _to, piece) => onSeams.add(first(layer) + piece));
  }
  for (const [via, { net }] of landings) if (!onSeams.has(via)) sets.join(net, via);

  // Only nets that something outside the panel can ask about get an id.
  const ids = new Int32Array(total).fill(UNKNOWN_ID);
  let count = 0;
  const idAt = (place: number): number => {
    const net = sets.find(place);
    if (ids[net] === UNKNOWN_ID) ids[net] = count++;
    return ids[net];
  };
  const idOf = (layer: Ref, piece: number): number => idAt(first(layer) + piece);

  const [cuts, answers, stamped, overlaps] = [new IntList(), new IntList(), new IntList(), new IntList()];
  for (const [place, layer] of layers.entries()) {
    addCuts(cuts, panel.pieces(layer), panel.core, place, (piece) => idOf(layer, piece));
  }
  const asked = section(panel.record(probes), 0);
  for (let i = 0; i < asked.length; i += 3) {
    const layer = layers[asked[i + 2]];
    const piece = panel.pieces(layer).at(asked[i], asked[i + 1]);
    answers.push(piece < 0 ? UNKNOWN_ID : idOf(layer, piece));
  }
  for (const { layer, by } of stamps) {
    eachTouch(panel.pieces(layer), panel.pieces(by), sharedIn(panel, layer, by), (i, k, side) =>
      stamped.push4(idOf(layer, i), idOf(by, k), ...lowestEnd(side)),
    );
  }
  const landed = new IntList();
  for (const via of onSeams) {
    const landing = landings.get(via);
    if (landing) landed.append([idAt(via), idAt(landing.net), landing.x, landing.y, landing.rank]);
  }
  if (grouping.overlaps) {
    const [a, b] = layers;
    eachOverlap(panel.pieces(a), panel.pieces(b), sharedIn(panel, a, b), (i, k) =>
      overlaps.push2(idOf(a, i), idOf(b, k)),
    );
  }

  const totals = new Float64Array(count * sums.length);
  sums.forEach(({ layer, measure }, term) => {
    const pieces = panel.pieces(layer);
    (measure === 'area' ? areasOf(pieces) : perimetersOf(pieces, panel.core)).forEach((amount, piece) => {
      const id = ids[sets.find(first(layer) + piece)];
      if (id !== UNKNOWN_ID) totals[id * sums.length + term] += amount;
    });
  });
  return pack([
    Int32Array.of(count),
    cuts.view(),
    answers.view(),
    stamped.view(),
    overlaps.view(),
    totals,
    landed.view(),
  ]);
}

function lowestEnd({ x0, y0, x1, y1 }: Side): [number, number] {
  return (y0 - y1 || x0 - x1) < 0 ? [x0, y0] : [x1, y1];
}

/** `indices` gives, for each panel, the place among all `probeCount` probes of each one that it was asked. */
export function joinNets(
  grouping: Grouping,
  panels: Panels,
  records: PanelRecord[],
  indices: (IntList | undefined)[],
  probeCount: number,
): Identities {
  const joined = joinSeams(
    panels,
    records.map((record) => section(record, COUNT)[0]),
    records.map((record) => section(record, CUTS)),
  );
  const landings = new Map<number, Offer>();
  records.forEach((record, panel) => {
    const [originX, originY] = originOf(panels, panel);
    const landed = section(record, LANDINGS);
    for (let i = 0; i < landed.length; i += 5) {
      const [via, net, x, y, rank] = landed.subarray(i, i + 5);
      offer(landings, joined.of(panel, via), joined.of(panel, net), x + originX, y + originY, rank);
    }
  });
  const netOf = (panel: number, id: number): number => {
    const net = joined.of(panel, id);
    return landings.get(net)?.net ?? net;
  };

  const terms = grouping.sums?.length ?? 0;
  const sums = new Float64Array(joined.count * terms);
  const stamps = new Map<number, Offer>();
  const overlaps = new Set<number>();
  records.forEach((record, panel) => {
    doubles(section(record, SUMS)).forEach((amount, i) => {
      sums[netOf(panel, Math.floor(i / terms)) * terms + (i % terms)] += amount;
    });
    const [originX, originY] = originOf(panels, panel);
    const stamped = section(record, STAMPS);
    for (let i = 0; i < stamped.length; i += 4) {
      const [polygon, net, x, y] = stamped.subarray(i, i + 4);
      offer(stamps, netOf(panel, polygon), netOf(panel, net), x + originX, y + originY);
    }
    const pairs = section(record, OVERLAPS);
    for (let i = 0; i < pairs.length; i += 2) {
      overlaps.add(netOf(panel, pairs[i]) * joined.count + netOf(panel, pairs[i + 1]));
    }
  });

  const ids = new Int32Array(probeCount).fill(UNKNOWN_ID);
  records.forEach((record, panel) => {
    section(record, ANSWERS).forEach((id, i) => {
      if (id === UNKNOWN_ID) return;
      let net = netOf(panel, id);
      for (let hops = grouping.stamps?.length ?? 0; hops > 0; hops--) net = stamps.get(net)?.net ?? net;
      ids[indices[panel]?.data[i] ?? 0] = net;
    });
  });
  return { ids, sums, overlap: (first, second) => overlaps.has(first * joined.count + second) };
}
