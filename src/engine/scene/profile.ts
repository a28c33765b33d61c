/** Where in the scene the work lies, and where its most repeated cell does, along each axis. */
import type { Box } from '../../support/box.js';
import { FIRST_RUN, RUN } from './blocks.js';
import {
  CELL,
  CHILD_OFFSET,
  CHILD_PAGE,
  compose,
  FIRST_BLOCK,
  LAST_BLOCK,
  LATTICE,
  PLACEMENT,
  placeBox,
  placementBox,
  type Scene,
  XX,
  XY,
  YX,
  YY,
  zeroBox,
} from './scene.js';
import type { CellLoad } from './tables.js';

/** Calls `visit` with the place of each of a cell's placements. */
function eachPlacement({ cells, pages }: Scene, cell: number, visit: (data: Int32Array, at: number) => void): void {
  const page = cells[CELL * cell + CHILD_PAGE];
  if (page < 0) return;
  const data = pages[page];
  const offset = cells[CELL * cell + CHILD_OFFSET];
  const first = offset + FIRST_RUN + RUN * data[offset];
  for (let at = first, stop = offset + data[first - 1]; at < stop; at += PLACEMENT) visit(data, at);
}

/** The weight in each of some equal slices of the frame, for x and for y. */
export function weightProfiles(
  scene: Scene,
  loads: CellLoad[],
  frame: Box,
  bins: number,
): [Float64Array, Float64Array] {
  const { cells, blocks, pages, lattices } = scene;
  const steps = [new Float64Array(bins + 1), new Float64Array(bins + 1)];
  const [perX, perY] = [bins / (frame.x1 - frame.x0 + 1), bins / (frame.y1 - frame.y0 + 1)];
  const addAlong = (profile: Float64Array, from: number, to: number, weight: number): void => {
    const first = Math.min(Math.max(from | 0, 0), bins - 1);
    const last = Math.min(Math.max(to | 0, 0), bins - 1) + 1;
    profile[first] += weight / (last - first);
    profile[last] -= weight / (last - first);
  };
  const add = ({ x0, y0, x1, y1 }: Box, weight: number): void => {
    addAlong(steps[0], (x0 - frame.x0) * perX, (x1 - frame.x0) * perX, weight);
    addAlong(steps[1], (y0 - frame.y0) * perY, (y1 - frame.y0) * perY, weight);
  };

  const small = scene.roots.reduce((sum, root) => sum + loads[root].weight, 0) / 500;
  const box = zeroBox();
  const corners = new Int32Array(4);
  const visit = (cell: number, orientation: number, dx: number, dy: number): void => {
    for (let block = cells[CELL * cell + FIRST_BLOCK]; block < cells[CELL * cell + LAST_BLOCK]; block += 3) {
      const [data, offset] = [pages[blocks[block + 1]], blocks[block + 2]];
      for (let run = offset + FIRST_RUN, left = data[offset]; left > 0; run += RUN, left--) {
        add(
          placeBox(box, data, run, orientation, dx, dy),
          (data[run + 5] - data[run + 4]) / 2 + (data[run + 6] - data[run + 5]) / 6,
        );
      }
    }
    eachPlacement(scene, cell, (data, at) => {
      const { weight } = loads[data[at]];
      const lattice = LATTICE * (data[at + 3] >> 3);
      if (lattice === 0 && weight > small) {
        const x = dx + XX[orientation] * data[at + 1] + XY[orientation] * data[at + 2];
        const y = dy + YX[orientation] * data[at + 1] + YY[orientation] * data[at + 2];
        visit(data[at], compose(orientation, data[at + 3]), x, y);
        return;
      }
      placementBox(box, cells, lattices, data, at);
      corners[0] = box.x0;
      corners[1] = box.y0;
      corners[2] = box.x1;
      corners[3] = box.y1;
      add(placeBox(box, corners, 0, orientation, dx, dy), weight * lattices[lattice] * lattices[lattice + 1]);
    });
  };
  for (const root of scene.roots) visit(root, 0, 0, 0);

  const [xs, ys] = steps.map((profile) => {
    for (let bin = 1; bin < bins; bin++) profile[bin] += profile[bin - 1];
    return profile.subarray(0, bins);
  });
  return [xs, ys];
}

const MOST_ANCHORS = 50_000;

/**
 * If one cell is placed so often that it holds much of the weight: the sorted x and the sorted y of its origins.
 * Seams that keep step with these make panels that repeat.
 */
export function anchorsOf(scene: Scene, loads: CellLoad[]): [number[], number[]] {
  const { lattices, roots } = scene;
  const copies = new Float64Array(loads.length);
  for (const root of roots) copies[root] = 1;
  let repeated = 0;
  const share = (cell: number): number =>
    copies[cell] >= 256 && loads[cell].weight < 2000 ? copies[cell] * loads[cell].weight : 0;
  for (let cell = loads.length - 1; cell >= 0; cell--) {
    eachPlacement(scene, cell, (data, at) => {
      const lattice = LATTICE * (data[at + 3] >> 3);
      copies[data[at]] += copies[cell] * lattices[lattice] * lattices[lattice + 1];
    });
  }
  for (let cell = 0; cell < loads.length; cell++) if (share(cell) > share(repeated)) repeated = cell;
  if (roots.length === 0 || share(repeated) < loads[roots[0]].weight / 25) return [[], []];

  const origins: Set<number>[][] = [];
  origins[repeated] = [new Set([0]), new Set([0])];
  for (let cell = repeated + 1; cell <= roots[0]; cell++) {
    const seen = new Set<string>();
    eachPlacement(scene, cell, (data, at) => {
      const child = origins[data[at]];
      if (!child) return;
      origins[cell] ??= [new Set(), new Set()];
      const orientation = data[at + 3] & 7;
      const lattice = LATTICE * (data[at + 3] >> 3);
      for (const axis of [0, 1]) {
        const key = `${axis} ${data[at]} ${data[at + 1 + axis]} ${data[at + 3]}`;
        if (seen.has(key)) continue;
        seen.add(key);
        const sign = axis === 0 ? XX[orientation] + XY[orientation] : YX[orientation] + YY[orientation];
        const [columnStep, rowStep] = [lattices[lattice + 2 + axis], lattices[lattice + 4 + axis]];
        const own = origins[cell][axis];
        for (let column = 0; column < (columnStep ? lattices[lattice] : 1) && own.size < MOST_ANCHORS; column++) {
          for (let row = 0; row < (rowStep ? lattices[lattice + 1] : 1) && own.size < MOST_ANCHORS; row++) {
            const offset = data[at + 1 + axis] + column * columnStep + row * rowStep;
            for (const origin of child[axis ^ (orientation & 1)]) own.add(offset + sign * origin);
          }
        }
      }
    });
  }
  const [xs, ys] = (origins[roots[0]] ?? [[], []]).map((set) => [...set].sort((a, b) => a - b));
  // Library cells and vias repeat too, but they fill few of the places in their rows and columns, or little of the area.
  const [x0, y0, x1, y1] = scene.cells.subarray(CELL * repeated);
  const spanned = (xs[xs.length - 1] - xs[0]) * (ys[ys.length - 1] - ys[0]);
  const isArray =
    xs.length * ys.length <= 3 * copies[repeated] && spanned <= 8 * copies[repeated] * (x1 - x0) * (y1 - y0);
  return isArray ? [xs, ys] : [[], []];
}
