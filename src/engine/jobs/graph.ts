/** Numbers every polygon of some layers, measures each, and finds which meet. Circuits are built on this. */
import { areasOf, eachVertex, perimetersOf } from '../../geometry/measure.js';
import type { Pieces } from '../../geometry/pieces.js';
import { EMPTY } from '../../geometry/region.js';
import { eachOverlap, eachProbe, eachTouch } from '../../geometry/relations.js';
import type { Ref } from '../../rules/plan.js';
import { doubles, IntList } from '../../support/int-list.js';
import type { Panel } from '../panel.js';
import { originOf, type Panels } from '../panels.js';
import { type PanelRecord, pack, section } from '../record.js';
import { addCuts, joinSeams } from '../seams.js';
import type { Shelf } from '../shelf.js';
import { addTiles, TILE, type Tiling, tilesIn } from './graph-tiles.js';
import { sharedIn } from './nets.js';

/** Layers are named by their places in the task's list. With `by`, all three must share an area. */
export type Relation = { a: number; b: number } & (
  | { kind: 'touch' | 'overlap' | 'abut' }
  | { kind: 'via'; by: number }
);

export interface GraphTask {
  kind: 'graph';
  ref: Ref;
  /** Of the layers from `graphed` on, only the total area is wanted. */
  grouping: { layers: Ref[]; graphed: number; relations: Relation[]; tiling?: Tiling };
  /** x, y and the place of a layer. */
  probes: Shelf;
}

/** In fine units. The polygons' numbers depend on the panels, so nothing that is written may follow them. */
export interface PolygonGraph {
  /** By polygon: its layer's place, and the lowest of its leftmost vertices. */
  layer: Int32Array;
  x: Int32Array;
  y: Int32Array;
  area: Float64Array;
  perimeter: Float64Array;
  /** By relation, the polygons of `a`, `b` and any `by` for each place where they meet. A pair may come many times. */
  links: Int32Array[];
  /** By relation that is `abut`, the length of side that each link shares. */
  lengths: number[][];
  /** The polygon at each probe, or -1. */
  found: Int32Array;
  /** The area of each layer that is not graphed. */
  totals: number[];
  /** By place, if the task asked for them: x0, y0, x1, y1 and the polygon, or -1, of each tile. */
  tiles: Int32Array[];
}

const [PIECES, FIGURES, CUTS, LINKS, LENGTHS, ANSWERS, TOTALS, TILES] = [0, 1, 2, 3, 4, 5, 6, 7];

/** The corner of a piece that has no vertex of its own, since seams bound it. */
const NOWHERE = 2 ** 31 - 1;

export function measureGraph(
  { grouping: { layers, graphed, relations, tiling }, probes }: GraphTask,
  panel: Panel,
): PanelRecord {
  const pieces = layers.slice(0, graphed).map((ref) => panel.pieces(ref));
  const firsts = [0];
  for (const { count } of pieces) firsts.push(firsts[firsts.length - 1] + count);

  const corners = new Int32Array(3 * firsts[graphed]).fill(NOWHERE);
  const figures = new Float64Array(2 * firsts[graphed]);
  const cuts = new IntList();
  pieces.forEach((each, place) => {
    const first = firsts[place];
    const [areas, perimeters] = [areasOf(each), perimetersOf(each, panel.core)];
    for (let piece = 0; piece < each.count; piece++) {
      corners[3 * (first + piece)] = place;
      figures[2 * (first + piece)] = areas[piece];
      figures[2 * (first + piece) + 1] = perimeters[piece];
    }
    eachVertex(each, panel.core, (piece, x, y) => {
      const at = 3 * (first + piece);
      if ((x - corners[at + 1] || y - corners[at + 2]) >= 0) return;
      corners[at + 1] = x;
      corners[at + 2] = y;
    });
    addCuts(cuts, each, panel.core, place, (piece) => first + piece);
  });

  const links = new IntList();
  const lengths: number[] = [];
  relations.forEach((relation, number) => {
    const by = relation.kind === 'via' ? firsts[relation.by] : 0;
    eachLink(relation, layers, pieces, panel, (i, k, third) => {
      const abuts = relation.kind === 'abut';
      links.push4(number, firsts[relation.a] + i, firsts[relation.b] + k, abuts ? lengths.push(third) - 1 : by + third);
    });
  });

  const asked = section(panel.record(probes), 0);
  const answers = new Int32Array(asked.length / 3).map((_, i) => {
    const piece = pieces[asked[3 * i + 2]].at(asked[3 * i], asked[3 * i + 1]);
    return piece < 0 ? -1 : firsts[asked[3 * i + 2]] + piece;
  });
  const totals = layers.slice(graphed).map((ref) => areasOf(panel.pieces(ref)).reduce((sum, area) => sum + area, 0));
  return pack([
    corners,
    figures,
    cuts.view(),
    links.view(),
    Float64Array.from(lengths),
    answers,
    Float64Array.from(totals),
    tilesIn(panel, layers, pieces, firsts, tiling),
  ]);
}

