/** Reads patterns from a layout file: each top cell is one. */
import { fillRing } from '../../geometry/bad-polygons.js';
import { and, fill, minus, or } from '../../geometry/boolean.js';
import { areAlike, type Picture, type Template, templateOf } from '../../geometry/match/template.js';
import { outlineOf, ringsOfOutline } from '../../geometry/outline.js';
import { boundsOf, boxRegion, EMPTY, isEmpty, isOctilinear, type Region, Soup, toEven } from '../../geometry/region.js';
import { instanceCounts, matchesWildcard, topCell, topCells } from '../../layout/hierarchy.js';
import { layerLabel } from '../../layout/layer-map.js';
import type { Layout } from '../../layout/model.js';
import { outlineOf as pathOutline } from '../../layout/paths.js';
import { composed, forEachCopy, IDENTITY, placementsOf, type Transform, transformOf } from '../../layout/placements.js';
import { boxCorners, forEachShape, shapeCount } from '../../layout/shapes.js';
import { type Box, isNoBox } from '../../support/box.js';
import { InputError } from '../../support/errors.js';
import { layersNamed } from '../bind.js';
import { tidy } from '../compiler/constants.js';
import { layerText } from '../deck.js';
import type { LayerSpec, Pattern } from '../plan.js';

/** Grid steps per layout unit. Half a unit, the edge of a path of odd width, is then on the grid of 45° sides. */
const STEPS = 8;
const FARTHEST = 2 ** 29;
const MOST_SHAPES = 10_000;

export interface PatternChoice {
  /** For each layer to match, where the file has it. */
  layers: LayerSpec[][];
  /** A marker layer, or a box in micrometres. By default it is the box round the pattern. */
  window?: LayerSpec | Box;
  /** Under this layer, the layout may hold anything. */
  ignore?: LayerSpec;
  /** The cells to take, with `*` and `?` wild. By default, the top cells. */
  cells?: string[];
}

/** A pattern, and the same in its first orientation on a grid of `step` micrometres. */
export interface ReadPattern {
  pattern: Pattern;
  template: Template;
  step: number;
}

export function patternsIn(layout: Layout, path: string, choice: PatternChoice): ReadPattern[] {
  const { cells: wanted, ignore } = choice;
  const isNamed = (cell: number, pattern: string): boolean =>
    matchesWildcard(layout.cells[cell].name.toUpperCase(), pattern.toUpperCase());
  const cells =
    wanted === undefined
      ? topCells(layout)
      : [...layout.cells.keys()].filter((at) => wanted.some((pattern) => isNamed(at, pattern)));
  const idle = wanted?.find((pattern) => !cells.some((cell) => isNamed(cell, pattern)));
  if (idle !== undefined) throw new InputError(`${path} has no cell named ${idle}`);
  if (cells.length === 0) throw new InputError(`${path} has no cell`);
  // A mistyped layer would make the pattern stricter, and its hotspots would be missed in silence.
  for (const specs of [...choice.layers, ...(ignore ? [[ignore]] : [])]) {
    if (layersNamed(specs, layout, false).length > 0) continue;
    const present = layout.layers.map(layerLabel).join(', ') || 'none';
    throw new InputError(
      `${path} has nothing on layer ${specs.map(layerText).join(' + ')}. Its layers are: ${present}`,
    );
  }
  const names = cells.map((cell) => layout.cells[cell].name).sort();
  return names.map((name) => patternOf(layout, topCell(layout, name), choice, `the pattern ${name} in ${path}`));
}

