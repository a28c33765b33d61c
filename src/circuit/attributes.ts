/** Figures of a design that bear on its yield. Lengths are in micrometres and areas in square micrometres. */

import { groupedBy } from '../report/report.js';
import type { Box } from '../support/box.js';
import { type AntennaStep, antennaSteps } from './antenna.js';
import { byText, rounded } from './circuit.js';
import type { Extraction } from './extract.js';
import { NO_NET } from './nets.js';

export interface Attributes {
  die: Box & { area: number };
  transistors: { count: number; gateArea: number; sizes: TransistorSize[] };
  wires: WireAttributes[];
  vias: { layer: string; count: number }[];
  antenna: AntennaStep[];
  /** By level of the stack, each net's length of wire or number of vias. */
  byNet: { layer: string; kind: 'wire' | 'via'; amounts: Float64Array }[];
}

interface TransistorSize {
  model: string;
  width: number;
  length: number;
  count: number;
}

interface WireAttributes {
  layer: string;
  polygons: number;
  area: number;
  length: number;
  /** These two need the deck's WIDTH and SPACE. */
  minimumWidthArea?: number;
  minimumSpaceArea?: number;
}

/**
 * The longer side of the rectangle with this area and perimeter. For a wire of one width that is the length of its
 * centre line, however it bends. A shape that is more compact than a square counts as a square.
 */
function wireLength(area: number, perimeter: number): number {
  return (perimeter + Math.sqrt(Math.max(0, perimeter ** 2 - 16 * area))) / 4;
}

export function attributesOf(extraction: Extraction): Attributes {
  const { circuit, recipe, graph, netOf, sites, extent, scale } = extraction;
  const levels = recipe.stack.map((level) => ({
    ...level,
    name: recipe.names[level.layer],
    polygons: 0,
    area: 0,
    total: 0,
    amounts: new Float64Array(circuit.nets.length),
  }));
  const levelOf = recipe.names.map((_, place) => levels.find(({ layer }) => layer === place));
  graph.layer.forEach((place, polygon) => {
    const level = levelOf[place];
    if (!level) return;
    // Whole numbers add up alike in any order.
    const amount = level.kind === 'via' ? 1 : rounded(wireLength(graph.area[polygon], graph.perimeter[polygon]), 0);
    level.polygons++;
    level.area += graph.area[polygon];
    level.total += amount;
    if (netOf[polygon] !== NO_NET) level.amounts[netOf[polygon]] += amount;
  });

  const gauge = (number?: number): number | undefined =>
    number === undefined ? undefined : scale.area(graph.totals[number]);
  const transistors = circuit.devices.filter(({ gate }) => gate !== undefined);
  const sizes = [...groupedBy(transistors, ({ model, width, length }) => `${model} ${width} ${length}`).values()];
  const [x0, y0, x1, y1] = [extent.x0, extent.y0, extent.x1, extent.y1].map((at) => scale.length(at));
  return {
    die: { x0, y0, x1, y1, area: scale.area((extent.x1 - extent.x0) * (extent.y1 - extent.y0)) },
    transistors: {
      count: transistors.length,
      gateArea: scale.area(sites.reduce((sum, { body, gate }) => sum + (gate === undefined ? 0 : graph.area[body]), 0)),
      sizes: sizes
        .map((same) => ({ model: same[0].model, width: same[0].width, length: same[0].length, count: same.length }))
        .sort((a, b) => byText(a.model, b.model) || a.length - b.length || a.width - b.width),
    },
    wires: levels
      .filter(({ kind }) => kind === 'wire')
      .map(({ name, polygons, area, total, narrow, tight }) => ({
        layer: name,
        polygons,
        area: scale.area(area),
        length: scale.length(total),
        minimumWidthArea: gauge(narrow),
        minimumSpaceArea: gauge(tight),
      })),
    vias: levels.filter(({ kind }) => kind === 'via').map(({ name, polygons }) => ({ layer: name, count: polygons })),
    antenna: antennaSteps(extraction),
    byNet: levels.map(({ name, kind, amounts }) => ({
      layer: name,
      kind,
      amounts: kind === 'via' ? amounts : amounts.map((length) => scale.length(length)),
    })),
  };
}
