/** Merges marks that overlap, and chains them into wires. The result depends on the marks' union alone. */
import Flatbush from 'flatbush';
import { doubles, IntList } from '../support/int-list.js';
import { UnionFind } from '../support/union-find.js';
import { begin, kernels, put, take } from './kernels.js';
import { MARK, SKEW, UNMEASURED } from './marks.js';
import { Track } from './pairs/track.js';
import { SLACK } from './slants.js';
import { NO_WIRES, type Wires } from './wires.js';

export function wiresOf(marks: Int32Array): Wires {
  if (marks.length === 0) return NO_WIRES;
  const skew = mergedSkew(skewAmong(marks));
  const address = begin(marks);
  const length = kernels.mergeMarks(address, marks.length, 0);
  put(skew);
  const count = kernels.chainMarks(address, length + skew.length);
  const starts = take(kernels.result(1), count + 1);
  return {
    points: take(kernels.result(0), starts[count]),
    starts,
    measured: doubles(take(kernels.result(2), 2 * count)),
  };
}

/** Merges only marks with the same direction and flags, and none at odd angles. */
export function mergeAlike(marks: Int32Array): Int32Array {
  const skew = skewAmong(marks);
  const address = begin(marks);
  const length = kernels.mergeMarks(address, marks.length, 1);
  put(skew);
  return take(address, length + skew.length);
}

function skewAmong(marks: Int32Array): Int32Array {
  const skew = new IntList();
  for (let i = 0; i < marks.length; i += MARK) if (marks[i + 5] & SKEW) skew.append(marks.subarray(i, i + MARK));
  return skew.view();
}

function least(a: number, b: number): number {
  return a === UNMEASURED ? b : b === UNMEASURED ? a : Math.min(a, b);
}

function mergedSkew(marks: Int32Array): Int32Array {
  if (marks.length === 0) return marks;
  const tracks: Track[] = [];
  const measures: number[] = [];
  for (let i = 0; i < marks.length; i += MARK) {
    tracks.push(new Track().set(marks[i], marks[i + 1], marks[i + 2], marks[i + 3]));
    measures.push(marks[i + 4]);
  }

  const boxOf = ({ x0, y0, x1, y1 }: Track): [number, number, number, number] => [
    Math.min(x0, x1) - SLACK,
    Math.min(y0, y1) - SLACK,
    Math.max(x0, x1) + SLACK,
    Math.max(y0, y1) + SLACK,
  ];
  const index = new Flatbush(tracks.length);
  for (const track of tracks) index.add(...boxOf(track));
  index.finish();
  const sets = new UnionFind(tracks.length);
  tracks.forEach((long, i) => {
    const isOnLine = (x: number, y: number): boolean => Math.abs(long.leftOf(x, y)) <= 2 * SLACK;
    for (const k of index.search(...boxOf(long))) {
      const { x0, y0, x1, y1, steps } = tracks[k];
      const gap = Math.min(long.squaredDistance(x0, y0), long.squaredDistance(x1, y1));
      if (steps <= long.steps && gap <= 4 * SLACK ** 2 && isOnLine(x0, y0) && isOnLine(x1, y1)) sets.join(i, k);
    }
  });

  const { count, numbers } = sets.number();
  const groups = Array.from({ length: count }, (): number[] => []);
  for (let i = 0; i < tracks.length; i++) groups[numbers[i]].push(i);
  const out = new IntList();
  for (const group of groups) {
    const long = group.map((i) => tracks[i]).reduce((a, b) => (b.steps > a.steps ? b : a));
    const ends = group
      .flatMap((i) => [
        [tracks[i].x0, tracks[i].y0],
        [tracks[i].x1, tracks[i].y1],
      ])
      .sort((a, b) => long.stepOf(a[0], a[1]) - long.stepOf(b[0], b[1]));
    const [first, last] = [ends[0], ends[ends.length - 1]];
    out.append([...first, ...last, group.map((i) => measures[i]).reduce(least), SKEW]);
  }
  return out.view();
}
