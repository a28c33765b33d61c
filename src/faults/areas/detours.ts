/**
 * Bridges by material that conducts only in some places, as diffusion does where there is no poly.
 *
 *        . . . . . . .
 *        .   +---+   .       The defect must hold a way through the free room. A way is a chain of tiles, and a
 *     +--.---|   |---.--+    defect holds it if it touches every side that the way crosses. So each way is a
 *     |  A   |   |   B  |    site, and only those matter that no other way to the same tile makes needless.
 *     +------|   |------+
 */
import { IntList } from '../../support/int-list.js';
import type { CircuitMesh } from './circuit-mesh.js';
import { Kind, type Primitives } from './primitives.js';

/** The tile that a way has reached, and the bounds that the defect must reach past, as in a site. */
type Way = [tile: number, x0: number, y0: number, x1: number, y1: number];

export function addDetours(
  { tiles, heads, nets }: CircuitMesh,
  [place, room]: number[],
  largest: number,
  pointOf: (tile: number) => number,
  primitives: Primitives,
): void {
  const exits = new Map<number, number[]>();
  const entrances = new Map<number, Way[]>();
  const addExit = (from: number, ...way: Way): void => void (exits.get(from)?.push(...way) ?? exits.set(from, way));
  tiles.eachTouch(room, room, (i, k, ...side) => {
    addExit(i, k, ...side);
    addExit(k, i, ...side);
  });
  tiles.eachTouch(place, room, (i, k, ...side) => {
    if (nets[i] < 0) return;
    addExit(k, heads[i], ...side);
    if (!entrances.get(heads[i])?.push([k, ...side])) entrances.set(heads[i], [[k, ...side]]);
  });

  const isRoom = (tile: number): boolean => tile >= tiles.firsts[room] && tile < tiles.firsts[room + 1];
  const queue = new IntList();
  for (const [start, ways] of entrances) {
    // By tile, the places in the queue of the ways that reach it.
    const reached = new Map<number, number[]>();
    const offer = (tile: number, x0: number, y0: number, x1: number, y1: number): void => {
      const { data } = queue;
      const known = reached.get(tile) ?? [];
      for (const at of known) {
        if (data[at + 1] <= x0 && data[at + 2] <= y0 && data[at + 3] >= x1 && data[at + 4] >= y1) return;
      }
      for (const at of known) {
        if (data[at + 1] >= x0 && data[at + 2] >= y0 && data[at + 3] <= x1 && data[at + 4] <= y1) data[at] = -1;
      }
      if (known.push(queue.length) === 1) reached.set(tile, known);
      queue.push(tile);
      queue.push4(x0, y0, x1, y1);
    };
    queue.length = 0;
    for (const way of ways) offer(...way);
    for (let at = 0; at < queue.length; at += 5) {
      const own = exits.get(queue.data[at]) ?? [];
      for (let i = 0; i < own.length; i += 5) {
        const { data } = queue;
        const [x0, y0] = [Math.max(data[at + 1], own[i + 1]), Math.max(data[at + 2], own[i + 2])];
        const [x1, y1] = [Math.min(data[at + 3], own[i + 3]), Math.min(data[at + 4], own[i + 4])];
        const isWanted = isRoom(own[i]) || (own[i] > start && pointOf(own[i]) !== pointOf(start));
        if (isWanted && x0 - x1 < largest && y0 - y1 < largest) offer(own[i], x0, y0, x1, y1);
      }
    }
    for (let at = 0, { data } = queue; at < queue.length; at += 5) {
      if (data[at] < 0 || isRoom(data[at])) continue;
      const [a, b] = [pointOf(start), pointOf(data[at])];
      const primitive = primitives.of(Kind.join, Math.min(a, b), Math.max(a, b));
      primitives.add(primitive, data[at + 1], data[at + 2], data[at + 3], data[at + 4]);
    }
  }
}
