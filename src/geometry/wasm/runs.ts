/** Sorts the items of a block of the scene into runs. src/engine/scene/blocks.ts has the layout. */
import { allocate, get, set, set4, setResult } from './memory';
import { sortPairs } from './rank';

const RUN = 7;

/**
 * Gives the address of the table of runs, which the items follow. Offsets in the table count the table's start as
 * `first`. Result 0 is the box round everything.
 */
export function packRuns(
  short: usize,
  shortBoxes: usize,
  shortCount: i32,
  long: usize,
  longLength: i32,
  longStarts: usize,
  longCount: i32,
  runLength: i32,
  first: i32,
): usize {
  const count = shortCount + longCount;
  const boxes = longCount > 0 ? allocate(4 * count) : shortBoxes;
  if (longCount > 0) memory.copy(boxes, shortBoxes, usize(shortCount) << 4);
  for (let i = 0; i < longCount; i++)
    v128.store(boxes + (usize(shortCount + i) << 4), load4(long, get(longStarts, i) + 2));
  let pairs = allocate(2 * count);
  for (let i = 0; i < count; i++) set(pairs, 2 * i + 1, i);
  const all = allocate(4);
  setBoxRound(all, boxes, pairs, 0, count);
  if (count > runLength) {
    setPlaceKeys(pairs, boxes, count, all);
    pairs = sortPairs(pairs, count);
  }

  const runs = (count + runLength - 1) / runLength;
  const out = allocate(RUN * runs + 4 * shortCount + longLength);
  let at = RUN * runs;
  for (let run = 0; run < runs; run++) {
    const from = run * runLength;
    const to = min(from + runLength, count);
    setBoxRound(out + (usize(RUN * run) << 2), boxes, pairs, from, to);
    set(out, RUN * run + 4, first + at);
    for (let i = from; i < to; i++) {
      const item = get(pairs, 2 * i + 1);
      if (item >= shortCount) continue;
      v128.store(out + (usize(at) << 2), load4(short, 4 * item));
      at += 4;
    }
    set(out, RUN * run + 5, first + at);
    for (let i = from; i < to && longCount > 0; i++) {
      const item = get(pairs, 2 * i + 1);
      if (item < shortCount) continue;
      const start = get(longStarts, item - shortCount);
      for (let k = 0; k < get(long, start); k++) set(out, at++, get(long, start + k));
    }
    set(out, RUN * run + 6, first + at);
  }
  setResult(0, all);
  return out;
}

function load4(list: usize, index: i32): v128 {
  return v128.load(list + (usize(index) << 2));
}

function setBoxRound(out: usize, boxes: usize, pairs: usize, from: i32, to: i32): void {
  let least = i32x4.splat(i32.MAX_VALUE);
  let most = i32x4.splat(i32.MIN_VALUE);
  for (let i = from; i < to; i++) {
    const box = load4(boxes, 4 * get(pairs, 2 * i + 1));
    least = i32x4.min_s(least, box);
    most = i32x4.max_s(most, box);
  }
  set4(
    out,
    0,
    i32x4.extract_lane(least, 0),
    i32x4.extract_lane(least, 1),
    i32x4.extract_lane(most, 2),
    i32x4.extract_lane(most, 3),
  );
}

/** Z-order, but by size first, so that one long wire does not stretch a run of vias. */
function setPlaceKeys(pairs: usize, boxes: usize, count: i32, all: usize): void {
  const extent = max(get(all, 2) - get(all, 0), get(all, 3) - get(all, 1));
  const bits = min(13, (32 - clz(count)) >> 1);
  const shift = max(0, 32 - clz(extent) - bits);
  for (let i = 0; i < count; i++) {
    const x = get(boxes, 4 * i);
    const y = get(boxes, 4 * i + 1);
    const wide = min(3, (33 - clz(((get(boxes, 4 * i + 2) - x) >> shift) >> 3)) >> 1);
    const tall = min(3, (33 - clz(((get(boxes, 4 * i + 3) - y) >> shift) >> 3)) >> 1);
    const place = spread((x - get(all, 0)) >> shift) | (spread((y - get(all, 1)) >> shift) << 1);
    set(pairs, 2 * i, ((4 * wide + tall) << (2 * bits)) | place);
  }
}

/** Moves bit i to bit 2i. */
function spread(value: i32): i32 {
  let bits = (value | (value << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}

/** Multiplies boxes in place, drops those with no area, and gives the new length. */
export function scaleBoxes(boxes: usize, length: i32, scale: i32): i32 {
  let written = 0;
  for (let at = 0; at < length; at += 4) {
    const hasArea = get(boxes, at) < get(boxes, at + 2) && get(boxes, at + 1) < get(boxes, at + 3);
    v128.store(boxes + (usize(written) << 2), i32x4.mul(load4(boxes, at), i32x4.splat(scale)));
    written += i32(hasArea) << 2;
  }
  return written;
}

/** The largest number that divides `known` and the values, but for a header at the start of each item. */
export function commonDivisor(values: usize, length: i32, header: i32, known: i32): i32 {
  let divisor = known;
  for (let at = 0; at < length; ) {
    const stop = header > 0 ? at + get(values, at) : length;
    for (at += header; at < stop; at++) {
      let larger = abs(get(values, at));
      while (divisor !== 0) {
        const rest = larger % divisor;
        larger = divisor;
        divisor = rest;
      }
      divisor = larger;
    }
  }
  return divisor;
}