function patternOf(layout: Layout, cell: number, choice: PatternChoice, what: string): ReadPattern {
  const step = layout.unit / STEPS;
  const onGrid = (microns: number): number => toEven(microns / step);
  const regionOn = (specs: LayerSpec[]): Region => flattened(layout, cell, layersNamed(specs, layout, false), what);
  const drawn = choice.layers.map(regionOn);

  const frameOf = (window: PatternChoice['window']): Region => {
    if (!window) return boxRegion(boundsOf(drawn.reduce((a, b) => or(a, b))));
    if (!('x0' in window)) return regionOn([window]);
    const [x0, y0, x1, y1] = [window.x0, window.y0, window.x1, window.y1].map(onGrid);
    if (Math.max(-x0, -y0, x1, y1) > FARTHEST) throw new InputError(`the window of ${what} is out of range`);
    return boxRegion({ x0, y0, x1, y1 });
  };
  const frame = frameOf(choice.window);
  const box = boundsOf(frame);
  if (isNoBox(box))
    throw new InputError(`${what} ${choice.window ? 'has an empty window, or no marker for one' : 'is blank'}`);
  const cared = minus(frame, choice.ignore ? regionOn([choice.ignore]) : EMPTY);
  const regions = [minus(boxRegion(box), cared), ...drawn.map((region) => and(region, cared))];
  if (!regions.every(isOctilinear)) {
    throw new InputError(`${what} has a side that is not at a multiple of 45°, which cannot be matched exactly`);
  }

  const microns = (value: number): number => tidy(value * step);
  const [ignored, ...layers] = regions.map((region) =>
    isEmpty(region) ? [] : ringsOfOutline(outlineOf(region)).map((ring) => ring.map(microns)),
  );
  const window = { x0: microns(box.x0), y0: microns(box.y0), x1: microns(box.x1), y1: microns(box.y1) };
  const picture: Picture = { window, layers, ignored };
  const templates = Array.from({ length: 8 }, (_, orientation) => templateOf(picture, orientation, onGrid));
  const [template] = templates;
  if (template.features.length === 0) {
    throw new InputError(
      `${what} has no anchor: with no corner inside its window it is blank, solid or only stripes, ` +
        'and would match at endless positions. Give it a larger window.',
    );
  }
  const isFirst = (at: number): boolean => !templates.slice(0, at).some((other) => areAlike(other, templates[at]));
  const orientations = [...templates.keys()].filter(isFirst);
  return { pattern: { name: layout.cells[cell].name, ...picture, orientations }, template, step };
}

function flattened(layout: Layout, top: number, layers: number[], what: string): Region {
  const copies = instanceCounts(layout, top);
  const parts = layout.cells.reduce((sum, { shapes }, cell) => {
    const own = layers.flatMap((layer) => shapes.get(layer) ?? []).reduce((count, each) => count + shapeCount(each), 0);
    return sum + copies[cell] * (1 + own);
  }, 0);
  if (parts > MOST_SHAPES) {
    throw new InputError(`${what} has more than ${MOST_SHAPES} shapes and placements, the limit. Is it the layout?`);
  }

  const soup = new Soup();
  const addCell = (index: number, to: Transform): void => {
    const polygon = (points: ArrayLike<number>): void => {
      const ring = Array.from(points, (_, i) =>
        toEven(
          STEPS *
            (i & 1
              ? to.yx * points[i - 1] + to.yy * points[i] + to.dy
              : to.xx * points[i] + to.xy * points[i + 1] + to.dx),
        ),
      );
      if (ring.some((value) => Math.abs(value) > FARTHEST))
        throw new InputError(`${what} lies too far from its origin`);
      soup.addRegion(fillRing(ring));
    };
    const cell = layout.cells[index];
    for (const shapes of layers.flatMap((layer) => cell.shapes.get(layer) ?? [])) {
      forEachShape(shapes, {
        polygon,
        box: (x0, y0, x1, y1) => polygon(boxCorners(x0, y0, x1, y1)),
        path: (points, style) => polygon(pathOutline(points, style)),
      });
    }
    for (const placement of placementsOf(cell)) {
      const first = transformOf(placement);
      forEachCopy(placement.lattice, (x, y) =>
        addCell(placement.cell, composed(to, { ...first, dx: first.dx + x, dy: first.dy + y })),
      );
    }
  };
  addCell(top, IDENTITY);
  return fill(soup);
}
