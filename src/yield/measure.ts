/** Measures critical areas on the engine's panels. Nothing here depends on defect statistics. */
import { availableParallelism } from 'node:os';
import { Budget } from '../engine/budget.js';
import { FEWEST_FOR_THREADS } from '../engine/check.js';
import { Crew } from '../engine/crew.js';
import { Executor } from '../engine/executor.js';
import { FARTHEST } from '../engine/grid.js';
import type { AreasTask } from '../engine/jobs/critical/areas.js';
import { meshOf } from '../engine/jobs/critical/mesh.js';
import { prepare } from '../engine/prepare.js';
import type { CheckOptions, Design } from '../engine/result.js';
import { figure } from '../report/words.js';
import type { Plan } from '../rules/plan.js';
import { isJoined } from '../rules/steps.js';
import { type Box, grown } from '../support/box.js';
import { InputError } from '../support/errors.js';
import { type Mechanism, mechanismOf } from './mechanism.js';
import { type Move, withMove } from './move.js';
import { netNamer } from './names.js';
import { layoutPicture } from './pictures.js';
import type { Stack } from './stack.js';

/** A rectangle's width is to its height as these whole numbers. */
export type Shape = 'square' | 'circle' | { width: number; height: number };

/** Lengths are in micrometres. */
export interface MeasureOptions {
  /** The side, diameter or width of the largest defect. */
  largest: number;
  shape?: Shape;
  /** Counts only defects whose centres lie here. */
  window?: Box;
  /** How many points measure the area for circles. */
  samples?: number;
  /** The height of the stairs that stand for slanted sides. */
  stairs?: number;
  /** The length of each ranking. */
  rank?: number;
  /** The size of the defect whose critical regions are wanted. */
  regions?: number;
  move?: Move;
  /** The squares along the longer side of the heat map. Without it there is one, and no picture. */
  squares?: number;
}

export type Resources = Pick<
  CheckOptions,
  'jobs' | 'cluster' | 'memory' | 'scratchDirectory' | 'panelX' | 'panelY' | 'onProgress' | 'signal'
>;

/** Plain data, in micrometres. */
export interface Measurement {
  /** Warnings about the layout, which must outlast the run that read it. */
  notes?: string[];
  top: string;
  perMicron: number;
  mechanisms: Mechanism[];
  map: AreasTask['map'];
  /** Of the conductors within the map, as a data address. */
  picture?: string;
  /** For circles, the distance between samples. */
  pitch?: number;
  /** The layers that may have slanted sides, and the height of their stairs. */
  slanted: string[];
  stairs: number;
  nets: number;
  terminals: number;
  /** The nets with fewer than two terminals, which no break can harm. */
  idleNets: number;
  badPolygons: number;
}

export const DEFAULTS = { samples: 250_000, rank: 20 };
/** Within the largest defect. A cut is followed up each of them. */
const [USUAL_STAIRS, MOST_STAIRS] = [200, 1000];

export async function measure(stack: Stack, design: Design, options: MeasureOptions & Resources): Promise<Measurement> {
  const { largest, shape = 'square', stairs = largest / USUAL_STAIRS, move, jobs } = options;
  if (stairs < largest / MOST_STAIRS)
    throw new InputError(`--stairs must be at least 1/${MOST_STAIRS} of the largest size, ${largest} µm`);
  const stretch = typeof shape === 'string' ? { x: 1, y: 1 } : { x: shape.height, y: shape.width };
  const margin = (largest / 2) * Math.max(1, stretch.x / stretch.y);
  const { plan, second } = move
    ? withMove(stack.plan, move, design.layout.unit)
    : { plan: stack.plan, second: undefined };
  // The panels must reach as far beyond the design as the centre of a defect can lie.
  const framed: Plan = { ...plan, steps: [...plan.steps, { op: 'extent', margin }] };
  const { panelX, panelY, cluster, onProgress, signal } = options;
  const engine = { panelX, panelY, cluster, onProgress, signal, second, reuse: false };

  const budget = new Budget(options.memory, jobs ?? availableParallelism(), options.scratchDirectory);
  const prepared = prepare(framed, design, engine, budget);
  const { setting } = prepared;
  const { panels, perMicron, steps } = setting;
  const fine = (microns: number): number => Math.min(Math.max(Math.round(microns * perMicron), -FARTHEST), FARTHEST);
  const window = windowWithin(grown(setting.extent, fine(margin) + 1), options.window, fine);
  const [width, height] = [window.x1 - window.x0, window.y1 - window.y0];
  const side = Math.ceil(Math.max(width, height) / (options.squares ?? 1));
  const map = { x: window.x0, y: window.y0, side, columns: Math.ceil(width / side), rows: Math.ceil(height / side) };
  const pitch = shape === 'circle' ? Math.sqrt((width * height) / (options.samples ?? DEFAULTS.samples)) : undefined;
  const rise = 4 * Math.max(1, Math.round(fine(stairs) / 4));
  const layers = prepared.plan.outputs.map(({ parts }) => parts[0]);

  const crew = new Crew(jobs === undefined && prepared.shapes < FEWEST_FOR_THREADS / 4 ? 1 : budget.affordableThreads);
  try {
    const executor = new Executor(prepared, engine, crew, budget);
    for (const { targets } of prepared.passes) await executor.runPass(targets.filter((ref) => isJoined(steps[ref])));
    const grouping = { layers, connections: stack.connections };
    const mesh = meshOf(
      panels,
      (await executor.runRound([{ kind: 'tiles', ref: 0, grouping, rise }]))[0],
      stack.levels,
    );
    const task: AreasTask = {
      kind: 'areas',
      ref: 0,
      grouping: { layers: [] },
      mesh,
      questions: stack.questions,
      window,
      largest: fine(largest),
      stretch,
      pitch,
      map,
      most: options.rank ?? DEFAULTS.rank,
      regionSize: options.regions && fine(options.regions),
    };
    const [records] = await executor.runRound([task]);
    const nameOf = netNamer(mesh, stack.levels, design, setting);
    const microns = (length: number): number => figure(length / perMicron);
    return {
      top: design.layout.cells[design.top].name,
      perMicron,
      mechanisms: stack.questions.map(({ layer }, index) =>
        mechanismOf(layer, task, index, records, { perMicron, nameOf }),
      ),
      map: { ...map, x: microns(map.x), y: microns(map.y), side: microns(side) },
      picture: options.squares ? layoutPicture(task, stack.levels) : undefined,
      pitch: pitch && microns(pitch),
      slanted: [...new Set(stack.levels.filter((_, place) => setting.slanted[layers[place]]).map(({ name }) => name))],
      stairs: microns(rise),
      nets: mesh.netCount,
      terminals: mesh.terminalCount,
      idleNets: mesh.idleNets,
      badPolygons: prepared.badPolygons.length,
    };
  } finally {
    await crew.dismiss();
    budget.close();
  }
}

function windowWithin(all: Box, asked: Box | undefined, fine: (microns: number) => number): Box {
  if (!asked) return all;
  const [x0, y0] = [Math.max(all.x0, fine(asked.x0)), Math.max(all.y0, fine(asked.y0))];
  const [x1, y1] = [Math.min(all.x1, fine(asked.x1)), Math.min(all.y1, fine(asked.y1))];
  if (x0 >= x1 || y0 >= y1) throw new InputError('the window is empty, or lies outside the layout');
  return { x0, y0, x1, y1 };
}
