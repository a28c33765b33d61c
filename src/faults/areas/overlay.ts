/**
 * Lays the sites over one another. Each piece of the plane then has one set of primitives, and so one fault at most.
 *
 * The plane is halved until few sites are left. A line then sweeps each part. Between the sites' ends along it lie
 * slots, and each slot keeps a hash of the primitives that cover it, which is the key to all sets judged so far.
 */
import { IntList } from '../../support/int-list.js';
import { scrambled } from '../../support/scramble.js';
import { SITE } from './primitives.js';

/** Gives the fault of the first `count` primitives, or -1. */
type Judge = (primitives: Int32Array, count: number) => number;
type Take = (fault: number, x0: number, y0: number, x1: number, y1: number) => void;

/** In place of a primitive, marks a box that is left out. These come before all sites. */
export const HOLE = -1;
const PLANE = Int32Array.of(-1, -1, 1, 1).map((sign) => sign * (2 ** 30 - 1));
const FEW_SITES = 32;
/** The most sites that a part may have. An event's key holds its place and its site in one double. */
const EVENTS = 2 ** 21;
/** The two words of the hash, the number of primitives, and the place since which they have held. */
const SLOT = 4;

const firstOf = (primitive: number): number => scrambled(2 * primitive + 1);
const secondOf = (first: number): number => scrambled((first + 0x3c6ef372) | 0);

export class Overlay {
  /** The two words of a hash, and two more than the fault. */
  private known = new Int32Array(3 * 256);
  private knownCount = 0;
  /** Indices of sites, for each part on the way down. */
  private readonly parts = new IntList();
  private sites: Int32Array = new Int32Array(0);
  private take: Take = () => {};
  private narrowest = 1;
  /** The primitives that cover the whole of the part. */
  private readonly base = new IntList();
  private isBase = new Uint8Array(0);

  /** Of the part being swept: its primitives, the place of each among them, and how often each covers each slot. */
  private readonly present = new IntList();
  private places = new Int32Array(0);
  private covers = new Int32Array(0);
  private slots = new Int32Array(0);
  private ys = new Int32Array(0);
  private events = new Float64Array(0);
  private spans = new Int32Array(0);
  private chosen = new Int32Array(0);

  constructor(
    private readonly judge: Judge,
    private readonly least: number,
  ) {}

  /** No part is made far smaller than `size`, since many sites may have a side in one place. */
  run(sites: Int32Array, primitives: number, size: number, take: Take, [x0, y0, x1, y1]: Int32Array = PLANE): void {
    [this.sites, this.take, this.narrowest] = [sites, take, Math.max(1, size >> 3)];
    if (this.places.length < primitives) this.places = new Int32Array(2 * primitives).fill(-1);
    if (this.isBase.length < primitives) this.isBase = new Uint8Array(2 * primitives);
    this.parts.length = 0;
    for (let at = 0; at < sites.length; at += SITE)
      if (sites[at] < x1 && sites[at + 1] < y1 && sites[at + 2] > x0 && sites[at + 3] > y0) this.parts.push(at);
    if (x0 < x1 && y0 < y1) this.divide(0, x0, y0, x1, y1);
  }

  /** The part's sites are the last in `parts`, from `from` on. Primitives that cover all of it need no sweeping. */
  private divide(from: number, x0: number, y0: number, x1: number, y1: number): void {
    const { sites, parts, base, isBase } = this;
    const { data } = parts;
    const before = base.length;
    for (let i = from; i < parts.length; i++) {
      const at = data[i];
      if (sites[at] > x0 || sites[at + 1] > y0 || sites[at + 2] < x1 || sites[at + 3] < y1) continue;
      if (sites[at + 4] === HOLE) return;
      if (isBase[sites[at + 4]] === 0) base.push(sites[at + 4]);
      isBase[sites[at + 4]] = 1;
    }
    if (base.length > before) {
      let end = from;
      for (let i = from; i < parts.length; i++)
        if (sites[data[i] + 4] === HOLE || isBase[sites[data[i] + 4]] === 0) data[end++] = data[i];
      parts.length = end;
    }
    if (base.length + parts.length - from >= this.least) this.halve(from, x0, y0, x1, y1);
    while (base.length > before) isBase[base.data[--base.length]] = 0;
  }

  private halve(from: number, x0: number, y0: number, x1: number, y1: number): void {
    const { sites, parts } = this;
    const to = parts.length;
    let axis = x1 - x0 >= y1 - y0 ? 0 : 1;
    let middle = axis === 0 ? (x0 + x1) >> 1 : (y0 + y1) >> 1;
    const isSmall = to - from <= FEW_SITES || Math.max(x1 - x0, y1 - y0) <= this.narrowest;
    const first = parts.data[from];
    if (to > from && sites[first + 4] === HOLE) {
      const side = [sites[first] > x0, sites[first + 1] > y0, sites[first + 2] < x1, sites[first + 3] < y1].indexOf(
        true,
      );

      if (isSmall || sites[parts.data[from + 1] + 4] !== HOLE) [axis, middle] = [side & 1, sites[first + side]];
    } else if (isSmall) {
      this.sweep(from, x0, y0, x1, y1);
      return;
    }
    for (let half = 0; half < 2; half++) {
      const data = parts.reserve(to - from);
      let end = to;
      if (half === 0) {
        for (let i = from; i < to; i++) if (sites[data[i] + axis] < middle) data[end++] = data[i];
      } else for (let i = from; i < to; i++) if (sites[data[i] + 2 + axis] > middle) data[end++] = data[i];
      parts.length = end;
      if (axis === 0) this.divide(to, half ? middle : x0, y0, half ? x1 : middle, y1);
      else this.divide(to, x0, half ? middle : y0, x1, half ? y1 : middle);
      parts.length = to;
    }
  }

