/** Reads a layout for an analysis. */
import type { Layout } from '../layout/model.js';
import { readLayout, refuseIdleLambda } from '../layout/read.js';
import { namesLayer } from '../rules/bind.js';
import type { LayerSpec } from '../rules/plan.js';
import type { Recipe } from './recipe.js';

/** Only these layers are kept. */
export function readLayers(path: string, specs: LayerSpec[], lambda?: number): Layout {
  const layout = readLayout(path, { keep: (id) => specs.some((spec) => namesLayer(spec, id)), lambda });
  refuseIdleLambda(lambda, [layout]);
  return layout;
}

export function layersOf({ plan, labels }: Recipe): LayerSpec[] {
  return [...plan.inputs.flatMap(({ layers }) => layers), ...labels.flatMap(({ texts }) => texts)];
}
