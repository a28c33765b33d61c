/** A shard is a group of neighbouring panels in one round. Its part is all that the work on them reads. */
import { relative, resolve } from 'node:path';
import { NONE } from '../../geometry/region.js';
import { grown } from '../../support/box.js';
import { Budget } from '../budget.js';
import { boxOf, type Panels, panelCount, panelsMeeting } from '../panels.js';
import type { Setting } from '../prepare.js';
import { noneTaken, type Round } from '../round.js';
import { type Shelf, shelve, takeDown } from '../shelf.js';
import { cutMesh } from './mesh-part.js';
import { cutScene, type ScenePart, sceneOf } from './scene-part.js';

/** Panel, record and flags. */
type ShelfPart = [number, Int32Array, Int32Array][];

export interface Part extends Omit<Round, 'setting' | 'shelves' | 'taken' | 'scratch'> {
  setting: Omit<Setting, 'scene'>;
  scene: ScenePart;
  /** By step, and by task. A task's own `probes` are left empty. */
  shelves: (ShelfPart | undefined)[];
  probes: (ShelfPart | undefined)[];
}

/** In fine units: more than a panel's windows add to a border as they round it. */
const ROUNDING = 32;
const NO_SHELF: Shelf = { pages: [], table: new Float64Array() };

/** Splits the panels in two across their longer side, again and again. With too few panels, some groups are empty. */
export function groupsOf(panels: Panels, order: ArrayLike<number>, count: number): Int32Array[] {
  const group = Int32Array.from(order).sort();
  if (count === 1) return [group];
  const columns = panels.xs.length - 1;
  const { x0, y0, x1, y1 } = boxOf(panels, group);
  if (x1 - x0 > y1 - y0) group.sort((a, b) => (a % columns) - (b % columns) || a - b);
  const first = count >> 1;
  const split = Math.ceil((group.length * first) / count);
  return [
    ...groupsOf(panels, group.subarray(0, split), first),
    ...groupsOf(panels, group.subarray(split), count - first),
  ];
}

/** It depends neither on what the round has spilled, nor on where the work folder, `directory`, now lies. */
export function partOf(round: Round, group: Int32Array, directory: string): Part {
  const { setting: whole, taken: _, scratch, tasks, cache, ...same } = round;
  const { scene, ...setting } = whole;
  const { panels, sources } = setting;
  const box = boxOf(panels, group);
  const borders = new Map<number, number>();
  for (const [ref, border] of group.length > 0 ? round.borders : []) {
    if (sources[ref] >= 0) borders.set(sources[ref], Math.max(borders.get(sources[ref]) ?? 0, border + ROUNDING));
  }
  const cutShelf = (shelf: Shelf, near: Iterable<number>): ShelfPart =>
    group.length > 0 ? Array.from(near, (panel) => [panel, ...takeDown(shelf, panel, scratch)]) : [];
  return {
    ...same,
    setting,
    order: group,
    scene: cutScene(scene, scratch, box, borders),
    shelves: round.shelves.map((shelf, ref) =>
      cutShelf(shelf, panelsMeeting(panels, grown(box, (round.borders.get(ref) ?? 0) + ROUNDING))),
    ),
    probes: tasks.map((task) => ('probes' in task ? cutShelf(task.probes, group) : undefined)),
    tasks: (group.length > 0 ? tasks : []).map((task) => {
      if (task.kind === 'areas') return { ...task, mesh: cutMesh(task, panels, box) };
      return 'probes' in task ? { ...task, probes: NO_SHELF } : task;
    }),
    cache: cache && { ...cache, folder: relative(directory, cache.folder) },
  };
}

export function roundOf({ setting, scene, shelves, probes, tasks, cache, ...same }: Part, directory: string): Round {
  const shelfOf = (part: ShelfPart = []): Shelf => {
    const [records, flags] = [0, 1].map(() => new Array<Int32Array>(panelCount(setting.panels)).fill(NONE));
    for (const [panel, ...values] of part) [records[panel], flags[panel]] = values;
    return shelve({ records, flags }, new Budget());
  };
  return {
    ...same,
    setting: { ...setting, scene: sceneOf(scene) },
    tasks: tasks.map((task, number) => ('probes' in task ? { ...task, probes: shelfOf(probes[number]) } : task)),
    shelves: shelves.map(shelfOf),
    cache: cache && { ...cache, folder: resolve(directory, cache.folder) },
    taken: noneTaken(),
    scratch: -1,
  };
}