  private sweep(from: number, x0: number, y0: number, x1: number, y1: number): void {
    const { sites, present, places, least } = this;
    const count = this.parts.length - from;
    const own = this.parts.data;
    const { base } = this;
    this.makeRoom(count + base.length);
    const { ys, events, spans, slots } = this;
    present.length = 0;
    let [ends, eventCount] = [2, 0];
    ys[0] = y0;
    ys[1] = y1;
    for (let i = 0; i < count; i++) {
      const at = own[from + i];
      if (places[sites[at + 4]] < 0) {
        places[sites[at + 4]] = present.length;
        present.push(sites[at + 4]);
      }
      if (sites[at + 1] > y0) ys[ends++] = sites[at + 1];
      if (sites[at + 3] < y1) ys[ends++] = sites[at + 3];
      events[eventCount++] = (Math.max(sites[at], x0) - x0) * EVENTS + 2 * i;
      if (sites[at + 2] < x1) events[eventCount++] = (sites[at + 2] - x0) * EVENTS + 2 * i + 1;
      spans[3 * i + 2] = places[sites[at + 4]];
    }
    const width = present.length;
    for (let i = 0; i < width; i++) places[present.data[i]] = -1;
    if (width + base.length < least) return;

    ys.subarray(0, ends).sort();
    events.subarray(0, eventCount).sort();
    let last = 0;
    for (let i = 1; i < ends; i++) if (ys[i] !== ys[last]) ys[++last] = ys[i];
    for (let i = 0; i < count; i++) {
      spans[3 * i] = placeAmong(ys, last, sites[own[from + i] + 1]);
      spans[3 * i + 1] = placeAmong(ys, last, sites[own[from + i] + 3]);
    }
    if (this.covers.length < last * width) this.covers = new Int32Array(2 * last * width);
    const covers = this.covers.fill(0, 0, last * width);
    let [firsts, seconds] = [0, 0];
    for (let i = 0; i < base.length; i++) {
      firsts = (firsts + firstOf(base.data[i])) | 0;
      seconds = (seconds + secondOf(firstOf(base.data[i]))) | 0;
    }
    for (let at = 0; at < SLOT * last; at += SLOT) {
      slots[at] = firsts;
      slots[at + 1] = seconds;
      slots[at + 2] = base.length;
      slots[at + 3] = x0;
    }

    for (let n = 0; n < eventCount; n++) {
      const offset = Math.floor(events[n] / EVENTS);
      const code = (events[n] - offset * EVENTS) | 0;
      const x = (x0 + offset) | 0;
      const site = 3 * (code >> 1);
      const step = code & 1 ? -1 : 1;
      const place = spans[site + 2];
      const first = firstOf(present.data[place]);
      const second = secondOf(first);
      for (let slot = spans[site], end = spans[site + 1]; slot < end; slot++) {
        const at = SLOT * slot;
        if (covers[slot * width + place] === (code & 1)) {
          if (slots[at + 2] >= least && slots[at + 3] < x) this.close(slot, x);
          slots[at] += step * first;
          slots[at + 1] += step * second;
          slots[at + 2] += step;
          slots[at + 3] = x;
        }
        covers[slot * width + place] += step;
      }
    }
    for (let slot = 0; slot < last; slot++) if (slots[SLOT * slot + 2] >= least) this.close(slot, x1);
  }

  private makeRoom(count: number): void {
    if (this.chosen.length >= count) return;
    if (2 * count > EVENTS) throw new Error(`one defect meets ${count} sites`);
    this.chosen = new Int32Array(2 * count);
    this.ys = new Int32Array(4 * count + 2);
    this.events = new Float64Array(4 * count);
    this.spans = new Int32Array(6 * count);
    this.slots = new Int32Array(SLOT * (4 * count + 2));
  }

  /** Hands over what a slot has swept since its set last changed. */
  private close(slot: number, x: number): void {
    const { slots, known } = this;
    const first = slots[SLOT * slot];
    const second = slots[SLOT * slot + 1];
    let at = 3 * (first & (known.length / 3 - 1));
    while (known[at + 2] !== 0 && (known[at] !== first || known[at + 1] !== second))
      at = at + 3 === known.length ? 0 : at + 3;
    const fault = known[at + 2] === 0 ? this.learn(slot, at) : known[at + 2] - 2;
    if (fault >= 0) this.take(fault, slots[SLOT * slot + 3], this.ys[slot], x, this.ys[slot + 1]);
  }

  private learn(slot: number, at: number): number {
    const { present, covers, chosen, known, base } = this;
    let count = 0;
    for (; count < base.length; count++) chosen[count] = base.data[count];
    for (let i = 0, row = slot * present.length; i < present.length; i++)
      if (covers[row + i] > 0) chosen[count++] = present.data[i];
    const fault = this.judge(chosen, count);
    known[at] = this.slots[SLOT * slot];
    known[at + 1] = this.slots[SLOT * slot + 1];
    known[at + 2] = fault + 2;
    if (5 * ++this.knownCount > known.length) this.known = doubled(known);
    return fault;
  }
}

function doubled(old: Int32Array): Int32Array<ArrayBuffer> {
  const table = new Int32Array(2 * old.length);
  for (let i = 0; i < old.length; i += 3) {
    if (old[i + 2] === 0) continue;
    let at = 3 * (old[i] & (table.length / 3 - 1));
    while (table[at + 2] !== 0) at = at + 3 === table.length ? 0 : at + 3;
    for (let k = 0; k < 3; k++) table[at + k] = old[i + k];
  }
  return table;
}

/** The first of the sorted values up to `last` that is no less than `value`, or else `last`. */
function placeAmong(values: Int32Array, last: number, value: number): number {
  let [low, high] = [0, last];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
