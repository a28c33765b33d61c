/** Cuts layers of the polygon graph into boxes, the tiles, for an analysis that needs their shapes too. */
import type { Pieces } from '../../geometry/pieces.js';
import { tilesOf } from '../../geometry/tiles.js';
import type { Ref } from '../../rules/plan.js';
import { IntList } from '../../support/int-list.js';
import type { Panel } from '../panel.js';

export interface Tiling {
  places: number[];
  /** The height of the stairs that stand for slanted sides. */
  rise: number;
}

/** A box and its polygon. In a record, the place of its layer follows. */
export const TILE = 5;

export function tilesIn(panel: Panel, layers: Ref[], pieces: Pieces[], firsts: number[], tiling?: Tiling): Int32Array {
  const list = new IntList();
  for (const place of tiling?.places ?? []) {
    const boxes = tilesOf(panel.region(layers[place]), panel.core, tiling?.rise ?? 0, panel.originY);
    for (let at = 0; at < boxes.length; at += 4) {
      // The middle of a thin stair may lie outside the polygon.
      const piece = pieces[place]?.at((boxes[at] + boxes[at + 2]) >> 1, (boxes[at + 1] + boxes[at + 3]) >> 1) ?? -1;
      list.push4(boxes[at], boxes[at + 1], boxes[at + 2], boxes[at + 3]);
      list.push2(piece < 0 ? -1 : firsts[place] + piece, place);
    }
  }
  return list.view();
}

export function addTiles(
  lists: IntList[],
  own: Int32Array,
  x: number,
  y: number,
  polygonOf: (piece: number) => number,
): void {
  for (let at = 0; at < own.length; at += TILE + 1) {
    const list = lists[own[at + TILE]];
    list.push4(own[at] + x, own[at + 1] + y, own[at + 2] + x, own[at + 3] + y);
    list.push(own[at + 4] < 0 ? -1 : polygonOf(own[at + 4]));
  }
}
