/** Everything that is worked out once, before the first pass: the grid, the scene, the folded plan and the panels. */
import { bottomUp, cellBoxes } from '../layout/hierarchy.js';
import type { Input, Plan, Step } from '../rules/plan.js';
import { type Pass, schedule } from '../rules/schedule.js';
import { type Box, grown, include, isNoBox, noBox } from '../support/box.js';
import { InputError } from '../support/errors.js';
import { naturalOrder } from '../support/order.js';
import type { Budget } from './budget.js';
import { folded, slantedSteps, spreadsOf, withPlainTests } from './fold.js';
import { chooseGrid, fine } from './grid.js';
import { type Axis, choosePanels, type Panels } from './panels.js';
import type { BadPolygon, CheckOptions, Design } from './result.js';
import { BadPolygons } from './scene/bad-polygons.js';
import { SceneBuilder } from './scene/build.js';
import { anchorsOf, weightProfiles } from './scene/profile.js';
import type { Scene } from './scene/scene.js';
import { isSource, layersNamed, type Source } from './scene/sources.js';
import { type CellLoad, NO_CELL, SceneTables } from './scene/tables.js';

/** What a thread needs to work on any panel. It is plain data. */
export interface Setting {
  steps: Step[];
  /** By step: its number as a source in the scene, or -1. */
  sources: number[];
  slanted: boolean[];
  perMicron: number;
  /** Whether a cell is placed at an odd angle or size, so that its vertices were rounded. */
  rounded: boolean;
  /** The box round the whole design. */
  extent: Box;
  scene: Scene;
  panels: Panels;
}

export interface Prepared {
  setting: Setting;
  plan: Plan;
  passes: Pass[];
  badPolygons: BadPolygon[];
  shapes: number;
}

/** Sides per panel, over all layers. Heavy panels waste least on borders; many share out and repeat best. */
const HEAVIEST_PANEL = 60_000;
export const LIGHTEST_PANEL = 25_000;
const WANTED_PANELS = 80;
/** ICED's default, which PANEL_VERTICES scales ours by. */
const DEFAULT_VERTICES = 5000;
const BINS = 4096;
const MOST_SHAPES = 1e11;

export function prepare(written: Plan, design: Design, options: CheckOptions, budget: Budget): Prepared {
  budget.insist('the layout');
  const plain = withPlainTests(written);
  const designs = (options.second ? [design, options.second] : [design]).map((each, index) => ({
    ...each,
    second: index === 1,
    boxes: cellBoxes(each.layout),
  }));

  const spread = Math.max(0, ...spreadsOf(plain.steps));
  const reach = Math.max(0, ...schedule(plain, () => true).flatMap(({ borders }) => [...borders.values()]));
  const farthest = designs.map(({ layout, boxes, top }) => {
    const { x0, y0, x1, y1 } = boxes[top];
    return Math.max(0, -x0, -y0, x1, y1) * layout.unit;
  });
  const perMicron = chooseGrid(
    designs.map(({ layout }) => layout.unit),
    1.01 * (Math.max(...farthest) + spread + reach),
  );

  const sources: Source[] = plain.steps.filter(isSource);
  const tables = new SceneTables(budget);
  const bad = new BadPolygons();
  const roots: number[] = [];
  let extent = noBox();
  for (const each of designs) {
    const perUnit = Math.round(each.layout.unit * perMicron);
    bad.search(each, each.second, inputsToSearch(plain, sources));
    const root = new SceneBuilder(tables, { ...each, perUnit }, sources, bad).root();
    if (root !== NO_CELL) roots.push(root);
    const box = each.boxes[each.top];
    if (isNoBox(box)) continue;
    include(extent, box.x0 * perUnit, box.y0 * perUnit);
    include(extent, box.x1 * perUnit, box.y1 * perUnit);
  }
  if (isNoBox(extent)) extent = { x0: 0, y0: 0, x1: 0, y1: 0 };
  const shapes = roots.reduce((sum, root) => sum + tables.loads[root].shapes, 0);
  if (shapes > MOST_SHAPES) throw new InputError(`the flat layout has more than ${MOST_SHAPES} shapes, the limit`);
  if (!options.allowEmpty && (shapes === 0 || options.second)) for (const each of designs) refuseIfNoInput(plain, each);

  const numbers = new Map<Step, number>(sources.map((source, number) => [source, number]));
  const numberOf = (step: Step): number => numbers.get(step) ?? -1;
  const plan = folded(plain, {
    isEmpty: (step) => !tables.filled.has(numberOf(step)),
    isOnGrid: (step, grid) =>
      isSource(step) &&
      !tables.slanted.has(numberOf(step)) &&
      tables.pitchOf(numberOf(step)) % fine(grid, perMicron) === 0,
  });
  const slanted = slantedSteps(plan.steps, (step) => tables.slanted.has(numberOf(step)));
  const passes = schedule(plan, (ref) => slanted[ref]);
  const scene = tables.shared(roots);
  const frame = grown(extent, Math.ceil(spread * perMicron) + 64);
  const panels = panelsFor(scene, tables.loads, frame, plan, options, perMicron);
  const setting = {
    steps: plan.steps,
    sources: plan.steps.map(numberOf),
    slanted,
    perMicron,
    rounded: tables.rounded,
    extent,
    scene,
    panels,
  };
  return { setting, plan, passes, badPolygons: bad.found, shapes };
}

