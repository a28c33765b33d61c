/** One panel's view of the layers. Each is worked out when first asked for, in the panel's own coordinates. */
import { fill } from '../geometry/boolean.js';
import { clip, pressInto, stitchWithin } from '../geometry/clip.js';
import { type Outline, outlineOf } from '../geometry/outline.js';
import { Pieces } from '../geometry/pieces.js';
import { isEmpty, isOctilinear, type Region, Soup } from '../geometry/region.js';
import type { Sides } from '../geometry/sides.js';
import type { Ref } from '../rules/plan.js';
import { isJoined, panelOperands, reach, valueType } from '../rules/steps.js';
import { type Box, grown, moved } from '../support/box.js';
import { IntList } from '../support/int-list.js';
import { fine } from './grid.js';
import { localRegion, localSides } from './local.js';
import { coreOf, originOf, panelsMeeting } from './panels.js';
import type { Setting } from './prepare.js';
import type { PanelRecord } from './record.js';
import type { Round } from './round.js';
import type { Gatherer } from './scene/gather.js';
import { coverOf } from './scene/sources.js';
import { addParts, type Shelf, takeDown } from './shelf.js';
import type { Stopwatch } from './stopwatch.js';

/** Added to each step's reach, in fine units, to cover its rounding. */
export const SPARE = 16;

/** A layer cut to a window round the panel, with what checks derive from it. */
export class View {
  private linked?: Outline;
  private numbered?: Pieces;

  constructor(
    readonly region: Region,
    readonly window: Box,
  ) {}

  get outline(): Outline {
    this.linked ??= outlineOf(this.region);
    return this.linked;
  }

  get pieces(): Pieces {
    this.numbered ??= new Pieces(this.outline);
    return this.numbered;
  }
}

/** What a thread keeps from one panel to the next. */
export class Bench {
  readonly visits: IntList[] = [];
  readonly soups: Soup[] = [];
  /** By step, in micrometres. */
  readonly reaches: number[] = [];

  constructor(
    readonly gatherer: Gatherer,
    readonly stopwatch: Stopwatch,
  ) {}
}

export class Panel {
  readonly setting: Setting;
  /** The part of the design that this panel answers for. */
  readonly core: Box;
  readonly originX: number;
  readonly originY: number;
  private readonly size: number;
  private readonly searched = new Set<number>();
  private readonly gathered = new Map<Ref, Soup>();
  private readonly regions = new Map<Ref, Region>();
  private readonly sideSets = new Map<Ref, Sides>();
  private readonly views = new Map<string, View>();

  constructor(
    private readonly round: Round,
    private readonly index: number,
    private readonly bench: Bench,
  ) {
    this.setting = round.setting;
    [this.originX, this.originY] = originOf(this.setting.panels, index);
    this.core = moved(coreOf(this.setting.panels, index), -this.originX, -this.originY);
    this.size = Math.min(this.core.x1, this.core.y1);
  }

  /** A length on the fine grid. */
  fine(microns: number): number {
    return fine(microns, this.setting.perMicron);
  }

  /** The box in which a layer is right in this round. */
  windowOf(ref: Ref): Box {
    return this.window(this.borderOf(ref));
  }

  /** A region that is right in `windowOf(ref)`. Beyond that it may hold anything. */
  region(ref: Ref): Region {
    let region = this.regions.get(ref);
    if (!region) {
      const step = this.setting.steps[ref];
      region = this.bench.stopwatch.time(ref, () => {
        if (this.setting.sources[ref] >= 0) return fill(this.soup(ref), coverOf(step));
        return isJoined(step) ? stitchWithin(this.soup(ref), this.windowOf(ref)) : localRegion(step, ref, this);
      });
      this.regions.set(ref, region);
    }
    return region;
  }

  /** The same, but right only to `border` beyond the core, and cut down if that saves work and moves no side. */
  within(ref: Ref, border: number): Region {
    const region = this.region(ref);
    const isWide = this.borderOf(ref) > this.size / 10 && border <= this.size / 50;
    return isWide && isOctilinear(region) ? this.view(ref, border).region : region;
  }

  /** How far a step looks, in fine units. */
  reachOf(ref: Ref): number {
    const { steps, slanted } = this.setting;
    const { reaches } = this.bench;
    reaches[ref] ??= reach(
      steps[ref],
      panelOperands(steps[ref]).some((operand) => slanted[operand]),
    );
    const distance = reaches[ref];
    return distance > 0 ? Math.ceil(this.fine(distance)) + SPARE : 0;
  }

