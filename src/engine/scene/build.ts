/** Adds a design's cells to the scene. */
import { fill } from '../../geometry/boolean.js';
import { outlineOf, ringsOfOutline } from '../../geometry/outline.js';
import { Soup, toEven } from '../../geometry/region.js';
import type { Cell, Placement, ShapeArray, Shapes } from '../../layout/model.js';
import { transformOf } from '../../layout/placements.js';
import type { Box } from '../../support/box.js';
import { InputError } from '../../support/errors.js';
import { FARTHEST } from '../grid.js';
import type { Design } from '../result.js';
import type { BadPolygons } from './bad-polygons.js';
import { flatRegion, formulaRegion } from './per-cell.js';
import { ShapeList } from './shape-list.js';
import { coverOf, layersNamed, matchesPattern, type Source, takesCell } from './sources.js';
import { Draft, NO_CELL, type SceneTables } from './tables.js';

/** The most shapes under one placement at an odd angle, which has to be flattened. */
const MOST_TURNED = 20e6;

interface SceneDesign extends Design {
  second: boolean;
  /** Each cell's box, in layout units. */
  boxes: Box[];
  /** Fine units per layout unit. */
  perUnit: number;
}

export class SceneBuilder {
  private readonly made = new Map<string, number>();
  private readonly list = new ShapeList();
  private readonly layers: number[][];
  private readonly patterns: string[];

  constructor(
    private readonly tables: SceneTables,
    private readonly design: SceneDesign,
    private readonly sources: Source[],
    private readonly bad: BadPolygons,
  ) {
    const { layout, second } = design;
    this.layers = sources.map((source) => (source.op === 'input' ? layersNamed(source.layers, layout, second) : []));
    this.patterns = [...new Set(sources.flatMap((source) => source.cells?.under ?? []))];
  }

  root(): number {
    return this.cell(this.design.top, this.design.perUnit, []);
  }

  private once(key: string, make: () => number): number {
    const cell = this.made.get(key) ?? make();
    this.made.set(key, cell);
    return cell;
  }

  /** A layout cell becomes one scene cell for each scale, and each set of patterns matched above it. */
  private cell(index: number, scale: number, matchedAbove: string[]): number {
    const cell = this.design.layout.cells[index];
    const isTop = index === this.design.top;
    const above = this.patterns.filter((each) => matchedAbove.includes(each) || matchesPattern(cell.name, each, isTop));
    return this.once(`${index} ${scale} ${above.join(' ')}`, () => {
      const box = this.design.boxes[index];
      if (Math.max(-box.x0, -box.y0, box.x1, box.y1) * scale > FARTHEST) {
        throw new InputError(`coordinates out of range in cell ${cell.name}, as it is magnified`);
      }
      const draft = new Draft();
      this.addPlacements(draft, cell, scale, above);
      this.sources.forEach((source, number) => {
        if (takesCell(source.cells, cell.name, isTop, above)) this.addSource(draft, index, number, scale);
      });
      return this.tables.finish(draft);
    });
  }

  private addSource(draft: Draft, index: number, number: number, scale: number): void {
    const cell = this.design.layout.cells[index];
    const source = this.sources[number];
    const layers = this.layers[number];
    if (source.op === 'input' && source.perCell) {
      const region = formulaRegion(source.perCell.formula, (chosen) => {
        const named = layersNamed(
          chosen.map((at) => source.layers[at]),
          this.design.layout,
          this.design.second,
        );
        const own = new Draft();
        this.addShapes(own, number, shapesOn(cell, named), scale);
        return flatRegion(this.tables, this.tables.finish(own), number);
      });
      this.list.clear().addRegion(region);
      this.tables.addShapes(draft, number, this.list);
      return;
    }
    if (source.op === 'input' && source.texts === undefined) {
      this.addShapes(draft, number, shapesOn(cell, layers), scale);
      return;
    }
    const list = this.list.clear();
    if (source.op === 'input') {
      for (const { layer, x, y, text } of cell.texts) {
        if (!layers.includes(layer) || !matchesPattern(text, source.texts ?? '')) continue;
        list.addBox(x * scale - 2, y * scale - 2, x * scale + 2, y * scale + 2);
      }
    } else if (!this.design.second) {
      const { x0, y0, x1, y1 } = this.design.boxes[index];
      list.addBox(x0 * scale, y0 * scale, x1 * scale, y1 * scale);
    }
    this.tables.addShapes(draft, number, list);
  }

