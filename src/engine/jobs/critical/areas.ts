/** The second round of critical area: each panel finds the sites near it, and measures their union within itself. */
import { fill } from '../../../geometry/boolean.js';
import { type Growth, growthOf, meetingBoxes, neighboursOf, type Stretch } from '../../../geometry/envelope.js';
import { rectanglesOf } from '../../../geometry/rectangles.js';
import { NONE, Soup } from '../../../geometry/region.js';
import { roundGrowthOf } from '../../../geometry/round-growth.js';
import { overlaps, sharedLength } from '../../../geometry/tiles.js';
import type { Ref } from '../../../rules/plan.js';
import { type Box, moved } from '../../../support/box.js';
import type { Panel } from '../../panel.js';
import { type Panels, panelsMeeting } from '../../panels.js';
import { type PanelRecord, pack } from '../../record.js';
import type { Grouping } from '../nets.js';
import { Breaks } from './breaks.js';
import { PATCH, PATCH_NET } from './contacts.js';
import { Cutter } from './cutter.js';
import { type Mesh, tilesMeeting } from './mesh.js';
import { Sites } from './sites.js';
import { type Ranking, summarise } from './summary.js';

export type Fault = 'short' | 'open' | 'break' | 'via' | 'pinhole';

/** A pinhole has two layers, and a kind of via may be spread over several. */
export interface Question {
  fault: Fault;
  layers: number[];
}

/** Lengths are on the fine grid. */
export interface AreasTask extends Ranking {
  kind: 'areas';
  ref: Ref;
  /** It has no layers: the mesh stands in for them. */
  grouping: Grouping;
  mesh: Mesh;
  questions: Question[];
  window: Box;
  /** The width of the largest defect. */
  largest: number;
  /** The width of the defect whose critical region is wanted. */
  regionSize?: number;
}

/** Each question has these sections. */
export const [CHANGES, PAIRS, SITES, HEAT, REGION, SECTIONS] = [0, 1, 2, 3, 4, 5];

export function measureAreas(task: AreasTask, panel: Panel): PanelRecord {
  const { max, min } = Math;
  const [core, { window }] = [moved(panel.core, panel.originX, panel.originY), task];
  const box = {
    x0: max(core.x0, window.x0),
    y0: max(core.y0, window.y0),
    x1: min(core.x1, window.x1),
    y1: min(core.y1, window.y1),
  };
  if (box.x0 >= box.x1 || box.y0 >= box.y1) return NONE;
  const survey = new Survey(task, panel.setting.panels, box);
  return pack(
    task.questions.flatMap((question) => {
      const { sites, changes, weights } = survey.answer(question);
      const region = task.regionSize === undefined ? NONE : regionAt(sites, task.regionSize, task.stretch, box);
      return [changes, ...summarise(sites, weights, box, task), region];
    }),
  );
}

type Answer = Growth & { sites: Sites };

class Survey {
  private readonly limits: number[];
  /** In stretched units. */
  private readonly radius: number;
  /** All that a defect can touch. */
  private readonly reach: Box;
  private cuts?: { layer: number; opens: Sites; breaks: Breaks };

  constructor(
    private readonly task: AreasTask,
    private readonly panels: Panels,
    private readonly box: Box,
  ) {
    const { largest, stretch } = task;
    this.limits = [largest, (largest * stretch.x) / stretch.y];
    this.radius = (largest * stretch.x) / 2;
    const [x, y] = this.limits.map((limit) => Math.ceil(limit / 2));
    this.reach = { x0: box.x0 - x, y0: box.y0 - y, x1: box.x1 + x, y1: box.y1 + y };
  }

  answer({ fault, layers }: Question): Answer {
    const [layer] = layers;
    if (fault === 'short') return this.shorts(layer);
    if (fault === 'pinhole') return this.pinholes(layer, layers[1]);
    if (fault === 'open') return this.grown(this.cutsOn(layer).opens);
    if (fault === 'break') return this.grown(this.cutsOn(layer).breaks.finish());
    const sites = new Sites(this.limits);
    const { patches } = this.task.mesh;
    for (const each of layers) {
      this.eachPatch(each, (at) =>
        sites.add(patches[at + 2], patches[at + 3], patches[at], patches[at + 1], patches[at + PATCH_NET]),
      );
    }
    return this.grown(sites);
  }

  private grown(sites: Sites): Answer {
    const { box, radius } = this;
    const { pitch, stretch } = this.task;
    const boxes = sites.boxes.view();
    return {
      sites,
      ...(pitch ? roundGrowthOf(boxes, { window: box, pitch }, radius) : growthOf(boxes, box, stretch, radius)),
    };
  }

