/** A round is one trip through the panels. Each of its tasks gives one record per panel. */
import { inArena } from '../geometry/arena.js';
import type { Ref } from '../rules/plan.js';
import { type CacheAccess, CacheFile } from './cache.js';
import { Fingerprints } from './fingerprint.js';
import { measure, type Task } from './jobs/index.js';
import { Bench, Panel } from './panel.js';
import type { Setting } from './prepare.js';
import type { PanelRecord } from './record.js';
import { Gatherer } from './scene/gather.js';
import type { Shelf } from './shelf.js';
import { Stopwatch } from './stopwatch.js';
import { sharedInts } from './store.js';

export interface Round {
  setting: Setting;
  tasks: Task[];
  /** The panels to do, and how many the threads have taken so far: in all, from the front and from the back. */
  order: Int32Array;
  taken: Int32Array;
  /** By task, 1 for each panel in which it is left out. */
  skipped?: (Uint8Array | undefined)[];
  /** In fine units, for every step that the tasks depend on. */
  borders: Map<Ref, number>;
  /** By step, the results of earlier passes. */
  shelves: Shelf[];
  reuse: boolean;
  cache?: CacheAccess;
  /** The scratch file that parts of the scene and the shelves have been spilled to, or -1. */
  scratch: number;
}

export function noneTaken(): Int32Array {
  return sharedInts(3);
}

/** A panel's records. Task `t` has `lengths[t]` values of `data`, or if that is negative, the record of panel `~lengths[t]`. */
export interface PanelResult {
  panel: number;
  lengths: Int32Array<ArrayBuffer>;
  data: Int32Array<ArrayBuffer>;
  /** How many of the records came from the cache. */
  cached: number;
}

/** One thread's share of a round. */
export class Shift {
  readonly stopwatch: Stopwatch;
  private readonly bench: Bench;
  private readonly fingerprints?: Fingerprints;
  /** By task, the panel in which this thread first met each content. */
  private readonly seen: Map<string, number>[];

  /** Threads that start from opposite ends meet few of the same panels, and each knows only the twins that it has met. */
  constructor(
    private readonly round: Round,
    private readonly fromBack = false,
  ) {
    this.stopwatch = new Stopwatch(round.setting.steps.length);
    this.bench = new Bench(new Gatherer(round.setting.scene, round.scratch), this.stopwatch);
    this.seen = round.tasks.map(() => new Map());
    if (round.cache || (round.reuse && round.order.length > 1)) this.fingerprints = new Fingerprints(round);
  }

  /** Takes the next panel and does it, unless none is left. */
  next(): PanelResult | undefined {
    const { order, taken } = this.round;
    if (Atomics.add(taken, 0, 1) >= order.length) return undefined;
    const place = this.fromBack ? order.length - 1 - Atomics.add(taken, 2, 1) : Atomics.add(taken, 1, 1);
    return inArena(() => this.resultOf(order[place]));
  }

  private resultOf(index: number): PanelResult {
    const { round } = this;
    const panel = new Panel(round, index, this.bench);
    const isSkipped = (task: number): boolean => round.skipped?.[task]?.[index] === 1;
    const keys = this.fingerprints?.of(panel, isSkipped) ?? [];
    const file = round.cache && new CacheFile(round.cache, `${panel.originX} ${panel.originY}`);

    const lengths = new Int32Array(round.tasks.length);
    const records: PanelRecord[] = [];
    let cached = 0;
    round.tasks.forEach((task, number) => {
      if (isSkipped(number)) return;
      const twin = this.seen[number].get(keys[number]);
      if (twin !== undefined) {
        lengths[number] = ~twin;
        return;
      }
      if (round.reuse && this.fingerprints) this.seen[number].set(keys[number], index);
      const stored = file?.get(number, keys[number]);
      const record = stored ?? this.stopwatch.time(task.ref, () => measure(task, panel));
      file?.keep(number, keys[number], record);
      if (stored) cached++;
      lengths[number] = record.length;
      records.push(record);
    });
    file?.save();

    const data = new Int32Array(records.reduce((sum, record) => sum + record.length, 0));
    let at = 0;
    for (const record of records) {
      data.set(record, at);
      at += record.length;
    }
    return { panel: index, lengths, data, cached };
  }
}