function inputsToSearch({ inputs, settings }: Plan, sources: Source[]): Input[] {
  const used = sources.flatMap((source) =>
    source.op === 'input' && source.texts === undefined ? [source.layers] : [],
  );
  const isUsed = ({ layers }: Input): boolean => used.some((each) => JSON.stringify(each) === JSON.stringify(layers));
  const declared = inputs.filter((input) => settings.checkUnusedInputs || isUsed(input));
  return [...declared, ...used.map((layers) => ({ name: 'input', layers }))];
}

/** A deck that finds nothing at all to check has almost certainly been given the wrong layer numbers. */
function refuseIfNoInput(plan: Plan, { layout, top, second }: Design & { second: boolean }): void {
  const specs = [...plan.inputs, ...plan.steps].flatMap((each) => ('layers' in each ? each.layers : []));
  if (!specs.some((spec) => (spec.second ?? false) === second)) return;
  const layers = layersNamed(specs, layout, second);
  if (bottomUp(layout, top).some((cell) => layers.some((layer) => layout.cells[cell].shapes.has(layer)))) return;
  const place = `cell ${layout.cells[top].name}${second ? ' of the second layout' : ''}`;
  const names = layout.layers.map(({ layer, datatype, name }) => (layer < 0 ? `"${name}"` : `${layer}/${datatype}`));
  throw new InputError(
    `no input layer of the deck has any shape in ${place}, so nothing would be checked. ` +
      `The layout's layers are: ${names.sort(naturalOrder).join(', ') || 'none'}`,
  );
}

function panelsFor(
  scene: Scene,
  loads: CellLoad[],
  frame: Box,
  { settings }: Plan,
  options: CheckOptions,
  perMicron: number,
): Panels {
  const total = scene.roots.reduce((sum, root) => sum + loads[root].weight, 0);
  const usual = Math.min(Math.max(total / WANTED_PANELS, LIGHTEST_PANEL), HEAVIEST_PANEL);
  const weight = (usual * (settings.panelVertices ?? DEFAULT_VERTICES)) / DEFAULT_VERTICES;
  // One panel needs no map of the weight.
  const profiles = weightProfiles(scene, loads, frame, total > weight ? BINS : 1);
  const anchors = anchorsOf(scene, loads);
  const axis = (index: number, from: number, to: number, largest: number | undefined): Axis => ({
    from,
    to,
    profile: profiles[index],
    anchors: anchors[index],
    largest: largest !== undefined ? largest * perMicron : settings.noPanels ? Infinity : undefined,
  });
  return choosePanels(
    axis(0, frame.x0, frame.x1, options.panelX ?? settings.panelX),
    axis(1, frame.y0, frame.y1, options.panelY ?? settings.panelY),
    weight,
  );
}
