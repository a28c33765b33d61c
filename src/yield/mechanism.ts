/** Joins the panels' records of one kind of fault on one layer. */

import {
  type AreasTask,
  CHANGES,
  type Fault,
  HEAT,
  PAIRS,
  REGION,
  SECTIONS,
  SITES,
} from '../engine/jobs/critical/areas.js';
import { PAIR, PairSums, SITE } from '../engine/jobs/critical/summary.js';
import { type PanelRecord, section } from '../engine/record.js';
import { doubles } from '../support/int-list.js';
import { type Piece, piecesOf } from './curve.js';

export interface Ranked {
  nets: string[];
  /** Of the mechanism's average critical area. */
  share: number;
  /** The size of the smallest defect that causes it. */
  smallest: number;
  /** For a site: x0, y0, x1, y1 of the gap, cut, bank or overlap. */
  box?: number[];
}

export interface Mechanism {
  layer: string;
  fault: Fault;
  pieces: Piece[];
  pairs: Ranked[];
  nets: Ranked[];
  sites: Ranked[];
  /** The share of each square of the map, row by row from the bottom. */
  heat: number[];
  /** Boxes on the fine grid, panel by panel, if they were asked for. */
  region?: Int32Array[];
}

export function mechanismOf(
  layer: string,
  { questions, stretch, largest, map, most, mesh, regionSize }: AreasTask,
  index: number,
  records: PanelRecord[],
  { perMicron, nameOf }: { perMicron: number; nameOf: (net: number) => string },
): Mechanism {
  const sections = (which: number): Int32Array[] => records.map((record) => section(record, SECTIONS * index + which));
  const [changes, pairLists, siteLists, heatLists] = [CHANGES, PAIRS, SITES, HEAT].map((which) =>
    sections(which).map(doubles),
  );

  const count = pairLists.reduce((sum, list) => sum + list.length / PAIR, 0);
  const [pairs, nets] = [new PairSums(count), new PairSums(Math.min(2 * count, mesh.netCount))];
  let total = 0;
  for (const list of pairLists) {
    for (let i = 0; i < list.length; i += PAIR) {
      total += list[i + 2];
      nets.add(list[i], list[i], list[i + 2], list[i + 3]);
      if (list[i] === list[i + 1]) continue;
      nets.add(list[i + 1], list[i + 1], list[i + 2], list[i + 3]);
      pairs.add(list[i], list[i + 1], list[i + 2], list[i + 3]);
    }
  }
  const heat = new Float64Array(map.columns * map.rows);
  for (const list of heatLists) for (let i = 0; i < list.length; i += 2) heat[list[i]] += list[i + 1] / total;

  // To a tenth of a nanometre, which hides the odd step by which a seam misses the layout's grid.
  const microns = (length: number): number => Math.round((length / perMicron) * 1e4) / 1e4;
  const ranking = (list: Float64Array, stride: number): Ranked[] => {
    const weights = Float64Array.from({ length: list.length / stride }, (_, i) => list[stride * i + 2]).sort();
    const least = (weights.at(-most) ?? 0) * (1 - 1e-9);
    const rows: Ranked[] = [];
    for (let i = 0; i < list.length; i += stride) {
      if (list[i + 2] < least) continue;
      const [a, b, weight, size, x0, y0, x1, y1] = list.subarray(i, i + stride);
      const { min, max } = Math;
      rows.push({
        nets: [...new Set([a, b])].map(nameOf).sort(),
        share: Number((weight / total).toPrecision(9)),
        smallest: microns(size),
        ...(stride === SITE && { box: [min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)].map(microns) }),
      });
    }
    return rows.sort((a, b) => b.share - a.share || (`${a.nets}` < `${b.nets}` ? -1 : 1)).slice(0, most);
  };

  const perSize = (perMicron * stretch.x) / 2;
  return {
    layer,
    fault: questions[index].fault,
    pieces: piecesOf(changes, (largest * stretch.x) / 2, perSize, perMicron ** 2 * stretch.x * stretch.y),
    pairs: ranking(pairs.view(), PAIR),
    nets: ranking(nets.view(), PAIR),
    sites: ranking(Float64Array.from(siteLists.flatMap((list) => [...list])), SITE),
    heat: Array.from(heat, (share) => share && Number(share.toPrecision(3))),
    ...(regionSize !== undefined && { region: sections(REGION) }),
  };
}
