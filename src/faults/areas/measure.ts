/** The critical area of every fault, by mechanism and size. Nothing here depends on defect statistics. */

import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import type { Circuit } from '../../circuit/circuit.js';
import { type Extraction, extractCircuit } from '../../circuit/extract.js';
import type { EngineOptions } from '../../circuit/trace.js';
import { Budget } from '../../engine/budget.js';
import type { Design } from '../../engine/result.js';
import { sharedInts } from '../../engine/store.js';
import type { Deck } from '../../rules/deck.js';
import { InputError } from '../../support/errors.js';
import { IntList } from '../../support/int-list.js';
import { builtFile } from '../../support/package.js';
import { CircuitMesh } from './circuit-mesh.js';
import { Effects } from './effects.js';
import type { Lists } from './interner.js';
import { Judge } from './judge.js';
import { HOLE, Overlay } from './overlay.js';
import type { Scheme } from './scheme.js';
import { type Ground, Sites } from './sites.js';

/** The faults that one mechanism causes at one size, and the area of each in square micrometres. */
interface Areas {
  faults: Int32Array;
  areas: Float64Array;
}

/** Plain data. The faults' numbers depend on the panels, so nothing that is written may follow them. */
export interface Measurement {
  circuit: Circuit;
  /** By fault; see Effects. */
  effects: Lists;
  parts: Lists;
  tags: string[];
  /** By mechanism, and then by size. */
  areas: Areas[][];
}

/** What a further thread is given, and what it gives back. */
export interface Job extends Pick<Analysis, 'window' | 'holes'> {
  scheme: Scheme;
  extraction: Extraction;
  sizes: number[][];
  /** The mechanisms, the heaviest first, and how many of them the threads have taken so far. */
  order: number[];
  taken: Int32Array;
}
type Share = Pick<Measurement, 'effects' | 'parts' | 'areas'>;

/** Of tiles. */
const FEWEST_FOR_THREADS = 20_000;
/** Each has its own mesh, and the heaviest mechanism is about a third of the work. */
const MOST_THREADS = 3;

/** Is given the centres, in micrometres, of some defects that cause a fault. These boxes do not overlap. */
type TakeRegion = (fault: number, x0: number, y0: number, x1: number, y1: number) => void;

export class Analysis {
  /** Only defects wholly within this box count; and by mechanism, none that are wholly within one of these. */
  window?: Int32Array;
  holes: Int32Array[] = [];
  readonly mesh: CircuitMesh;
  private readonly ground: Ground;
  private readonly effects: Effects;
  private readonly budget: Budget;
  private readonly list = new IntList();
  private sums = new Float64Array(1024);

  constructor(
    private readonly scheme: Scheme,
    extraction: Extraction,
    private readonly options: EngineOptions = {},
  ) {
    const mesh = new CircuitMesh(scheme, extraction);
    const tags = [...new Set(scheme.mechanisms.flatMap(({ actions }) => actions.flatMap(({ tag }) => tag ?? [])))];
    this.mesh = mesh;
    this.ground = { mesh, flows: mesh.flows(), tags, largest: this.fine(scheme.largest) };
    this.effects = new Effects(mesh);
    this.budget = new Budget(options.memory, Math.min(options.jobs ?? availableParallelism(), MOST_THREADS));
  }

  static async of(deck: Deck, scheme: Scheme, design: Design, options: EngineOptions = {}): Promise<Analysis> {
    return new Analysis(
      scheme,
      await extractCircuit(deck, design, { ...options, recipe: scheme.recipe, reuse: false }),
      options,
    );
  }

