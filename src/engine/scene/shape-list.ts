/** Turns shapes as drawn into boxes and counter-clockwise rings on the fine grid, whose winding numbers can be added. */
import { faultOf, fillRing } from '../../geometry/bad-polygons.js';
import { begin, kernels, peek } from '../../geometry/kernels.js';
import { outlineOf, ringsOfOutline } from '../../geometry/outline.js';
import { rectanglesOf } from '../../geometry/rectangles.js';
import { doubleArea, NONE, type Region } from '../../geometry/region.js';
import type { Shapes } from '../../layout/model.js';
import { pathBox, pathOutlines } from '../../layout/paths.js';
import { include, noBox } from '../../support/box.js';
import { IntList } from '../../support/int-list.js';
import { distinctPoints } from './bad-polygons.js';
import type { Items } from './blocks.js';
import { POLYGON_HEADER } from './scene.js';

/** A longer ring is cut into boxes, or else every panel that it crosses would have to read all of it. */
const LONGEST_RING = 2 * 400;

/** The values in one block. Sorting a larger one would take memory in proportion to the whole layer. */
const FULL = 2 ** 22;
const BATCH = 2 ** 14;

export class ShapeList {
  private readonly boxes = new IntList();
  private readonly rings = new IntList();
  private readonly ringStarts = new IntList();
  private readonly ring = new IntList();
  slanted = false;

  clear(): this {
    this.boxes.length = this.rings.length = this.ringStarts.length = 0;
    this.slanted = false;
    return this;
  }

  private get isFull(): boolean {
    return this.boxes.length + this.rings.length >= FULL;
  }

  get count(): number {
    return (this.boxes.length >> 2) + this.ringStarts.length;
  }

  /** About the number of sides that are not horizontal: the measure of a panel's work. */
  get weight(): number {
    return this.boxes.length / 2 + (this.rings.length - POLYGON_HEADER * this.ringStarts.length) / 4;
  }

  get items(): Items {
    const boxes = this.boxes.view();
    if (this.rings.length === 0) return { short: boxes, shortBoxes: boxes, long: NONE, longStarts: NONE };
    return { short: boxes, shortBoxes: boxes, long: this.rings.view(), longStarts: this.ringStarts.view() };
  }

  /** The largest number that divides `known` and every coordinate. */
  pitch(known: number): number {
    const ofBoxes = kernels.commonDivisor(begin(this.boxes.view()), this.boxes.length, 0, known);
    if (this.rings.length === 0) return ofBoxes;
    return kernels.commonDivisor(begin(this.rings.view()), this.rings.length, POLYGON_HEADER, ofBoxes);
  }

  addBox(x0: number, y0: number, x1: number, y1: number): void {
    if (x0 < x1 && y0 < y1) this.boxes.push4(x0, y0, x1, y1);
  }

  /** All but the arrays. `bad` holds the indices of the polygons that cross themselves. `flush` empties a full list. */
  addShapes(shapes: Shapes, scale: number, bad: Set<number> | undefined, flush: () => void): void {
    const { boxes, polygons, paths } = shapes;
    this.boxes.reserve(Math.min(boxes.length + 4 * paths.starts.length, FULL));
    for (let from = 0; from < boxes.length; from += BATCH) {
      const batch = boxes.length > BATCH ? boxes.subarray(from, from + BATCH) : boxes;
      const address = begin(batch);
      this.boxes.append(peek(address, kernels.scaleBoxes(address, batch.length, scale)));
      if (this.isFull) flush();
    }
    for (let i = 0; i + 1 < polygons.starts.length; i++) {
      const ring = distinctPoints(this.ring, polygons.points, polygons.starts[i], polygons.starts[i + 1], scale);
      this.addOutline(ring, bad?.has(i) ?? false);
      if (this.isFull) flush();
    }
    const box = noBox();
    for (let i = 0; i + 1 < paths.starts.length; i++) {
      if (this.isFull) flush();
      if (pathBox(shapes, i, box)) this.addBox(box.x0 * scale, box.y0 * scale, box.x1 * scale, box.y1 * scale);
      else {
        for (const outline of pathOutlines(shapes, i)) {
          const ring = distinctPoints(this.ring, outline, 0, outline.length, scale);
          this.addOutline(ring, faultOf(ring) !== undefined);
        }
      }
    }
  }

  /** Boxes and polygons as a block holds them. */
  addItems(boxes: Int32Array, rings: Int32Array): void {
    this.boxes.append(boxes);
    for (let at = 0; at < rings.length; at += rings[at]) {
      this.ringStarts.push(this.rings.length + at);
      this.slanted ||= rings[at + 1] === 1;
    }
    this.rings.append(rings);
  }

  addRegion(region: Region): void {
    const { boxes, rest } = rectanglesOf(region);
    this.boxes.append(boxes);
    for (const ring of ringsOfOutline(outlineOf(rest))) this.addRing(ring, false);
  }

  private addOutline(ring: Int32Array, crossesItself: boolean): void {
    if (crossesItself || ring.length > LONGEST_RING) this.addRegion(fillRing(ring));
    else if (ring.length >= 6) this.addRing(ring, doubleArea(ring) < 0);
  }

  private addRing(ring: ArrayLike<number>, reverse: boolean): void {
    const { length } = ring;
    const start = this.rings.length;
    const out = this.rings.reserve(POLYGON_HEADER + length);
    const box = noBox();
    let slanted = false;
    for (let i = 0, before = length - 2; i < length; before = i, i += 2) {
      const at = start + POLYGON_HEADER + (reverse ? length - 2 - i : i);
      out[at] = ring[i];
      out[at + 1] = ring[i + 1];
      include(box, ring[i], ring[i + 1]);
      slanted ||= ring[i] !== ring[before] && ring[i + 1] !== ring[before + 1];
    }
    this.rings.push2(POLYGON_HEADER + length, slanted ? 1 : 0);
    this.rings.push4(box.x0, box.y0, box.x1, box.y1);
    this.rings.length += length;
    this.ringStarts.push(start);
    this.slanted ||= slanted;
  }
}