/** `third` is the piece of the via, or the length that two abutting pieces share. */
function eachLink(
  relation: Relation,
  layers: Ref[],
  pieces: Pieces[],
  panel: Panel,
  visit: (i: number, k: number, third: number) => void,
): void {
  const [a, b] = [pieces[relation.a], pieces[relation.b]];
  if (a.count === 0 || b.count === 0) return;
  const both = [layers[relation.a], layers[relation.b]];
  if (relation.kind === 'abut') eachTouch(a, b, EMPTY, (i, k, side) => visit(i, k, side.length));
  else if (relation.kind === 'via') {
    const vias = pieces[relation.by];
    eachProbe(sharedIn(panel, layers[relation.by], ...both), (x, y) => {
      const [i, k, via] = [a.at(x, y), b.at(x, y), vias.at(x, y)];
      if (i >= 0 && k >= 0 && via >= 0) visit(i, k, via);
    });
  } else
    (relation.kind === 'touch' ? eachTouch : eachOverlap)(a, b, sharedIn(panel, ...both), (i, k) => visit(i, k, 0));
}

/** `indices` gives, for each panel, the place among all `probeCount` probes of each one that it was asked. */
export function joinGraph(
  { layers, graphed, relations }: GraphTask['grouping'],
  panels: Panels,
  records: PanelRecord[],
  indices: (IntList | undefined)[],
  probeCount: number,
): PolygonGraph {
  const { count, of } = joinSeams(
    panels,
    records.map((record) => section(record, PIECES).length / 3),
    records.map((record) => section(record, CUTS)),
  );
  const [layer, x, y] = [0, 1, 2].map(() => new Int32Array(count).fill(NOWHERE));
  const [area, perimeter] = [0, 1].map(() => new Float64Array(count));
  const links = relations.map(() => new IntList());
  const lengths = relations.map((): number[] => []);
  const found = new Int32Array(probeCount).fill(-1);
  const totals = layers.slice(graphed).fill(0);
  const tiles = layers.map(() => new IntList(TILE));

  records.forEach((record, panel) => {
    const [originX, originY] = originOf(panels, panel);
    const [corners, figures] = [section(record, PIECES), doubles(section(record, FIGURES))];
    for (let piece = 0, at = 0; at < corners.length; piece++, at += 3) {
      const polygon = of(panel, piece);
      layer[polygon] = corners[at];
      area[polygon] += figures[2 * piece];
      perimeter[polygon] += figures[2 * piece + 1];
      const left = corners[at + 1] + originX;
      const low = corners[at + 2] + originY;
      if (corners[at + 1] === NOWHERE || (left - x[polygon] || low - y[polygon]) >= 0) continue;
      x[polygon] = left;
      y[polygon] = low;
    }
    const [own, shared] = [section(record, LINKS), doubles(section(record, LENGTHS))];
    for (let at = 0; at < own.length; at += 4) {
      const { kind } = relations[own[at]];
      links[own[at]].push2(of(panel, own[at + 1]), of(panel, own[at + 2]));
      if (kind === 'via') links[own[at]].push(of(panel, own[at + 3]));
      else if (kind === 'abut') lengths[own[at]].push(shared[own[at + 3]]);
    }
    section(record, ANSWERS).forEach((piece, i) => {
      if (piece >= 0) found[indices[panel]?.data[i] ?? 0] = of(panel, piece);
    });
    doubles(section(record, TOTALS)).forEach((total, i) => {
      totals[i] += total;
    });
    addTiles(tiles, section(record, TILES), originX, originY, (piece) => of(panel, piece));
  });
  const [joined, tiled] = [links, tiles].map((lists) => lists.map((list) => list.view()));
  return { layer, x, y, area, perimeter, links: joined, lengths, found, totals, tiles: tiled };
}
