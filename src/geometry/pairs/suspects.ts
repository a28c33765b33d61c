/** Picks the few sides that may break a rule, so that the judge need not look at the rest. */
import type { Box } from '../../support/box.js';
import { IntList } from '../../support/int-list.js';
import type { Outline } from '../outline.js';
import { Side, type Sides, sideCount } from '../sides.js';
import { identity } from '../sort.js';
import { isOutline } from './judge.js';
import { closeParallels } from './parallel.js';
import { farthest, type PairRule } from './rule.js';

/** The sides of each layer that are in a pair which breaks the rule within `core`, and perhaps some more. */
export function suspects(rule: PairRule, a: Sides, b: Sides, core: Box): [Int32Array, Int32Array] {
  const oneLayer = a === b;
  const withPerp = rule.kind === 'spacing' && rule.perp;
  if (withPerp && !(isOutline(a) && isOutline(b))) return [identity(sideCount(a)), identity(sideCount(b))];

  const reach = farthest(rule);
  const places = new Places(core, reach);
  const picked = [new Set<number>(), new Set<number>()];
  if (oneLayer) picked[1] = picked[0];

  // Where two polygons of one layer come close, whichever sides do, two sides close by face each other across a gap.
  // Where a corner is close to a side, so is the corner's parallel side.
  const acrossGap = oneLayer && isOutline(a);
  const looks = rule.kind === 'width' ? [1, 1] : acrossGap ? [-1, -1] : withPerp ? [0, 0] : [rule.a.look, rule.b.look];
  // Sides on one line that both look in run the same way, unlike any others that see each other.
  if (rule.kind === 'spacing' && looks[0] + looks[1] === 2) looks[1] = 0;
  const anyNearby = rule.kind === 'spacing' && (acrossGap || withPerp);
  const facingOnly = !anyNearby && rule.kind !== 'notch' && (rule.a.cap === 90 || rule.b.cap === 90);
  const limit = rule.distance * rule.distance + (rule.inclusive ? 1 : 0);
  const across = rule.inclusive ? Math.floor(rule.distance) : Math.ceil(rule.distance) - 1;

  for (const vertical of [true, false]) {
    const [low, high, left, right] = vertical
      ? [core.y0, core.y1, core.x0, core.x1]
      : [core.x0, core.x1, core.y0, core.y1];
    for (const role of oneLayer && looks[0] === looks[1] ? [0] : [0, 1]) {
      const [firstSides, secondSides] = role === 0 ? [a, b] : [b, a];
      const first = vertical ? firstSides.verticals : firstSides.horizontals;
      const second = vertical ? secondSides.verticals : secondSides.horizontals;
      const firstIndex = vertical ? 0 : firstSides.verticals.length >> 2;
      const secondIndex = vertical ? 0 : secondSides.verticals.length >> 2;
      const search = {
        first,
        firstWeight: looks[role],
        second,
        secondWeight: -looks[1 - role] | 0,
        across,
        along: facingOnly ? -1 : across,
        squaredLimit: rule.square ? Infinity : limit,
        inLine: rule.kind !== 'width' && looks[0] * looks[1] >= 0,
        low,
        high,
      };
      const close = closeParallels(search);
      for (let at = 0; at < close.length; at += 2) {
        const i = close[at];
        const k = close[at + 1];
        const from = Math.max(first[i + 1], second[k + 1]);
        const to = Math.min(first[i + 2], second[k + 2]);
        const s = firstIndex + (i >> 2);
        const t = secondIndex + (k >> 2);
        if (from >= to && acrossGap) {
          const above = second[k + 1] >= first[i + 2];
          // Weight 1 runs down if the side is vertical, and right if it is horizontal.
          const atHeadOfS = above !== (first[i + 3] > 0 === vertical);
          const atHeadOfT = above === (second[k + 3] > 0 === vertical);
          if (turnAt(a, s, atHeadOfS) !== -looks[0] || turnAt(a, t, atHeadOfT) !== -looks[0]) continue;
        }
        if (!anyNearby) {
          // The sides made by cutting to the window are further out than this.
          if (first[i] > right || second[k] < left || from - reach > high || to + reach < low) continue;
          picked[role].add(s);
          picked[1 - role].add(t);
        } else if (vertical) places.add(first[i], Math.min(from, to), second[k], Math.max(from, to));
        else places.add(Math.min(from, to), first[i], Math.max(from, to), second[k]);
      }
    }
  }

  for (const { slants } of oneLayer ? [a] : [a, b]) {
    for (let i = 0; i < slants.length; i += 4) {
      const { min, max } = Math;
      places.add(
        min(slants[i], slants[i + 2]),
        min(slants[i + 1], slants[i + 3]),
        max(slants[i], slants[i + 2]),
        max(slants[i + 1], slants[i + 3]),
      );
    }
  }
  const ofA = places.sides(a, picked[0]);
  return [ofA, oneLayer ? ofA : places.sides(b, picked[1])];
}

function turnAt({ turns, previous }: Outline, side: number, atHead: boolean): number {
  return turns[atHead ? side : previous[side]];
}

const MOST_CELLS = 256;

/** A coarse map of the places within `reach` of something suspicious. */
class Places {
  private cells?: Uint8Array;
  private readonly size: number;
  private readonly columns: number;
  private readonly rows: number;

  constructor(
    private readonly core: Box,
    private readonly reach: number,
  ) {
    this.size = Math.max(reach, 1, Math.max(core.x1 - core.x0, core.y1 - core.y0) / MOST_CELLS);
    this.columns = Math.ceil((core.x1 - core.x0) / this.size);
    this.rows = Math.ceil((core.y1 - core.y0) / this.size);
  }

  add(x0: number, y0: number, x1: number, y1: number): void {
    const { core, reach, columns } = this;
    if (x0 - reach > core.x1 || x1 + reach < core.x0 || y0 - reach > core.y1 || y1 + reach < core.y0) return;
    this.cells ??= new Uint8Array(columns * this.rows);
    const first = this.column(x0 - reach);
    const last = this.column(x1 + reach);
    for (let row = this.row(y0 - reach), stop = this.row(y1 + reach); row <= stop; row++) {
      for (let cell = row * columns + first; cell <= row * columns + last; cell++) this.cells[cell] = 1;
    }
  }

  /** The sides that pass through a marked place, together with those already picked. */
  sides(sides: Sides, picked: Set<number>): Int32Array {
    const { cells, columns } = this;
    if (!cells) return Int32Array.from(picked);
    const found = new IntList();
    const side = new Side();
    for (let i = 0, count = sideCount(sides); i < count; i++) {
      const { x0, y0, x1, y1 } = side.load(sides, i);
      const first = this.column(Math.min(x0, x1));
      const last = this.column(Math.max(x0, x1));
      let near = picked.size > 0 && picked.has(i);
      for (let row = this.row(Math.min(y0, y1)), stop = this.row(Math.max(y0, y1)); row <= stop && !near; row++) {
        for (let cell = row * columns + first; cell <= row * columns + last && !near; cell++) near = cells[cell] === 1;
      }
      if (near) found.push(i);
    }
    return found.view();
  }

  private column(x: number): number {
    return Math.min(Math.max(((x - this.core.x0) / this.size) | 0, 0), this.columns - 1);
  }

  private row(y: number): number {
    return Math.min(Math.max(((y - this.core.y0) / this.size) | 0, 0), this.rows - 1);
  }
}
