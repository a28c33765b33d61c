/** Runs the engine for an extraction: the passes that its layers need, and then one round for the polygon graph. */
import { availableParallelism } from 'node:os';
import { Budget } from '../engine/budget.js';
import { FEWEST_FOR_THREADS } from '../engine/check.js';
import { Crew } from '../engine/crew.js';
import { Executor } from '../engine/executor.js';
import { FARTHEST } from '../engine/grid.js';
import { joinGraph, type PolygonGraph } from '../engine/jobs/graph.js';
import { prepare } from '../engine/prepare.js';
import type { BadPolygon, CheckOptions, Design } from '../engine/result.js';
import { shelve, spreadProbes } from '../engine/shelf.js';
import { isJoined } from '../rules/steps.js';
import type { Box } from '../support/box.js';
import type { Recipe } from './recipe.js';

export type EngineOptions = Pick<
  CheckOptions,
  'jobs' | 'panelX' | 'panelY' | 'reuse' | 'memory' | 'scratchDirectory' | 'allowEmpty' | 'onProgress' | 'signal'
>;

/** A point in layout units, and the place of the layer to look on. */
export interface Spot {
  x: number;
  y: number;
  layer: number;
}

interface Trace {
  graph: PolygonGraph;
  /** By spot, a polygon that holds it, inside or on its boundary, or -1. */
  polygonAt: number[];
  perMicron: number;
  extent: Box;
  badPolygons: BadPolygon[];
}

/** A probe lies just above and right of its coordinates, so these four surround a point. */
const AROUND = [
  [0, 0],
  [-1, 0],
  [0, -1],
  [-1, -1],
];

export async function trace(recipe: Recipe, design: Design, spots: Spot[], options: EngineOptions): Promise<Trace> {
  const budget = new Budget(options.memory, options.jobs ?? availableParallelism(), options.scratchDirectory);
  let crew: Crew | undefined;
  try {
    const prepared = prepare(recipe.plan, design, options, budget);
    const { setting, plan, passes, shapes, badPolygons } = prepared;
    const { panels, perMicron, extent } = setting;
    crew = new Crew(options.jobs === undefined && shapes < FEWEST_FOR_THREADS ? 1 : budget.affordableThreads);
    const executor = new Executor(prepared, options, crew, budget);
    // The plan's outputs only say which layers are wanted. Those that a panel can derive never leave it.
    for (const { targets } of passes) await executor.runPass(targets.filter((ref) => isJoined(plan.steps[ref])));

    const perUnit = Math.round(design.layout.unit * perMicron);
    const fine = (at: number): number => Math.min(Math.max(Math.round(at * perUnit), -FARTHEST), FARTHEST);
    const probes = spots.flatMap(({ x, y, layer }) =>
      AROUND.flatMap(([dx, dy]) => [fine(x) + dx, fine(y) + dy, layer]),
    );
    const { layer, indices } = spreadProbes(panels, Int32Array.from(probes));
    const layers = plan.outputs.map(({ parts }) => parts[0]);
    const { places = [], stairs = 0 } = recipe.tiling ?? {};
    const tiling = { places, rise: 4 * Math.max(1, Math.round((stairs * perMicron) / 4)) };
    const grouping = { layers, graphed: recipe.names.length, relations: recipe.relations, tiling };
    const [records] = await executor.runRound([
      { kind: 'graph', ref: layers[0], grouping, probes: shelve(layer, budget) },
    ]);
    const graph = joinGraph(grouping, panels, records, indices, probes.length / 3);
    const polygonAt = spots.map(
      (_, i) => graph.found.subarray(AROUND.length * i, AROUND.length * (i + 1)).find((each) => each >= 0) ?? -1,
    );
    return { graph, polygonAt, perMicron, extent, badPolygons };
  } finally {
    await crew?.dismiss();
    budget.close();
  }
}
