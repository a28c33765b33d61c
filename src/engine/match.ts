/** The step that finds patterns. A match depends only on its window, so the step is local. */
import { lasting } from '../geometry/arena.js';
import { fill } from '../geometry/boolean.js';
import { eachOccurrence, Field } from '../geometry/match/search.js';
import { type Template, templateOf } from '../geometry/match/template.js';
import { type Region, Soup, toEven } from '../geometry/region.js';
import type { MatchStep, Ref } from '../rules/plan.js';
import type { Panel, View } from './panel.js';

const SPECK = 2;

const templates = new WeakMap<MatchStep, Template[]>();
const fields = new WeakMap<View, Field>();

export function matchRegion(step: MatchStep, ref: Ref, panel: Panel, border: number): Region {
  const onGrid = (microns: number): number => toEven(panel.fine(microns));
  const wanted =
    templates.get(step) ??
    lasting(() =>
      step.patterns.flatMap((pattern) => pattern.orientations.map((each) => templateOf(pattern, each, onGrid))),
    );
  templates.set(step, wanted);
  const layers = step.operands.map((operand) => {
    const view = panel.view(operand, border);
    const field = fields.get(view) ?? new Field(view.region, view.outline);
    fields.set(view, field);
    return field;
  });

  const found = new Soup();
  for (const template of wanted) {
    const [width, height] = step.specks ? [SPECK, SPECK] : [template.width, template.height];
    eachOccurrence(template, layers, panel.windowOf(ref), (x, y) => found.addBox(x, y, x + width, y + height));
  }
  return fill(found);
}
