/** Layouts made from others: part of one, flattened, on a finer unit, or on other layers. */
import { type CellBuilder, LayoutBuilder, OBJECT_BYTES } from './builder.js';
import { bottomUp, childCounts } from './hierarchy.js';
import type { Cell, LayerId, Layout, Placement, Shapes } from './model.js';
import { nearest, outlineOf, pathStyle } from './paths.js';
import {
  composed,
  copyCount,
  forEachCopy,
  IDENTITY,
  placementsOf,
  scaled,
  type Transform,
  transformed,
  transformOf,
} from './placements.js';
import { boxCorners, forEachListedShape, forEachShape, listedBytes, runCount, type ShapeVisitor } from './shapes.js';

interface CopyOptions {
  /** Copies only this cell and those under it. */
  top?: number;
  /** Picks the placements to replace with all that they hold. */
  flatten?: (placement: Placement) => boolean;
  /** A whole number of new units to each old one. */
  refine?: number;
  /** The layer that each one becomes. */
  layer?: (id: LayerId) => LayerId;
}

/** A copy of an empty cell takes no memory, but it does take time. */
const COPY_BYTES = 16;

export function copyLayout(layout: Layout, options: CopyOptions = {}): Layout {
  const { top, flatten = () => false, refine = 1, layer = (id) => id } = options;
  const { cells } = layout;
  const builder = new LayoutBuilder(layout.unit / refine);
  const layers = layout.layers.map((id) => builder.layerLike(layer(id)));
  const scale = { ...IDENTITY, xx: refine, yy: refine };
  const flatBytes = flatSizes(layout);

  const drawTexts = (from: Cell, to: CellBuilder, transform: Transform): void => {
    for (const { layer, x, y, text } of from.texts) {
      const [placedX, placedY] = rounded([x, y], transform);
      to.text(layers[layer], placedX, placedY, text);
    }
  };
  const drawFlat = (placement: Placement, to: CellBuilder, outer: Transform): void => {
    const from = cells[placement.cell];
    const first = transformOf(placement);
    forEachCopy(placement.lattice, (dx, dy) => {
      const transform = composed(outer, { ...first, dx: first.dx + dx, dy: first.dy + dy });
      for (const [layer, shapes] of from.shapes) forEachShape(shapes, drawer(to, layers[layer], transform));
      drawTexts(from, to, transform);
      for (const child of placementsOf(from)) drawFlat(child, to, transform);
    });
  };
  const drawShapes = (shapes: Shapes, to: CellBuilder, layer: number): void => {
    forEachListedShape(shapes, drawer(to, layer, scale));
    for (const array of shapes.arrays) {
      to.array(layer, scaled(array.lattice, refine), (first) => drawShapes(array.shapes, first, layer));
    }
  };

  // Parents come first, so that a cell whose every placement was flattened is left out.
  const order = bottomUp(layout, top).reverse();
  const children = new Set(order.flatMap((index) => [...childCounts(cells[index]).keys()]));
  const stillPlaced = new Set<number>();
  for (const index of order) {
    const from = cells[index];
    if (!from.defined || (children.has(index) && !stillPlaced.has(index))) continue;
    const to = builder.cell(from.name);
    for (const [layer, shapes] of from.shapes) drawShapes(shapes, to, layers[layer]);
    drawTexts(from, to, scale);
    for (const placement of placementsOf(from)) {
      if (flatten(placement)) builder.expand(copyCount(placement.lattice) * flatBytes[placement.cell]);
    }
    for (const placement of placementsOf(from)) {
      const { cell, x, y, lattice } = placement;
      if (flatten(placement)) drawFlat(placement, to, scale);
      else {
        stillPlaced.add(cell);
        to.place(cells[cell].name, x * refine, y * refine, {
          ...placement,
          lattice: lattice && scaled(lattice, refine),
        });
      }
    }
    to.end();
  }
  return builder.finish();
}

/** By cell: the memory that one flattened copy takes. */
function flatSizes(layout: Layout): Float64Array {
  const bytes = new Float64Array(layout.cells.length);
  for (const index of bottomUp(layout)) {
    const cell = layout.cells[index];
    bytes[index] = COPY_BYTES + OBJECT_BYTES * cell.texts.length;
    for (const shapes of cell.shapes.values()) bytes[index] += listedBytes(shapes);
    for (const [child, copies] of childCounts(cell)) bytes[index] += copies * bytes[child];
  }
  return bytes;
}

function rounded(points: ArrayLike<number>, transform: Transform): number[] {
  return transformed(points, transform).map(nearest);
}

/** Draws each shape that it visits, transformed and rounded to whole units. */
function drawer(to: CellBuilder, layer: number, transform: Transform): ShapeVisitor {
  const { xx, xy, yx, yy, dx, dy } = transform;
  const square = xx === 0 || xy === 0;
  const size = Math.abs(xx + xy);
  const exact = square && [size, dx, dy].every(Number.isInteger);
  const polygon = (points: ArrayLike<number>): void => {
    to.polygon(layer, rounded(points, transform));
  };
  return {
    polygon,
    box(x0, y0, x1, y1) {
      if (!exact) polygon(boxCorners(x0, y0, x1, y1));
      else
        to.box(layer, xx * x0 + xy * y0 + dx, yx * x0 + yy * y0 + dy, xx * x1 + xy * y1 + dx, yx * x1 + yy * y1 + dy);
    },
    path(points, style) {
      const { width, start, end, round } = style;
      // The outline of a round or slanted path is rounded to the unit, so it would change with the unit.
      if (exact && hasLength(points) && (size === 1 || (!round && isManhattan(points)))) {
        to.path(layer, rounded(points, transform), {
          width: width * size,
          start: start * size,
          end: end * size,
          round,
        });
      } else polygon(outlineOf(points, style));
    },
  };
}

/** A path that is one point has no direction of its own to be turned. */
function hasLength(points: ArrayLike<number>): boolean {
  for (let at = 2; at < points.length; at++) if (points[at] !== points[at & 1]) return true;
  return false;
}

function isManhattan(points: ArrayLike<number>): boolean {
  for (let at = 2; at < points.length; at += 2) {
    if (points[at] !== points[at - 2] && points[at + 1] !== points[at - 1]) return false;
  }
  return true;
}

/** The same layout, on half its unit if the side of some path falls between two units. */
export function onWholeUnits(layout: Layout): Layout {
  const hasHalves = (shapes: Shapes): boolean => {
    for (let index = 0; index < runCount(shapes.paths); index++) {
      const { width, start, end } = pathStyle(shapes, index);
      if (![width / 2, start, end].every(Number.isInteger)) return true;
    }
    return shapes.arrays.some((array) => hasHalves(array.shapes));
  };
  const needed = layout.cells.some((cell) => [...cell.shapes.values()].some(hasHalves));
  return needed ? copyLayout(layout, { refine: 2 }) : layout;
}

/** `top` as the only cell. */
export function flattened(layout: Layout, top: number): Layout {
  return copyLayout(layout, { top, flatten: () => true });
}
