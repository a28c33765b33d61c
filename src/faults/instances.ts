/** The library cells of a standard-cell design, where they lie, and the nets on their pins. */
import { byText } from '../circuit/circuit.js';
import { labelsOf } from '../circuit/labels.js';
import type { Design } from '../engine/result.js';
import { meetingBoxes } from '../geometry/envelope.js';
import { cellBoxes } from '../layout/hierarchy.js';
import {
  composed,
  forEachCopy,
  IDENTITY,
  placementsOf,
  type Transform,
  transformed,
  transformedBox,
  transformOf,
} from '../layout/placements.js';
import { type Box, grown, isNoBox } from '../support/box.js';
import type { CircuitMesh } from './areas/circuit-mesh.js';

export interface Instance {
  name: string;
  cell: string;
  /** Its place in the layout's cells. */
  index: number;
  /** Whether it is mirrored from left to right. */
  flipped: boolean;
  /** What no neighbour reaches into, in layout units: here, and in the cell itself. */
  room: Box;
  own: Box;
  pins: { name: string; net: number }[];
  devices: number[];
}

/** A library cell is the first on the way down that has labels. All else, such as a via's cell, is routing. */
export function instancesOf({ layout, top }: Design, mesh: CircuitMesh): Instance[] {
  const { recipe, circuit, perUnit } = mesh.extraction;
  const boxes = cellBoxes(layout);
  const labels = layout.cells.map((_, cell) => labelsOf(recipe, { layout, top: cell }));
  const placed: { cell: number; transform: Transform; box: Box }[] = [];
  const descend = (parent: number, outer: Transform): void => {
    for (const placement of placementsOf(layout.cells[parent])) {
      const { cell, x, y, lattice } = placement;
      if (isNoBox(boxes[cell]) || placement.angle % 90 !== 0 || placement.magnification !== 1) continue;
      forEachCopy(lattice, (dx, dy) => {
        const transform = composed(outer, transformOf({ ...placement, x: x + dx, y: y + dy }));
        if (labels[cell].length === 0) descend(cell, transform);
        else placed.push({ cell, transform, box: transformedBox(boxes[cell], transform) });
      });
    }
  };
  descend(top, IDENTITY);
  placed.sort((a, b) => a.box.y0 - b.box.y0 || a.box.x0 - b.box.x0);

  const inset = insetOf(placed.map(({ box }) => box));
  const counts = new Map<number, number>();
  const instances = placed.map(({ cell, transform, box }): Instance => {
    const [{ name }, number] = [layout.cells[cell], counts.get(cell) ?? 0];
    counts.set(cell, number + 1);
    const [room, own] = [box, boxes[cell]].map((each) => grown(each, -inset));
    return {
      name: `${name}_${number}`,
      cell: name,
      index: cell,
      flipped: transform.xx < 0,
      room,
      own,
      pins: [],
      devices: [],
    };
  });

  const spots = placed.flatMap(({ cell, transform }, instance) =>
    labels[cell].flatMap(({ text, spots }) =>
      spots.map(({ x, y, layer }) => ({ instance, text, layer, at: transformed([x, y], transform) })),
    ),
  );
  for (const layer of new Set(spots.map((spot) => spot.layer))) {
    const own = spots.filter((spot) => spot.layer === layer);
    const pairs = meetingBoxes(
      Int32Array.from(
        own.flatMap(({ at }) => [...at, ...at]),
        (at) => at * perUnit,
      ),
      mesh.tiles.on(layer),
    );
    for (let n = 0; n < pairs.length; n += 2) {
      const [{ instance, text }, net] = [own[pairs[n]], mesh.nets[mesh.tiles.firsts[layer] + pairs[n + 1]]];
      const { pins } = instances[instance];
      if (net >= 0 && !pins.some(({ name }) => name === text)) pins.push({ name: text, net });
    }
  }
  for (const { pins } of instances) pins.sort((a, b) => byText(a.name, b.name));

  // A device belongs to the cell that it lies deepest in.
  const middles = mesh.channels.map(({ box }) =>
    [box.x0 + box.x1, box.y0 + box.y1].map((sum) => Math.round(sum / 2 / perUnit)),
  );
  const pairs = meetingBoxes(
    Int32Array.from(middles.flatMap((at) => [...at, ...at])),
    packedBoxes(placed.map(({ box }) => box)),
  );
  const owners = circuit.devices.map(() => ({ instance: -1, depth: -1 }));
  for (let n = 0; n < pairs.length; n += 2) {
    const [[x, y], { x0, y0, x1, y1 }] = [middles[pairs[n]], placed[pairs[n + 1]].box];
    const depth = Math.min(x - x0, x1 - x, y - y0, y1 - y);
    if (depth > owners[pairs[n]].depth) owners[pairs[n]] = { instance: pairs[n + 1], depth };
  }
  owners.forEach(({ instance }, device) => void instances[instance]?.devices.push(device));
  return instances;
}

export function packedBoxes(boxes: Box[], scale = 1): Int32Array {
  return Int32Array.from(
    boxes.flatMap(({ x0, y0, x1, y1 }) => [x0, y0, x1, y1]),
    (at) => at * scale,
  );
}

/** Wells and rails stand out of a cell, so neighbours overlap, and the border runs down the middle of the overlap. */
function insetOf(boxes: Box[]): number {
  const pairs = meetingBoxes(packedBoxes(boxes));
  let inset = 0;
  for (let n = 0; n < pairs.length; n += 2) {
    const [a, b] = [boxes[pairs[n]], boxes[pairs[n + 1]]];
    const depth = Math.min(Math.min(a.x1, b.x1) - Math.max(a.x0, b.x0), Math.min(a.y1, b.y1) - Math.max(a.y0, b.y0));
    // Deeper than this, one lies on the other.
    if (4 * depth <= Math.min(a.x1 - a.x0, a.y1 - a.y0, b.x1 - b.x0, b.y1 - b.y0))
      inset = Math.max(inset, Math.ceil(depth / 2));
  }
  return inset;
}
