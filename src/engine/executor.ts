/** Runs the passes: a round through the panels, then the joins, and a further round if they ask about nets. */
import { setImmediate } from 'node:timers/promises';
import { probeBeside } from '../geometry/locator.js';
import { MARK, SECOND } from '../geometry/marks.js';
import { NONE } from '../geometry/region.js';
import { Side } from '../geometry/sides.js';
import { identity } from '../geometry/sort.js';
import type { Ref } from '../rules/plan.js';
import { bordersOf } from '../rules/schedule.js';
import { isJoined } from '../rules/steps.js';
import type { Box } from '../support/box.js';
import { IntList } from '../support/int-list.js';
import type { Budget } from './budget.js';
import { Cache } from './cache.js';
import type { Crew } from './crew.js';
import { jobOf, type Task } from './jobs/index.js';
import type { JoinContext, Value } from './jobs/job.js';
import { type Grouping, type Identities, joinNets } from './jobs/nets.js';
import { SPARE } from './panel.js';
import { panelCount, panelsMeeting } from './panels.js';
import type { Prepared } from './prepare.js';
import type { PanelRecord } from './record.js';
import type { CheckOptions, PassStatistics } from './result.js';
import { noneTaken, type PanelResult, type Round } from './round.js';
import { type Shelf, shelve, spreadProbes } from './shelf.js';
import { independence, skippedPanels } from './skips.js';
import { sharedCopy } from './store.js';

interface Request {
  ref: Ref;
  grouping: Grouping;
  probes: Int32Array;
  resolve(identities: Identities): void;
}

export class Executor {
  readonly values = new Map<Ref, Value>();
  /** Milliseconds by step, over all threads. */
  readonly times: Float64Array;
  readonly statistics: PassStatistics[] = [];
  /** The widest border, in micrometres, that a layer needed and did not get. */
  deniedBorder = 0;
  readonly cache?: Cache;
  private readonly shelves: Shelf[] = [];
  private readonly skipped: Uint8Array[];
  private requests: Request[] = [];

  constructor(
    private readonly prepared: Prepared,
    private readonly options: CheckOptions,
    private readonly crew: Crew,
    private readonly budget: Budget,
  ) {
    this.cache = options.cache && new Cache(options.cache, prepared.setting);
    this.skipped = options.skips ? skippedPanels(prepared, options.skips) : [];
    this.times = new Float64Array(prepared.plan.steps.length);
  }

  /** With `area`, a step that nothing else uses and that needs no whole polygon is done only in panels that meet it. */
  async runPass(targets: Ref[], area?: Box): Promise<void> {
    const { setting, plan } = this.prepared;
    const start = performance.now();
    const statistics: PassStatistics = { seconds: 0, borders: [], computed: 0, reused: 0, cached: 0 };
    this.statistics.push(statistics);

    const isLocal = independence(this.prepared);
    const wanted = targets.filter((ref) => plan.steps[ref].op !== 'empty');
    const [near, everywhere] = area ? [wanted.filter(isLocal), wanted.filter((ref) => !isLocal(ref))] : [[], wanted];
    const tasksFor = (refs: Ref[]): Task[] => refs.map((ref) => ({ kind: 'step', ref }));
    const records = [
      ...(await this.runRound(tasksFor(everywhere))),
      ...(await this.runRound(tasksFor(near), area && Int32Array.from(panelsMeeting(setting.panels, area)))),
    ];

    const context: JoinContext = {
      setting,
      nets: plan.nets,
      identify: (ref, grouping, probes) =>
        new Promise((resolve) => this.requests.push({ ref, grouping, probes, resolve })),
    };
    const joins = Promise.all(
      [...everywhere, ...near].map(async (ref, i) => {
        const step = plan.steps[ref];
        this.values.set(ref, await jobOf(step).join(step, ref, records[i], context));
      }),
    );
    // Once the joins have had their turn, each has either finished or is waiting for an answer.
    for (
      await Promise.race([joins, setImmediate()]);
      this.requests.length > 0;
      await Promise.race([joins, setImmediate()])
    ) {
      await this.answer();
    }
    await joins;
    statistics.seconds = (performance.now() - start) / 1000;
  }

  private async answer(): Promise<void> {
    const { panels } = this.prepared.setting;
    const groups = new Map<string, Request[]>();
    for (const request of this.requests.splice(0)) {
      const key = JSON.stringify(request.grouping);
      groups.set(key, [...(groups.get(key) ?? []), request]);
    }
    const batches = [...groups.values()].map((requests) => {
      const [{ ref, grouping }] = requests;
      const list = new IntList();
      for (const { probes } of requests) list.append(probes);
      const probes = list.view();
      for (let i = 2; i < probes.length; i += 3) probes[i] = grouping.layers.indexOf(probes[i]);
      const { layer, indices } = spreadProbes(panels, probes);
      const task: Task = { kind: 'nets', ref, grouping, probes: shelve(layer, this.budget) };
      return { requests, grouping, task, indices, count: probes.length / 3 };
    });

    const records = await this.runRound(batches.map(({ task }) => task));
    batches.forEach(({ requests, grouping, indices, count }, i) => {
      const identities = joinNets(grouping, panels, records[i], indices, count);
      let first = 0;
      for (const { probes, resolve } of requests) {
        resolve({ ...identities, ids: identities.ids.subarray(first, first + probes.length / 3) });
        first += probes.length / 3;
      }
    });
  }

