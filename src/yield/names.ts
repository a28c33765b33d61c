/** Names nets by the top cell's texts, or else by where they start. */
import { type Mesh, tilesMeeting } from '../engine/jobs/critical/mesh.js';
import type { Setting } from '../engine/prepare.js';
import type { Design } from '../engine/result.js';
import { figure } from '../report/words.js';
import { namesLayer } from '../rules/bind.js';
import type { Level } from './stack.js';

export function netNamer(
  mesh: Mesh,
  levels: Level[],
  { layout, top }: Design,
  setting: Setting,
): (net: number) => string {
  const { tiles, firsts, nets, layerCount } = mesh;
  const { panels, perMicron } = setting;
  const labels = new Map<number, string>();
  for (const { layer, x, y, text } of layout.cells[top].texts) {
    const [x0, y0] = [x, y].map((at) => Math.round(at * layout.unit * perMicron));
    levels.forEach((level, place) => {
      if (level.via || !level.labels.some((spec) => namesLayer(spec, layout.layers[layer]))) return;
      for (const tile of tilesMeeting(mesh, panels, place, { x0, y0, x1: x0, y1: y0 })) {
        if (text <= (labels.get(nets[tile]) ?? text)) labels.set(nets[tile], text);
      }
    });
  }

  // The leftmost of the lowest corners on a net's first layer is the same whatever the panels.
  const starts = new Int32Array(mesh.netCount).fill(-1);
  const places = new Int32Array(mesh.netCount);
  for (let slot = 0; slot + 1 < firsts.length; slot++) {
    const place = slot % layerCount;
    for (let tile = firsts[slot]; tile < firsts[slot + 1]; tile++) {
      const [net, best] = [nets[tile], starts[nets[tile]]];
      const order =
        best < 0
          ? -1
          : place - places[net] || tiles[4 * tile + 1] - tiles[4 * best + 1] || tiles[4 * tile] - tiles[4 * best];
      if (order < 0) [starts[net], places[net]] = [tile, place];
    }
  }
  const at = (net: number, axis: number): number => figure(tiles[4 * starts[net] + axis] / perMicron);
  return (net) => labels.get(net) ?? `${levels[places[net]].name}@${at(net, 0)},${at(net, 1)}`;
}
