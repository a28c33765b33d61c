/** The first round of critical area: each panel cuts its layers into boxes, the tiles, and links those that conduct. */
import { Tiles, tilesOf } from '../../../geometry/tiles.js';
import type { Nets, Ref } from '../../../rules/plan.js';
import { IntList } from '../../../support/int-list.js';
import type { Panel } from '../../panel.js';
import { type PanelRecord, pack } from '../../record.js';
import type { Grouping } from '../nets.js';

export interface TilesTask {
  kind: 'tiles';
  ref: Ref;
  /** The connections go by place in `layers`. Without `by`, `b` is the one with the smaller polygons. */
  grouping: Grouping & Pick<Nets, 'connections'>;
  /** The height of the stairs that stand for slanted sides. */
  rise: number;
}

/** The first tile of each layer, and then their count; the tiles; and two tiles per link. */
export const [FIRSTS, TILES, LINKS] = [0, 1, 2];

export function measureTiles({ grouping: { layers, connections }, rise }: TilesTask, panel: Panel): PanelRecord {
  const list = new IntList();
  const firsts = new Int32Array(layers.length + 1);
  layers.forEach((ref, layer) => {
    list.append(tilesOf(panel.region(ref), panel.core, rise, panel.originY));
    firsts[layer + 1] = list.length >> 2;
  });
  const tiles = new Tiles(list.view(), firsts);
  const links = new IntList();
  const link = (i: number, k: number): void => links.push2(i, k);
  // A via that lies across several tiles comes up with each pair of them, and one link to each is enough.
  const linkOnce = (tile: number, via: number): void => {
    const { data } = links;
    for (let at = links.length - 2; at >= 0 && data[at + 1] === via; at -= 2) if (data[at] === tile) return;
    link(tile, via);
  };
  for (let layer = 0; layer < layers.length; layer++) tiles.eachTouch(layer, layer, link);
  for (const each of connections) tiles.eachConnection(each, (each.by ?? each.b) === each.b ? link : linkOnce);
  return pack([firsts, tiles.boxes, links.view()]);
}