  /** By task, the record of each panel. */
  async runRound(tasks: Task[], only?: Int32Array): Promise<PanelRecord[][]> {
    if (tasks.length === 0) return [];
    const { setting, passes } = this.prepared;
    const { options } = this;
    const statistics = this.statistics[this.statistics.length - 1];
    const count = panelCount(setting.panels);
    const order = sharedCopy(only ?? identity(count));
    const borders = this.bordersFor(tasks);
    const targets = new Set(tasks.map((task) => (task.kind === 'step' ? task.ref : -1)));
    const shelves: Shelf[] = [];
    for (const ref of borders.keys())
      if (isJoined(setting.steps[ref]) && !targets.has(ref)) shelves[ref] = this.shelfOf(ref);
    const round: Round = {
      setting,
      tasks,
      order,
      taken: noneTaken(),
      skipped: tasks.map((task) => (task.kind === 'step' ? this.skipped[task.ref] : undefined)),
      borders,
      shelves,
      reuse: options.reuse ?? true,
      // With too small a border, records are no longer a function of the geometry alone.
      cache:
        this.deniedBorder > 0 ? undefined : this.cache?.access(`${this.statistics.length} ${tasks[0].kind}`, tasks),
      scratch: this.budget.file,
    };

    const records = tasks.map(() => new Array<PanelRecord>(count).fill(NONE));
    let done = 0;
    const take = ({ panel, lengths, data, cached }: PanelResult): void => {
      let at = 0;
      lengths.forEach((length, task) => {
        // A thread's results arrive in order, so the twin that it names is already here.
        records[task][panel] =
          length < 0 ? records[task][~length] : length === 0 ? NONE : data.subarray(at, at + length);
        at += Math.max(length, 0);
        if (!round.skipped?.[task]?.[panel]) statistics[length < 0 ? 'reused' : 'computed']++;
      });
      statistics.computed -= cached;
      statistics.cached += cached;
      done++;
      options.onProgress?.({ pass: this.statistics.length, passes: passes.length, done, total: order.length });
    };
    const pause = (): void => {
      options.signal?.throwIfAborted();
      this.budget.insist('the results so far');
    };
    const times = (await options.cluster?.run(round, take, pause)) ?? (await this.crew.run(round, take, pause));
    for (const totals of times) {
      for (let ref = 0; ref < totals.length; ref++) this.times[ref] += totals[ref];
    }
    if (done !== order.length) throw new Error(`${order.length - done} panels were not checked`);
    return records;
  }

  private bordersFor(tasks: Task[]): Map<Ref, number> {
    const { setting, plan } = this.prepared;
    const { steps, slanted, perMicron } = setting;
    const targets = tasks.flatMap((task) => (task.kind === 'step' ? [task.ref] : []));
    const layers = tasks.flatMap((task) => (task.kind !== 'step' ? task.grouping.layers : []));
    const needed = (spare: number): Map<Ref, number> => bordersOf(steps, targets, layers, (ref) => slanted[ref], spare);
    const allowed = this.options.border ?? plan.settings.border ?? Infinity;
    const widest = Math.max(...needed(0).values());
    if (widest > allowed + 1e-9) this.deniedBorder = Math.max(this.deniedBorder, widest);
    const limit = widest > allowed + 1e-9 ? allowed : Infinity;
    return new Map(
      [...needed(SPARE / perMicron)].map(([ref, border]) => [ref, Math.ceil(Math.min(border, limit) * perMicron)]),
    );
  }

  private shelfOf(ref: Ref): Shelf {
    const { layer, marks = NONE } = this.values.get(ref) ?? {};
    this.shelves[ref] ??= shelve(
      layer ?? spreadProbes(this.prepared.setting.panels, probesBeside(marks)).layer,
      this.budget,
    );
    if (!this.prepared.plan.outputs.some(({ parts }) => parts.includes(ref))) this.values.delete(ref);
    return this.shelves[ref];
  }
}

/** A probe in the polygon of each mark on a check's first layer. */
export function probesBeside(marks: Int32Array): Int32Array {
  const probes = new IntList();
  const side = new Side();
  for (let i = 0; i < marks.length; i += MARK) {
    if (marks[i + 5] & SECOND) continue;
    side.set(marks[i], marks[i + 1], marks[i + 2], marks[i + 3]);
    // A short mark may end in a sharp tip, beside which a probe misses.
    for (const onwards of [true, false]) probes.append([...probeBeside(side, onwards), 0]);
  }
  return probes.view();
}
