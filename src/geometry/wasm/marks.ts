/** Merges marks and chains them into wires. src/geometry/marks.ts has a mark's layout. */
import { allocate, filled, get, release, set, set4, setResult } from './memory';
import { sortRecords } from './rank';

const MARK = 6;
const SKEW = 1;
const UNMEASURED = -1;
const RUN = 5;
const HORIZONTAL = 2;

function least(a: i32, b: i32): i32 {
  return a === UNMEASURED ? b : b === UNMEASURED ? a : min(a, b);
}

function sign(value: i32): i32 {
  return i32(value > 0) - i32(value < 0);
}

/** The stable order of records by their first `fields` values. */
function orderOf(records: usize, count: i32, stride: i32, fields: i32): usize {
  const order = allocate(count);
  for (let i = 0; i < count; i++) set(order, i, i);
  for (let field = fields - 1; field >= 0; field--) sortRecords(order, count, records, stride, field);
  return order;
}

/**
 * Merges, in place, the marks that overlap on one line, drops those at odd angles, and gives the new length.
 *
 * A line is horizontal, at height c, or else `x - lean * y = c`. A run along it is its kind, c, its two ends and the
 * measured distance. The kind holds `lean + 1`, and if `alike`, then 4 for running backwards and 8 times the flags.
 */
export function mergeMarks(marks: usize, length: i32, alike: bool): i32 {
  const runs = allocate((length / MARK) * RUN);
  let count = 0;
  for (let i = 0; i < length; i += MARK) {
    if (get(marks, i + 5) & SKEW) continue;
    const x0 = get(marks, i);
    const y0 = get(marks, i + 1);
    const x1 = get(marks, i + 2);
    const y1 = get(marks, i + 3);
    const lean = y0 === y1 ? HORIZONTAL : sign(x1 - x0) * sign(y1 - y0);
    const from = lean === HORIZONTAL ? x0 : y0;
    const to = lean === HORIZONTAL ? x1 : y1;
    const kind = lean + 1 + (alike ? (from > to ? 4 : 0) + 8 * get(marks, i + 5) : 0);
    set4(runs, RUN * count, kind, lean === HORIZONTAL ? y0 : x0 - lean * y0, min(from, to), max(from, to));
    set(runs, RUN * count++ + 4, get(marks, i + 4));
  }

  const order = orderOf(runs, count, RUN, 3);
  let written = 0;
  for (let i = 0; i < count; written += MARK) {
    const at = RUN * get(order, i++);
    const kind = get(runs, at);
    const c = get(runs, at + 1);
    let high = get(runs, at + 3);
    let measured = get(runs, at + 4);
    for (; i < count; i++) {
      const next = RUN * get(order, i);
      if (get(runs, next) !== kind || get(runs, next + 1) !== c || get(runs, next + 2) > high) break;
      high = max(high, get(runs, next + 3));
      measured = least(measured, get(runs, next + 4));
    }
    const lean = (kind & 3) - 1;
    const from = kind & 4 ? high : get(runs, at + 2);
    const to = kind & 4 ? get(runs, at + 2) : high;
    if (lean === HORIZONTAL) set4(marks, written, from, c, to, c);
    else set4(marks, written, c + lean * from, from, c + lean * to, to);
    set(marks, written + 4, measured);
    set(marks, written + 5, kind >> 3);
  }
  release(marks + (usize(written) << 2));
  return written;
}

/**
 * Joins marks where exactly two end at a point, and gives the number of wires. The results are their points, where
 * each one's start, and their least distances as doubles. End `e` belongs to mark `e >> 1`, whose other is `e ^ 1`.
 */
export function chainMarks(marks: usize, length: i32): i32 {
  const count = length / MARK;
  const ends = allocate(4 * count);
  for (let i = 0; i < count; i++) v128.store(ends + (usize(i) << 4), v128.load(marks + usize(i) * 4 * MARK));
  const order = orderOf(ends, 2 * count, 2, 2);
  const mates = filled(2 * count, 0xff);
  for (let i = 0; i < 2 * count; ) {
    const first = get(order, i);
    let k = i + 1;
    while (k < 2 * count && pointOf(ends, get(order, k)) === pointOf(ends, first)) k++;
    if (k === i + 2) {
      set(mates, first, get(order, i + 1));
      set(mates, get(order, i + 1), first);
    }
    i = k;
  }

  const done = filled(count, 0);
  const starts = allocate(count + 1);
  const distances = allocate(2 * count);
  const points = allocate(4 * count);
  let wires = 0;
  let written = 0;
  // Open wires first, so that each is started from one of its ends.
  for (let closed = 0; closed < 2; closed++) {
    for (let i = 0; i < 2 * count; i++) {
      const first = get(order, i);
      if (get(done, first >> 1) || (!closed && get(mates, first) >= 0)) continue;
      set(starts, wires, 2 * written);
      store<u64>(points + (usize(written++) << 3), pointOf(ends, first));
      let smallest = UNMEASURED;
      for (let end = first; end >= 0 && !get(done, end >> 1); end = get(mates, end ^ 1)) {
        set(done, end >> 1, 1);
        smallest = least(smallest, get(marks, MARK * (end >> 1) + 4));
        store<u64>(points + (usize(written++) << 3), pointOf(ends, end ^ 1));
      }
      store<f64>(distances + (usize(wires++) << 3), smallest === UNMEASURED ? f64.NaN : f64(smallest));
    }
  }
  set(starts, wires, 2 * written);
  setResult(0, points);
  setResult(1, starts);
  setResult(2, distances);
  return wires;
}

function pointOf(ends: usize, end: i32): u64 {
  return load<u64>(ends + (usize(end) << 3));
}