  private addShapes(draft: Draft, source: number, all: Shapes[], scale: number): void {
    if (all.length === 0) return;
    const list = this.list.clear();
    const flush = (): void => {
      this.tables.addShapes(draft, source, list);
      list.clear();
    };
    for (const shapes of all) list.addShapes(shapes, scale, this.bad.among(shapes), flush);
    flush();
    for (const { arrays } of all) for (const array of arrays) this.addArray(draft, source, array, scale);
  }

  private addArray(draft: Draft, source: number, { shapes, lattice }: ShapeArray, scale: number): void {
    const repeated = new Draft();
    this.addShapes(repeated, source, [shapes], scale);
    const child = this.tables.finish(repeated);
    if (child !== NO_CELL) draft.placements.push4(child, 0, 0, this.tables.addLattice(lattice, scale));
  }

  private addPlacements(draft: Draft, cell: Cell, scale: number, above: string[]): void {
    const { plain, general } = cell.placements;
    const children = new Map<number, number>();
    draft.placements.reserve(plain.length);
    for (let at = 0; at < plain.length; at += 4) {
      let child = children.get(plain[at]);
      if (child === undefined) {
        child = this.cell(plain[at], scale, above);
        children.set(plain[at], child);
      }
      if (child !== NO_CELL) draft.placements.push4(child, plain[at + 1] * scale, plain[at + 2] * scale, plain[at + 3]);
    }
    for (const placement of general) {
      const { x, y, mirror, angle, magnification, lattice } = placement;
      const magnified = 4 * Math.round((scale * magnification) / 4);
      const exact = angle % 90 === 0 && Math.abs(scale * magnification - magnified) < 1e-9 * magnified;
      const child = exact ? this.cell(placement.cell, magnified, above) : this.turned(placement, scale, above);
      if (child === NO_CELL) continue;
      const orientation = exact ? angle / 90 + (mirror ? 4 : 0) : 0;
      const [atX, atY] = [x, y].map((value) => 4 * Math.round((value * scale) / 4));
      draft.placements.push4(child, atX, atY, orientation + this.tables.addLattice(lattice, scale));
    }
  }

  /** A cell that does not map onto the grid is flattened and merged first, so that rounding opens no crack in it. */
  private turned(placement: Placement, scale: number, above: string[]): number {
    const { mirror, angle, magnification } = placement;
    const { perUnit, layout } = this.design;
    const upright = this.cell(placement.cell, perUnit, above);
    if (upright === NO_CELL) return NO_CELL;
    if (this.tables.loads[upright].shapes > MOST_TURNED) {
      const { name } = layout.cells[placement.cell];
      throw new InputError(
        `cell ${name} is placed at an odd angle or size and has more than ${MOST_TURNED} shapes, the limit`,
      );
    }
    return this.once(`turned ${upright} ${scale} ${mirror} ${angle} ${magnification}`, () => {
      const { xx, xy, yx, yy } = transformOf({ ...placement, magnification: (magnification * scale) / perUnit });
      const draft = new Draft();
      this.tables.rounded = true;
      this.sources.forEach((source, number) => {
        for (let times = 1; times <= coverOf(source); times++) {
          const turned = new Soup();
          for (const ring of ringsOfOutline(outlineOf(flatRegion(this.tables, upright, number, times)))) {
            const points = ring.map((_, i) =>
              toEven(i & 1 ? yx * ring[i - 1] + yy * ring[i] : xx * ring[i] + xy * ring[i + 1]),
            );
            turned.addRing(points, mirror ? -1 : 1);
          }
          this.list.clear().addRegion(fill(turned));
          this.tables.addShapes(draft, number, this.list);
        }
      });
      return this.tables.finish(draft);
    });
  }
}

function shapesOn({ shapes }: Cell, layers: number[]): Shapes[] {
  const found: Shapes[] = [];
  for (const layer of layers) {
    const own = shapes.get(layer);
    if (own) found.push(own);
  }
  return found;
}
