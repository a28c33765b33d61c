/** The engine's entry: runs a plan over a design. */
import { availableParallelism } from 'node:os';
import { NO_POLYGONS, polygonCount } from '../geometry/polygons.js';
import { NO_WIRES, wireCount } from '../geometry/wires.js';
import { flatShapeCount } from '../layout/hierarchy.js';
import type { Output, Plan, Ref } from '../rules/plan.js';
import type { Pass } from '../rules/schedule.js';
import { operands, regionUnder } from '../rules/steps.js';
import type { Box } from '../support/box.js';
import { largeChecks } from '../support/compiler.js';
import { Budget } from './budget.js';
import { Crew } from './crew.js';
import { Executor } from './executor.js';
import { FARTHEST } from './grid.js';
import { assemble } from './outputs.js';
import { panelCount } from './panels.js';
import { LIGHTEST_PANEL, type Prepared, prepare } from './prepare.js';
import type { CheckOptions, CheckResult, Design, OutputResult, PassStatistics } from './result.js';

/** With fewer shapes, a run is over before another thread has warmed up. */
export const FEWEST_FOR_THREADS = 100_000;

export async function check(plan: Plan, design: Design, options: CheckOptions = {}): Promise<CheckResult> {
  options.signal?.throwIfAborted();
  const budget = new Budget(options.memory, options.jobs ?? availableParallelism(), options.scratchDirectory);
  const crew = new Crew(budget.affordableThreads);
  try {
    const shapes = flatShapeCount(design.layout, design.top);
    if (shapes >= FEWEST_FOR_THREADS) {
      // A box weighs 2. Under a limit, the room for threads is known only once the scene is built.
      if (options.memory === undefined && !options.cluster)
        await crew.muster(Math.floor((2 * shapes) / LIGHTEST_PANEL));
      largeChecks.publish(undefined);
    }
    return await checkWithin(budget, crew, plan, design, options);
  } finally {
    await crew.dismiss();
    budget.close();
  }
}

async function checkWithin(
  budget: Budget,
  crew: Crew,
  plan: Plan,
  design: Design,
  options: CheckOptions,
): Promise<CheckResult> {
  const prepared = prepare(withDetailLayers(plan), design, options, budget);
  const { setting, passes, shapes } = prepared;
  const { panels, perMicron } = setting;
  const wanted = options.jobs === undefined && shapes < FEWEST_FOR_THREADS ? 1 : budget.affordableThreads;
  crew.threads = Math.min(wanted, panelCount(panels));
  const executor = new Executor(prepared, options, crew, budget);
  const window = options.window && windowOnGrid(options.window, perMicron);
  const hasDetail = prepared.plan.outputs.length > plan.outputs.length;

  const tally = new Tally(plan);
  const pending = new Map(plan.outputs.map((_, index) => [index, prepared.plan.outputs[index]]));
  const finishReady = (done: Pass[]): void => {
    const ready = new Set(done.flatMap(({ targets }) => targets));
    for (const [index, output] of pending) {
      if (!output.parts.every((ref) => ready.has(ref))) continue;
      pending.delete(index);
      tally.add(index, () => assemble(output, executor.values, setting, window));
    }
  };
  for (let pass = 0; pass < passes.length && !tally.stopped; pass++) {
    await executor.runPass(passes[pass].targets, hasDetail ? undefined : window);
    finishReady(passes.slice(0, pass + 1));
  }
  finishReady(passes);
  executor.cache?.trim();

  const seconds = secondsByOutput(prepared.plan, executor.times);
  const partial = [
    ...(window ? ['only a window of the layout was checked'] : []),
    ...(executor.deniedBorder > 0
      ? [
          `the border is less than the ${+executor.deniedBorder.toFixed(4)} µm that the rules reach, so errors may be missed`,
        ]
      : []),
    ...(tally.stopped ? [`stopped at MAX_COUNT, ${plan.settings.maxCount} errors`] : []),
  ];
  return {
    top: design.layout.cells[design.top].name,
    perMicron,
    perUnit: Math.round(design.layout.unit * perMicron),
    extent: setting.extent,
    outputs: tally.results.map((result, index) => ({ ...result, seconds: seconds[index] })),
    badPolygons: prepared.badPolygons,
    partial,
    statistics: {
      shapes,
      columns: panels.xs.length - 1,
      rows: panels.ys.length - 1,
      threads: crew.threads,
      spilledBytes: 4 * budget.spilled,
      passes: executor.statistics.map((each, pass) => ({ ...each, borders: inputBorders(prepared, passes[pass]) })),
    },
  };
}

