/** What `drc explain` does: the errors at a point, and the cells that draw there. */
import { grown, meets } from '../../support/box.js';
import { figure } from '../words.js';
import { type Artwork, boxOf, type Copy, inverted, mapped, outlineAt } from './artwork.js';
import { linesOf, type Marker, markerBox, nameOf, waiverOf } from './contents.js';
import { distanceTo, type Point } from './dimension.js';
import { type ResultsOptions, readResults } from './results.js';
import { shownOf } from './sources.js';

export interface ExplainOptions extends ResultsOptions {
  /** In micrometres, in the top cell. */
  at: Point;
  /** How far from the point a marker may lie. */
  within?: number;
}

export interface Explanation {
  at: Point;
  within: number;
  /** The nearest first. */
  errors: ExplainedError[];
  /** For each layer with a shape on the point, the cells that hold one. */
  shapes: { layer: string; number: string; cell: string; path: string }[];
  caveats: string[];
}

export interface ExplainedError extends Pick<Marker, 'measured' | 'cell' | 'path' | 'waived'> {
  /** As in the page's links. */
  marker: string;
  rule: string;
  description?: string;
  text: string;
  limit?: number;
  distance: number;
  waiver: string;
}

export const WITHIN = 0.5;

export async function explain(options: ExplainOptions): Promise<Explanation> {
  const { at, within = WITHIN } = options;
  const near = grown(boxOf([at.x, at.y]), within);
  const isNear = (marker: Marker): boolean => meets(markerBox(marker), near) && markerDistance(at, marker) <= within;
  const { contents, artwork } = shownOf(await readResults(options.out, options.top, () => isNear), options);
  const errors = contents.markers.map((marker): ExplainedError => {
    const { name: rule, description, text, limit } = contents.rules[marker.rule];
    const { measured, cell, path, waived } = marker;
    const [distance, waiver] = [+markerDistance(at, marker).toFixed(5), waiverOf(contents, marker)];
    const about = { rule, description, text, measured, limit, cell, path, waived, distance, waiver };
    return { marker: nameOf(contents, marker), ...about };
  });
  const shapes = shapesAt(artwork, at).map(({ layer, ...owner }) => {
    const { name, number } = contents.layers[layer];
    return { layer: name, number, ...owner };
  });
  return { at, within, errors: errors.sort((a, b) => a.distance - b.distance), shapes, caveats: contents.caveats };
}

function shapesAt(artwork: Artwork, at: Point): { layer: number; cell: string; path: string }[] {
  const found = new Map<string, { layer: number; cell: string; path: string }>();
  // The point may lie on a side, but for the noise of the transform.
  const noise = artwork.unit / 1000;
  for (const copy of artwork.copiesIn(grown(boxOf([at.x, at.y]), noise))) {
    for (const sheet of copy.cell.sheets) {
      const outlines = artwork.shapesIn(sheet, copy.window).map((shape) => outlineAt(sheet, shape, copy.transform));
      const covers = (ring: number[]): boolean => ringDistance(at, [[...ring, ring[0], ring[1]]]) <= noise;
      if (!outlines.some(covers)) continue;
      const owner = { layer: sheet.layer, ...ownerOf(copy) };
      found.set(JSON.stringify(owner), owner);
    }
  }
  return [...found.values()].sort((a, b) => a.layer - b.layer);
}

/** The path is written as OUT.json writes those of markers: each cell with its origin in the one above. */
function ownerOf({ cell, parent, transform }: Copy): { cell: string; path: string } {
  if (!parent) return { cell: cell.name ?? '', path: '' };
  const above = ownerOf(parent);
  if (cell.name === undefined) return above;
  const origin = mapped([transform.dx, transform.dy], inverted(parent.transform));
  const step = `${cell.name}@${origin.map((value) => figure(+(value * unitOf(parent)).toFixed(6)))}`;
  return { cell: cell.name, path: above.path ? `${above.path}/${step}` : step };
}

function unitOf(copy: Copy): number {
  return copy.parent ? unitOf(copy.parent) : copy.transform.xx;
}

function markerDistance(at: Point, marker: Marker): number {
  return marker.wire ? distanceTo(at, marker.wire) : ringDistance(at, linesOf(marker));
}

/** To a polygon, given as closed rings. It is 0 inside. */
function ringDistance(at: Point, rings: number[][]): number {
  let winding = 0;
  for (const ring of rings) {
    for (let i = 2; i < ring.length; i += 2) {
      const [x0, y0, x1, y1] = ring.slice(i - 2, i + 2);
      if (y0 > at.y !== y1 > at.y && at.x < x0 + ((at.y - y0) * (x1 - x0)) / (y1 - y0)) winding += Math.sign(y1 - y0);
    }
  }
  return winding !== 0 ? 0 : rings.reduce((least, ring) => Math.min(least, distanceTo(at, ring)), Infinity);
}
