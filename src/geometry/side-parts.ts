/** Cuts sides by where they lie against a region, or against other sides. */
import { IntList } from '../support/int-list.js';
import { NO_SIDES } from './choose-sides.js';
import { Locator } from './locator.js';
import { Track } from './pairs/track.js';
import { NONE, toEven } from './region.js';
import { sharesLength } from './relations.js';
import { SideIndex } from './side-index.js';
import { type Side, type Sides, sideCount } from './sides.js';
import { SLACK } from './slants.js';
import { identity } from './sort.js';
import { filling, sweep } from './sweep.js';

/** Which parts to keep. */
interface Places {
  inside: boolean;
  outside: boolean;
  flush: boolean;
  abutting: boolean;
}

/** If `inside` and `outside` differ, `b` must be the outline of a region. */
export function sideParts(a: Sides, b: Sides, places: Places): Sides {
  if (sideCount(b) === 0) return places.outside ? a : NO_SIDES;
  const cutter = new Cutter(b, places);
  const slants = new IntList();
  const side = new Track();
  for (let i = sideCount(a) - (a.slants.length >> 2); i < sideCount(a); i++) {
    cutter.cut(side.load(a, i), (from, to) => {
      const [x0, y0, x1, y1] = [side.x(from), side.y(from), side.x(to), side.y(to)].map(toEven);
      slants.push4(x0, y0, x1, y1);
    });
  }
  return {
    verticals: squareParts(a.verticals, b, true, places, cutter),
    horizontals: squareParts(a.horizontals, b, false, places, cutter),
    slants: slants.view(),
  };
}

const parts = new IntList();

/** A merge of three sorted lists: the sides, those of `b` that are parallel to them, and what `b` covers of them. */
function squareParts(sides: Int32Array, b: Sides, vertical: boolean, places: Places, cutter: Cutter): Int32Array {
  if (sides.length === 0) return NONE;
  const { inside, outside, flush, abutting } = places;
  const others = vertical ? b.verticals : b.horizontals;
  const cover = inside === outside ? NONE : coverOf(sides, others, b.slants, vertical);
  const crossesSlants = inside !== outside && b.slants.length > 0;
  const side = new Track();
  parts.length = 0;

  for (let i = 0, k = 0, m = 0; i < sides.length; i += 4) {
    const line = sides[i];
    const low = sides[i + 1];
    const high = sides[i + 2];
    const weight = sides[i + 3];
    if (
      crossesSlants &&
      cutter.nearSlant(vertical ? side.set(line, low, line, high) : side.set(low, line, high, line))
    ) {
      addCutParts(cutter, side, vertical, weight);
      continue;
    }
    for (let at = low, keeping = false; at < high; ) {
      while (k < others.length && (others[k] < line || (others[k] === line && others[k + 2] <= at))) k += 4;
      const inLine = k < others.length && others[k] === line;
      const along = inLine && others[k + 1] <= at;
      let stop = inLine ? Math.min(high, others[k + (along ? 2 : 1)]) : high;
      let wanted = along ? (others[k + 3] === weight ? flush : abutting) : outside;
      if (!along) {
        while (m < cover.length && (cover[m] <= line || (cover[m] === line + 1 && cover[m + 2] <= at))) m += 4;
        if (m < cover.length && cover[m] === line + 1) {
          const covered = cover[m + 1] <= at;
          stop = Math.min(stop, cover[m + (covered ? 2 : 1)]);
          if (covered) wanted = inside;
        }
      }
      if (wanted && keeping) parts.data[parts.length - 2] = stop;
      else if (wanted) parts.push4(line, at, stop, weight);
      keeping = wanted;
      at = stop;
    }
  }
  return parts.copy();
}

/** `side` runs from its low end to its high end, whatever its weight. */
function addCutParts(cutter: Cutter, side: Track, vertical: boolean, weight: number): void {
  const [line, low] = vertical ? [side.x0, side.y0] : [side.y0, side.x0];
  cutter.cut(side, (from, to) => parts.push4(line, low + from, low + to, weight), vertical ? -weight : weight);
}