  private tilesOn(layer: number): { boxes: Int32Array; nets: Int32Array } {
    const { mesh } = this.task;
    const chosen = tilesMeeting(mesh, this.panels, layer, this.reach);
    const boxes = new Int32Array(4 * chosen.length);
    for (let i = 0; i < boxes.length; i++) boxes[i] = mesh.tiles[4 * chosen[i >> 2] + (i & 3)];
    return { boxes, nets: chosen.map((tile) => mesh.nets[tile]) };
  }

  private shorts(layer: number): Answer {
    const { pitch, stretch } = this.task;
    const { boxes, nets } = this.tilesOn(layer);
    const round = pitch ? roundGrowthOf(boxes, { window: this.box, pitch }, this.radius, nets) : undefined;
    const pairs = round?.pairs ?? neighboursOf(boxes, nets, this.reach, stretch, this.radius);
    const sites = new Sites(this.limits, round === undefined);
    for (let n = 0; n < pairs.length; n += 2) {
      sites.addBoth(boxes, 4 * pairs[n], boxes, 4 * pairs[n + 1], nets[pairs[n]], nets[pairs[n + 1]]);
    }
    return round ? { sites, ...round } : this.grown(sites);
  }

  /** A pinhole has no size to speak of, so a site weighs as much as its overlap. */
  private pinholes(lower: number, upper: number): Answer {
    const [a, b] = [this.tilesOn(lower), this.tilesOn(upper)];
    const pairs = meetingBoxes(a.boxes, b.boxes);
    const sites = new Sites(this.limits);
    for (let n = 0; n < pairs.length; n += 2) {
      const [i, k] = [pairs[n], pairs[n + 1]];
      if (overlaps(a.boxes, i, b.boxes, k) && a.nets[i] !== b.nets[k])
        sites.addBoth(a.boxes, 4 * i, b.boxes, 4 * k, a.nets[i], b.nets[k]);
    }
    const { changes, weights } = this.grown(sites);
    const { stretch, pitch } = this.task;
    const window = Int32Array.of(this.box.x0, this.box.y0, this.box.x1, this.box.y1);
    const inside = (site: number, axis: number): number =>
      Math.max(0, sharedLength(sites.boxes.data, site, window, 0, axis));
    const areas = weights.map((_, site) => inside(site, 0) * inside(site, 1) * stretch.x * stretch.y);
    const overlap = pitch ? 0 : areas.reduce((sum, area) => sum + area, 0);
    return { sites, changes: Float64Array.from([0, overlap, 0, 0, ...changes]), weights: areas };
  }

  private cutsOn(layer: number): { opens: Sites; breaks: Breaks } {
    if (this.cuts?.layer === layer) return this.cuts;
    const { mesh } = this.task;
    const { patches } = mesh;
    const [opens, breaks] = [new Sites(this.limits), new Breaks(new Sites(this.limits))];
    new Cutter(mesh, opens, breaks).cut(tilesMeeting(mesh, this.panels, layer, this.reach));
    this.eachPatch(layer, (at) =>
      breaks.add(
        patches[at + 2],
        patches[at + 3],
        patches[at],
        patches[at + 1],
        patches,
        at + 4,
        patches[at + PATCH_NET],
      ),
    );
    this.cuts = { layer, opens, breaks };
    return this.cuts;
  }

  private eachPatch(layer: number, visit: (at: number) => void): void {
    const { patches, firstPatches, layerCount } = this.task.mesh;
    const { x0, y0, x1, y1 } = this.reach;
    for (const panel of panelsMeeting(this.panels, this.reach)) {
      const slot = panel * layerCount + layer;
      for (let at = PATCH * firstPatches[slot]; at < PATCH * firstPatches[slot + 1]; at += PATCH) {
        if (patches[at] >= x0 && patches[at + 1] >= y0 && patches[at + 2] <= x1 && patches[at + 3] <= y1) visit(at);
      }
    }
  }
}

/** As boxes. */
function regionAt(sites: Sites, size: number, stretch: Stretch, box: Box): Int32Array {
  const [x, y] = [size / 2, (size * stretch.x) / stretch.y / 2].map(Math.round);
  const boxes = sites.boxes.view();
  const soup = new Soup();
  const { max, min } = Math;
  for (let i = 0; i < boxes.length; i += 4) {
    soup.addBox(
      max(boxes[i] - x, box.x0),
      max(boxes[i + 1] - y, box.y0),
      min(boxes[i + 2] + x, box.x1),
      min(boxes[i + 3] + y, box.y1),
    );
  }
  return rectanglesOf(fill(soup)).boxes;
}
