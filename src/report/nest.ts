/**
 * Shares the flat result out among the cells, so that flattening gives that result again.
 *
 * A cell checked by itself may make shapes that its surroundings take away, so its own result is only a proposal.
 * It keeps the part that lies inside the flat result wherever the cell is placed, less what its children drew.
 * The top cell draws all that is left.
 *
 *      proposal      flat result at each placement        kept      left to the top cell
 *      #######        #######       ####                  ####      ....###
 */
import { createHash } from 'node:crypto';
import Flatbush from 'flatbush';
import type { CheckResult, Design } from '../engine/result.js';
import { and, fill, minus, tidy } from '../geometry/boolean.js';
import { clip } from '../geometry/clip.js';
import { needsCut } from '../geometry/cut.js';
import { type Polygons, polygonsOf, ringsOf } from '../geometry/polygons.js';
import { boundsOf, EMPTY, isEmpty, type Region, Soup } from '../geometry/region.js';
import { IDENTITY, inverse, type Transform, transformed, transformedBox } from '../layout/placements.js';
import { type Box, boxRound } from '../support/box.js';
import { Cutter, eachPolygon, eachSnapped, isOnGrid, roundedOut } from './cut.js';
import { drawingStep, drawsPolygons, type Nesting, type PolygonSource } from './drawing.js';
import { addPlaced, alone, Instances } from './instances.js';
import type { DrawOptions } from './options.js';
import type { Finding } from './report.js';

/** Runs the deck on one cell, for these outputs at least. */
type CheckCell = (cell: Design, wanted: Finding[]) => Promise<CheckResult>;

export async function nest(
  findings: Finding[],
  flat: CheckResult,
  design: Design,
  checkCell: CheckCell,
  options: DrawOptions,
): Promise<Nesting> {
  const step = drawingStep(flat);
  const instances = new Instances(design, flat.perUnit);
  const wanted = findings.filter((finding) => drawsPolygons(finding) && finding.polygons.points.length > 0);
  const sharers = wanted.map((finding) => new Sharer(finding, instances, step));
  const nesting: Nesting = new Map();
  for (const cell of instances.order) {
    const proposes = wanted.length > 0 && cell !== design.top && instances.mayKeep(cell, options);
    const own = proposes ? await checkCell(alone(design.layout, cell), wanted) : undefined;
    const shares = wanted.map((finding, index): [Finding, PolygonSource] => {
      if (cell === design.top) return [finding, sharers[index].remainder(cell)];
      const found = own?.outputs.find(({ output }) => output.name === finding.output.name);
      return [
        finding,
        sharers[index].share(cell, own && found && rescaled(found.polygons, flat.perUnit / own.perUnit)),
      ];
    });
    nesting.set(cell, new Map(shares));
  }
  return nesting;
}

/** A small cell may be checked on a finer grid than its chip. */
function rescaled(polygons: Polygons, factor: number): Polygons {
  return factor === 1 ? polygons : { ...polygons, points: polygons.points.map((value) => Math.round(value * factor)) };
}

/** A polygon with a side at an odd angle. Cutting would round it, so it moves into a cell whole or not at all. */
interface Whole {
  polygons: Polygons;
  polygon: number;
  drawn?: boolean;
}

/** Shares out one output. */
class Sharer {
  private readonly flat: Region;
  private readonly wholes: Map<string, Whole>;
  /** The flat result in small pieces, so that a look at one placement never takes a chip-wide polygon. */
  private readonly pieces: Int32Array[] = [];
  private readonly index?: Flatbush;
  /** By cell: what it and the cells below it draw. */
  private readonly drawn = new Map<number, Region>();

  constructor(
    { polygons, output }: Finding,
    private readonly instances: Instances,
    private readonly step: number,
  ) {
    const { region, wholes } = this.sorted(polygons, output.error);
    this.flat = region;
    this.wholes = new Map(wholes.map((whole) => [keyOf(ringsOf(whole.polygons, whole.polygon)[0]), whole]));
    if (isEmpty(region)) return;
    const cutter = new Cutter(2, step);
    eachPolygon(polygonsOf(region), cutter.add);
    const { points, starts } = cutter.pieces.done();
    this.index = new Flatbush(starts.length - 1);
    for (let piece = 0; piece + 1 < starts.length; piece++) {
      this.pieces.push(points.subarray(starts[piece], starts[piece + 1]));
      const { x0, y0, x1, y1 } = boxRound(this.pieces[piece]);
      this.index.add(x0, y0, x1, y1);
    }
    this.index.finish();
  }