/** Outweighs any winding number that the stairs for slanted sides give. */
const FILM = 2 ** 20;
const films = new IntList();

/**
 * Lays a film one step thick on each side. No side of the region is on an odd line, so what the region leaves of the
 * film's far face, on the line after the side's own, is what it covers. This holds outside the boxes of slanted sides.
 */
function coverOf(sides: Int32Array, others: Int32Array, slants: Int32Array, vertical: boolean): Int32Array {
  films.length = 0;
  films.append(others);
  for (let i = 0; i < sides.length; i += 4) {
    films.push4(sides[i], sides[i + 1], sides[i + 2], FILM);
    films.push4(sides[i] + 1, sides[i + 1], sides[i + 2], -FILM);
  }
  const [across, along] = vertical ? [0, 1] : [1, 0];
  for (let i = 0; i < slants.length; i += 4) {
    const [from, to] = [slants[i + along], slants[i + 2 + along]];
    films.push4(slants[i + across], Math.min(from, to), Math.max(from, to), from > to === vertical ? 1 : -1);
  }
  return sweep(films.view(), filling(FILM + 1));
}

/** Cuts one side at a time, at any angle. Its indexes are built only when a slanted side calls for them. */
class Cutter {
  private all?: SideIndex;
  private slanted?: SideIndex;
  private locator?: Locator;
  private readonly other = new Track();

  constructor(
    private readonly b: Sides,
    private readonly places: Places,
  ) {}

  nearSlant(side: Side): boolean {
    return this.slants().near(side, SLACK).length > 0;
  }

  /** Calls `keep` with the steps between which each wanted part lies. `way` is -1 if the side is given backwards. */
  cut(side: Track, keep: (from: number, to: number) => void, way = 1): void {
    const { b, other, places } = this;
    const stops = [side.steps];
    const alongside: { from: number; to: number; wanted: boolean }[] = [];
    let slack = side.skew ? 2 * SLACK : 0;
    for (const k of (places.inside === places.outside ? this.slants() : this.sides()).near(side, SLACK)) {
      if (sharesLength(side, other.load(b, k))) {
        const ends = [side.stepOf(other.x0, other.y0), side.stepOf(other.x1, other.y1)].map(toEven);
        const wanted = (ends[1] - ends[0]) * way > 0 ? places.flush : places.abutting;
        alongside.push({ from: Math.min(...ends), to: Math.max(...ends), wanted });
        stops.push(...ends);
      } else if (Math.abs(other.crossing(side) - other.steps / 2) <= other.steps / 2 + SLACK) {
        stops.push(toEven(side.crossing(other)));
      } else continue;
      if (other.skew) slack = 2 * SLACK;
    }

    let [at, start] = [0, -1];
    for (const stop of stops.sort((first, second) => first - second)) {
      // At odd angles, a shorter part is only the gap between two roundings of one point.
      if (stop === side.steps ? stop === at : stop <= at + slack || stop >= side.steps - slack) continue;
      const middle = (at + stop) / 2;
      const wanted = alongside.find(({ from, to }) => from < middle && middle < to)?.wanted ?? this.wants(side, middle);
      if (!wanted && start >= 0) keep(start, at);
      start = !wanted ? -1 : start < 0 ? at : start;
      at = stop;
    }
    if (start >= 0) keep(start, at);
  }

  private wants(side: Track, step: number): boolean {
    const { inside, outside } = this.places;
    if (inside === outside) return inside;
    this.locator ??= new Locator(this.b);
    return this.locator.sideLeftOf(side.x(step) + 0.002, side.y(step) + 0.001) >= 0 ? inside : outside;
  }

  private sides(): SideIndex {
    this.all ??= new SideIndex(this.b, identity(sideCount(this.b)));
    return this.all;
  }

  private slants(): SideIndex {
    const count = sideCount(this.b);
    this.slanted ??= new SideIndex(this.b, identity(count).subarray(count - (this.b.slants.length >> 2)));
    return this.slanted;
  }
}
