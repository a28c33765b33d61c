/** From a deck and a design to a circuit. */
import type { PolygonGraph } from '../engine/jobs/graph.js';
import type { Design } from '../engine/result.js';
import { missingCells } from '../report/layer-use.js';
import { groupedBy } from '../report/report.js';
import { printable } from '../report/words.js';
import type { Deck } from '../rules/deck.js';
import type { PlanOptions } from '../rules/plan-of.js';
import type { Box } from '../support/box.js';
import { type Circuit, Scale, type Warning } from './circuit.js';
import { devicesOf, type Site } from './devices.js';
import { labelsOf, nameNets, type PlacedLabel, placed } from './labels.js';
import { wiringOf } from './nets.js';
import { type Recipe, recipeOf } from './recipe.js';
import { type EngineOptions, trace } from './trace.js';

export interface CircuitOptions extends EngineOptions, Pick<PlanOptions, 'layers'> {
  /** Takes the nets that share a label for one, as they will be once the cell is wired up. */
  joinLabels?: boolean;
  /** False saves the work of measuring the areas at the least width and space. */
  gauges?: boolean;
  /** In place of the one that the deck gives. */
  recipe?: Recipe;
}

/** A circuit, and the polygons that it was found in. */
export interface Extraction {
  circuit: Circuit;
  recipe: Recipe;
  graph: PolygonGraph;
  /** By polygon. */
  netOf: Int32Array;
  /** By device. */
  sites: Site[];
  labels: PlacedLabel[];
  /** In fine units. */
  extent: Box;
  /** Fine units per micrometre, and per layout unit. */
  perMicron: number;
  perUnit: number;
  scale: Scale;
}

export async function extractCircuit(deck: Deck, design: Design, options: CircuitOptions = {}): Promise<Extraction> {
  const recipe = options.recipe ?? recipeOf(deck, { layers: options.layers, gauges: options.gauges ?? true });
  const written = labelsOf(recipe, design);
  const spots = written.flatMap((label) => label.spots);
  const { graph, polygonAt, perMicron, extent, badPolygons } = await trace(recipe, design, spots, options);
  const scale = new Scale(perMicron);

  const labels = placed(written, polygonAt);
  const joinable = options.joinLabels ? labels.filter(({ polygon }) => polygon >= 0) : [];
  const tied = [...groupedBy(joinable, ({ text }) => text).values()].map((same) => same.map(({ polygon }) => polygon));
  const { netOf, anchors } = wiringOf(graph, recipe, tied);
  const { names, texts, warnings } = nameNets(labels, netOf, anchors.length);
  const found = devicesOf(graph, recipe, netOf, scale);

  const faults = [
    ...missingCells([design]),
    ...badPolygons.map(
      ({ cell, layer, reason }) => `a bad polygon on ${layer} in ${cell} is taken as filled: ${reason}`,
    ),
  ].map((message): Warning => ({ kind: 'layout', message: printable(message) }));
  const circuit = {
    top: design.layout.cells[design.top].name,
    deck: deck.name,
    nets: anchors.map((polygon, net) => ({
      name: names[net],
      labels: texts[net],
      layer: recipe.names[graph.layer[polygon]],
      x: scale.length(graph.x[polygon]),
      y: scale.length(graph.y[polygon]),
    })),
    devices: found.devices,
    warnings: [...faults, ...warnings, ...found.warnings],
  };
  const perUnit = Math.round(design.layout.unit * perMicron);
  return { circuit, recipe, graph, netOf, sites: found.sites, labels, extent, perMicron, perUnit, scale };
}