/** Collects the outputs, and under STOP_ON_MAX_COUNT leaves out those that come after the count is reached. */
class Tally {
  readonly results: OutputResult[];
  stopped = false;
  private errors = 0;

  constructor(private readonly plan: Plan) {
    this.results = plan.outputs.map((output) => ({
      output,
      skipped: output.skipped ?? 'the run stopped at MAX_COUNT',
      polygons: NO_POLYGONS,
      wires: NO_WIRES,
      notes: [],
      details: [],
      seconds: 0,
    }));
  }

  add(index: number, make: () => ReturnType<typeof assemble>): void {
    const { output } = this.results[index];
    if (this.stopped || output.skipped !== undefined) return;
    const { maxCount, stopOnMaxCount } = this.plan.settings;
    let { polygons, wires, ...rest } = make();
    if (output.error && stopOnMaxCount) {
      polygons = { ...polygons, firstRing: polygons.firstRing.subarray(0, maxCount - this.errors + 1) };
      polygons.starts = polygons.starts.subarray(0, polygons.firstRing[polygonCount(polygons)] + 1);
      this.errors += polygonCount(polygons);
      wires = { ...wires, starts: wires.starts.subarray(0, maxCount - this.errors + 1) };
      this.errors += wireCount(wires);
      this.stopped = this.errors >= maxCount;
    }
    this.results[index] = { output, polygons, wires, ...rest, seconds: 0 };
  }
}

/** /DET lists whole sides, so the layers of such a rule are brought out too, as a last, hidden output. */
function withDetailLayers(plan: Plan): Plan {
  const parts = plan.steps
    .flatMap((step) => (step.op === 'pairs' && step.detail ? operands(step) : []))
    .map((ref) => regionUnder(plan.steps, ref));
  const hidden: Output = { name: '', layer: 0, error: false, outline: false, parts, rule: 0, text: '' };
  return parts.length > 0 ? { ...plan, outputs: [...plan.outputs, hidden] } : plan;
}

function windowOnGrid({ x0, y0, x1, y1 }: Box, perMicron: number): Box {
  const onGrid = (at: number): number => 4 * Math.round(Math.min(Math.max(at * perMicron, -FARTHEST), FARTHEST) / 4);
  return { x0: onGrid(x0), y0: onGrid(y0), x1: onGrid(x1), y1: onGrid(y1) };
}

/** Shares each step's time equally among the outputs that depend on it. */
function secondsByOutput({ steps, outputs }: Plan, times: Float64Array): number[] {
  const users = new Int32Array(steps.length);
  const needs = outputs.map(({ parts }) => {
    const refs = new Set<Ref>(parts);
    for (const ref of refs) {
      users[ref]++;
      for (const operand of operands(steps[ref])) refs.add(operand);
    }
    return [...refs];
  });
  return needs.map((refs) => refs.reduce((sum, ref) => sum + times[ref] / users[ref], 0) / 1000);
}

function inputBorders({ plan }: Prepared, { borders }: Pass): PassStatistics['borders'] {
  return plan.inputs.flatMap(({ name, layers }) => {
    const reads = [...borders].filter(([ref]) => {
      const step = plan.steps[ref];
      return step.op === 'input' && JSON.stringify(step.layers) === JSON.stringify(layers);
    });
    return reads.length > 0 ? [{ layer: name, border: Math.max(...reads.map(([, border]) => border)) }] : [];
  });
}
