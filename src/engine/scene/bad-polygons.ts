/** Searches the design's cells, each once, for outlines that cross themselves or double back. */
import { faultOf } from '../../geometry/bad-polygons.js';
import { bottomUp } from '../../layout/hierarchy.js';
import type { Shapes } from '../../layout/model.js';
import type { Input } from '../../rules/plan.js';
import { IntList } from '../../support/int-list.js';
import type { BadPolygon, Design } from '../result.js';
import { layersNamed } from './sources.js';

/** Fills `out` with the ring's points, scaled, leaving out any that repeats the one before. */
export function distinctPoints(
  out: IntList,
  points: ArrayLike<number>,
  from: number,
  to: number,
  scale: number,
): Int32Array {
  out.length = 0;
  for (let i = from, before = to - 2; i < to; before = i, i += 2) {
    if (points[i] !== points[before] || points[i + 1] !== points[before + 1]) {
      out.push2(Math.round(points[i] * scale), Math.round(points[i + 1] * scale));
    }
  }
  return out.view();
}

export class BadPolygons {
  readonly found: BadPolygon[] = [];
  private readonly indices = new Map<Shapes, Set<number>>();
  private readonly ring = new IntList();

  search({ layout, top }: Design, second: boolean, inputs: Input[]): void {
    const names = new Map<number, string>();
    for (const { name, layers } of inputs) {
      for (const layer of layersNamed(layers, layout, second)) if (!names.has(layer)) names.set(layer, name);
    }
    for (const index of bottomUp(layout, top)) {
      const cell = layout.cells[index];
      cell.shapes.forEach((shapes, layer) => {
        const name = names.get(layer);
        if (name !== undefined) this.searchShapes(shapes, cell.name, name);
      });
    }
  }

  /** The indices of the bad ones among these polygons. */
  among(shapes: Shapes): Set<number> | undefined {
    return this.indices.get(shapes);
  }

  private searchShapes(shapes: Shapes, cell: string, layer: string): void {
    const { points, starts } = shapes.polygons;
    for (let i = 0; i + 1 < starts.length; i++) {
      const reason = faultOf(distinctPoints(this.ring, points, starts[i], starts[i + 1], 1));
      if (reason === undefined) continue;
      this.found.push({ cell, layer, reason, points: points.slice(starts[i], starts[i + 1]) });
      this.indices.set(shapes, (this.indices.get(shapes) ?? new Set<number>()).add(i));
    }
    for (const array of shapes.arrays) this.searchShapes(array.shapes, cell, layer);
  }
}