  share(cell: number, proposal: Polygons | undefined): PolygonSource {
    const below = this.drawnBelow(cell);
    const { region, wholes } = proposal ? this.sorted(proposal, false) : { region: EMPTY, wholes: [] };
    const own = polygonsOf(this.insideEverywhere(cell, minus(region, below)));
    const kept: Whole[] = wholes.filter((whole) => this.claim(cell, whole));
    const drawn = new Soup().addRegion(below);
    eachPolygon(own, (polygons, polygon) => {
      // Two 45° sides can cross between grid points. The top cell has a way round that.
      if (!isOnGrid(polygons, polygon, this.step)) return;
      kept.push({ polygons, polygon });
      for (const ring of ringsOf(polygons, polygon)) drawn.addRing(ring);
    });
    this.drawn.set(cell, fill(drawn));
    return (visit) => kept.forEach(({ polygons, polygon }) => void visit(polygons, polygon));
  }

  remainder(top: number): PolygonSource {
    const rest = polygonsOf(minus(this.flat, this.drawnBelow(top)));
    return (visit) => {
      eachPolygon(rest, (_, polygon) => {
        if (isOnGrid(rest, polygon, this.step)) return visit(rest, polygon);
        // It does no harm to draw some of the children's shapes again.
        const box = roundedOut(boxRound(ringsOf(rest, polygon)[0]), this.step);
        eachPolygon(polygonsOf(this.flatIn(box, IDENTITY)), visit);
      });
      for (const { polygons, polygon, drawn } of this.wholes.values()) if (!drawn) visit(polygons, polygon);
    };
  }

  /** The polygons on the drawing's grid: those at multiples of 45° as a region, and the others one by one. */
  private sorted(all: Polygons, markers: boolean): { region: Region; wholes: Whole[] } {
    const soup = new Soup();
    const wholes: Whole[] = [];
    eachSnapped(all, this.step, markers, (polygons, polygon) => {
      const rings = ringsOf(polygons, polygon);
      if (rings.some(hasOddSide) || !isOnGrid(polygons, polygon, this.step)) wholes.push({ polygons, polygon });
      else for (const ring of rings) soup.addRing(ring);
    });
    return { region: fill(soup), wholes };
  }

  private drawnBelow(cell: number): Region {
    const soup = new Soup();
    for (const [child, transforms] of this.instances.childrenOf(cell)) {
      const { points, starts } = polygonsOf(this.drawn.get(child) ?? EMPTY);
      if (points.length === 0) continue;
      for (const transform of transforms()) {
        for (let ring = 0; ring + 1 < starts.length; ring++) {
          addPlaced(soup, points.subarray(starts[ring], starts[ring + 1]), transform);
        }
      }
    }
    return fill(soup);
  }

  private insideEverywhere(cell: number, proposal: Region): Region {
    let kept = proposal;
    if (isEmpty(kept)) return kept;
    const box = boundsOf(proposal);
    // Most copies of a cell have the same surroundings.
    const seen = new Set<string>();
    for (const transform of this.instances.of(cell)) {
      const around = this.flatIn(box, transform);
      const key = createHash('sha256').update(around.verticals).update('|').update(around.slants).digest('base64');
      if (!seen.has(key)) kept = and(kept, around);
      seen.add(key);
      if (isEmpty(kept)) break;
    }
    return kept;
  }

  /** The flat result inside a box, as seen from a cell that `transform` puts in the top cell. */
  private flatIn(box: Box, transform: Transform): Region {
    const { x0, y0, x1, y1 } = transformedBox(box, transform);
    const back = inverse(transform);
    const soup = new Soup();
    for (const piece of this.index?.search(x0, y0, x1, y1) ?? []) addPlaced(soup, this.pieces[piece], back);
    return clip(tidy(soup), box);
  }

  /** Whether the flat result has this very polygon at each placement, and some of them are not yet drawn. */
  private claim(cell: number, { polygons, polygon }: Whole): boolean {
    if (needsCut(polygons, polygon) || !isOnGrid(polygons, polygon, this.step)) return false;
    const [ring] = ringsOf(polygons, polygon);
    const copies: Whole[] = [];
    for (const transform of this.instances.of(cell)) {
      const copy = this.wholes.get(keyOf(transformed(ring, transform)));
      if (!copy || needsCut(copy.polygons, copy.polygon)) return false;
      copies.push(copy);
    }
    if (copies.every(({ drawn }) => drawn)) return false;
    for (const copy of copies) copy.drawn = true;
    return true;
  }
}

function hasOddSide(ring: Int32Array): boolean {
  for (let i = 0, before = ring.length - 2; i < ring.length; before = i, i += 2) {
    const [dx, dy] = [Math.abs(ring[i] - ring[before]), Math.abs(ring[i + 1] - ring[before + 1])];
    if (dx !== 0 && dy !== 0 && dx !== dy) return true;
  }
  return false;
}

/** The same for two rings with the same sides, wherever they start and whichever way they run. */
function keyOf(ring: ArrayLike<number>): string {
  const sides: string[] = [];
  for (let i = 0, before = ring.length - 2; i < ring.length; before = i, i += 2) {
    sides.push([`${ring[before]},${ring[before + 1]}`, `${ring[i]},${ring[i + 1]}`].sort().join(' '));
  }
  return sides.sort().join(';');
}