  /** A region cut to a window that reaches at least `border` beyond the core. */
  view(ref: Ref, border = 0): View {
    const step = this.setting.steps[ref];
    // A copy shares its original's work.
    if (step.op === 'size' && step.by === 0) return this.view(step.a, border);
    // Short rules need not pay for a long rule's border, but few distinct windows keep the sharing.
    const full = this.borderOf(ref);
    const near = this.size / 50;
    const chosen = border <= near && full > 2 * near ? near : full;
    return this.cut(ref, this.window(chosen), chosen === full && this.setting.sources[ref] >= 0);
  }

  /** The pieces of a region within the core. */
  pieces(ref: Ref): Pieces {
    const step = this.setting.steps[ref];
    return step.op === 'size' && step.by === 0 ? this.pieces(step.a) : this.cut(ref, this.core, false).pieces;
  }

  /** The sides of a region, or the value of a step that makes sides: right to at least `border` beyond the core. */
  sides(ref: Ref, border = 0): Sides {
    const step = this.setting.steps[ref];
    if (valueType(step) === 'region') return this.view(ref, border).outline;
    let sides = this.sideSets.get(ref);
    if (!sides) {
      sides = this.bench.stopwatch.time(ref, () => localSides(step, ref, this));
      this.sideSets.set(ref, sides);
    }
    return sides;
  }

  /** How far beyond the core a layer is right in this round. */
  borderOf(ref: Ref): number {
    return this.round.borders.get(ref) ?? 0;
  }

  /** This panel's own record from an earlier round. */
  record(shelf: Shelf): PanelRecord {
    return takeDown(shelf, this.index, this.round.scratch)[0];
  }

  shelfOf(ref: Ref): Shelf {
    return this.round.shelves[ref];
  }

  /** The loose sides in the window of a source, or of a layer from an earlier pass. Merging uses them up. */
  soup(ref: Ref): Soup {
    let soup = this.gathered.get(ref);
    if (!soup) {
      this.bench.soups[ref] ??= new Soup();
      soup = this.bench.soups[ref].clear();
      if (this.setting.sources[ref] >= 0) this.gather(ref, soup);
      else this.takeFromShelf(ref, soup);
      this.gathered.set(ref, soup);
    }
    return soup;
  }

  /** Windows lie on multiples of 4, so that cutting a 45° side to one keeps it on the grid. */
  private window(border: number): Box {
    const { x0, y0, x1, y1 } = grown(this.core, 4 * Math.ceil(border / 4) + 8);
    return { x0: x0 - 1, y0: y0 - 1, x1: x1 - 1, y1: y1 - 1 };
  }

  private cut(ref: Ref, window: Box, alreadyCut: boolean): View {
    const key = `${ref} ${window.x0}`;
    let view = this.views.get(key);
    if (!view) {
      const region = this.region(ref);
      const isReady = isEmpty(region) || (alreadyCut && !this.setting.slanted[ref]);
      view = new View(isReady ? region : clip(region, window), window);
      this.views.set(key, view);
    }
    return view;
  }

  /** One walk through the cells serves all the sources with borders of about the same size. */
  private gather(ref: Ref, soup: Soup): void {
    const { sources } = this.setting;
    const { gatherer, visits } = this.bench;
    const tierOf = (border: number): number => Math.ceil(Math.log2(Math.max(1, (6 * border) / this.size)));
    const tier = tierOf(this.borderOf(ref));
    if (!this.searched.has(tier)) {
      this.searched.add(tier);
      const lists: IntList[] = [];
      let widest = 0;
      for (const [each, border] of this.round.borders) {
        if (sources[each] < 0 || tierOf(border) !== tier) continue;
        visits[sources[each]] ??= new IntList();
        lists[sources[each]] = visits[sources[each]];
        lists[sources[each]].length = 0;
        widest = Math.max(widest, border);
      }
      gatherer.find(this.window(widest), -this.originX, -this.originY, lists);
    }
    gatherer.collect(visits[sources[ref]], this.windowOf(ref), soup);
  }

  private takeFromShelf(ref: Ref, soup: Soup): void {
    const { panels } = this.setting;
    const window = this.windowOf(ref);
    // The seams of the outermost panels must stay clear of the window.
    for (const neighbour of panelsMeeting(panels, moved(grown(window, 4), this.originX, this.originY))) {
      const [x, y] = originOf(panels, neighbour);
      const [record, flags] = takeDown(this.shelfOf(ref), neighbour, this.round.scratch);
      const [verticals, slants] = [soup.verticals.length, soup.slants.length];
      addParts(soup, record, flags, x - this.originX, y - this.originY);
      if (soup.slants.length > slants) continue;
      const pressed = pressInto(soup.verticals.view().subarray(verticals), window);
      soup.verticals.length = verticals;
      soup.verticals.append(pressed);
    }
  }
}