  /** `sizes` are by mechanism, in micrometres. Threads share out the mechanisms. */
  async measure(sizes: number[][]): Promise<Measurement> {
    const { scheme, holes, window, mesh } = this;
    const { firsts, count } = mesh.tiles;
    const loads = scheme.mechanisms.map(({ actions }, mechanism) =>
      actions
        .flatMap(({ places }) => places)
        .reduce((sum, place) => sum + sizes[mechanism].length * (firsts[place + 1] - firsts[place]), 0),
    );
    const order = [...sizes.keys()].sort((a, b) => loads[b] - loads[a]);
    const job: Job = { scheme, extraction: mesh.extraction, sizes, holes, window, order, taken: sharedInts(1) };
    const threads = count < FEWEST_FOR_THREADS ? 1 : this.budget.affordableThreads;
    const workers = Array.from(
      { length: threads - 1 },
      () => new Worker(builtFile('faults-worker.js'), { workerData: job }),
    );
    try {
      const others = Promise.all(
        workers.map(async (worker): Promise<Share | { refusal: string }> => (await once(worker, 'message'))[0]),
      );
      others.catch(() => Atomics.store(job.taken, 0, order.length));
      const areas = await this.work(job);
      for (const share of await others) {
        if ('refusal' in share) throw new InputError(share.refusal);
        const numbers = this.effects.adopt(share.effects, share.parts);
        share.areas.forEach((own, mechanism) => {
          areas[mechanism] = own.map((each) => ({ ...each, faults: each.faults.map((fault) => numbers[fault]) }));
        });
      }
      return { circuit: mesh.extraction.circuit, tags: this.ground.tags, ...this.shareOf(areas) };
    } finally {
      await Promise.all(workers.map((worker) => worker.terminate()));
    }
  }

  /** Takes mechanisms until none is left. Those that other threads took are holes in the list. */
  async work({ sizes, order, taken }: Job): Promise<Areas[][]> {
    const { signal, onProgress } = this.options;
    const areas: Areas[][] = [];
    for (let done = Atomics.add(taken, 0, 1); done < order.length; done = Atomics.add(taken, 0, 1)) {
      if (signal || onProgress) await setImmediate();
      signal?.throwIfAborted();
      onProgress?.({ pass: 2, passes: 2, done, total: order.length });
      const mechanism = order[done];
      const overlay = sizes[mechanism].length > 0 ? this.overlayOf(mechanism) : () => {};
      areas[mechanism] = sizes[mechanism].map((size) => this.areasAt(overlay, size));
    }
    return areas;
  }

  shareOf(areas: Areas[][]): Share {
    return { effects: this.effects.records.lists(), parts: this.effects.parts.lists(), areas };
  }

  /** Gives a function that finds the critical regions of one mechanism for any size. */
  regionsOf(mechanism: number): (size: number, take: TakeRegion) => void {
    const overlay = this.overlayOf(mechanism);
    const { perMicron } = this.mesh.extraction;
    return (size, take) => {
      const at = (corner: number): number => (corner + this.fine(size) / 2) / perMicron;
      overlay(size, (fault, x0, y0, x1, y1) => take(fault, at(x0), at(y0), at(x1), at(y1)));
    };
  }

  private fine(microns: number): number {
    return Math.round(microns * this.mesh.extraction.perMicron);
  }

  private overlayOf(mechanism: number): (size: number, take: TakeRegion) => void {
    const sites = new Sites(this.ground, this.scheme.mechanisms[mechanism]);
    const { primitives, flows, least } = sites;
    const overlay = new Overlay(new Judge(this.mesh, flows, primitives, this.effects).faultOf, least);
    return (size, take) => {
      const { list, window } = this;
      const [side, holes = []] = [this.fine(size), this.holes[mechanism]];
      list.length = 0;
      for (let at = 0; at < holes.length; at += 4) {
        const [x0, y0, x1, y1] = [holes[at], holes[at + 1], holes[at + 2] - side, holes[at + 3] - side];
        if (x0 < x1 && y0 < y1) list.append([x0, y0, x1, y1, HOLE]);
      }
      sites.add(side, list);
      overlay.run(
        list.view(),
        primitives.records.count,
        side,
        take,
        window?.map((at, i) => (i < 2 ? at : at - side)),
      );
    };
  }

  private areasAt(overlay: (size: number, take: TakeRegion) => void, size: number): Areas {
    const found = new IntList();
    overlay(size, (fault, x0, y0, x1, y1) => {
      if (fault >= this.sums.length) {
        const old = this.sums;
        this.sums = new Float64Array(2 * fault);
        this.sums.set(old);
      }
      if (this.sums[fault] === 0) found.push(fault);
      this.sums[fault] += (x1 - x0) * (y1 - y0);
    });
    this.budget.insist('the graph of the chip and its faults');
    const faults = found.copy();
    const areas = new Float64Array(faults.length);
    const perArea = this.mesh.extraction.perMicron ** 2;
    faults.forEach((fault, i) => {
      areas[i] = this.sums[fault] / perArea;
      this.sums[fault] = 0;
    });
    return { faults, areas };
  }
}
