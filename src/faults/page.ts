/** The critical regions of faults, in the viewer. Each fault stands where a run has a rule. */
import type { Design } from '../engine/result.js';
import { fill } from '../geometry/boolean.js';
import { polygonCount, polygonsOf, ringsOf } from '../geometry/polygons.js';
import { Soup } from '../geometry/region.js';
import { bottomUp } from '../layout/hierarchy.js';
import { layerLabel } from '../layout/layer-map.js';
import { artworkOf } from '../report/viewer/artwork-of.js';
import type { Contents, Marker } from '../report/viewer/contents.js';
import { MEGABYTE, pageOf } from '../report/viewer/html.js';
import { counted, figure, grouped } from '../report/words.js';
import { layersNamed } from '../rules/bind.js';
import { ancestry, type Deck } from '../rules/deck.js';
import { dividedBox, isNoBox } from '../support/box.js';
import type { Analysis } from './areas/measure.js';
import type { Scheme } from './areas/scheme.js';
import type { FaultReport } from './formats.js';
import { wordsOf } from './naming.js';
import type { RankedFault } from './ranking.js';
import { percent } from './summary.js';
import type { Weighting } from './weights.js';

/** The grid that regions are merged on. Its points are even, as a region's vertices must be. */
const PER_MICRON = 20_000;
const MOST_BYTES = 20 * MEGABYTE;

interface Region {
  mechanism: string;
  size: number;
  /** The rings of each polygon, in micrometres. */
  polygons: number[][][];
}

/**
 * By fault: for each mechanism, the likeliest first, the regions at the size that adds most to its weight.
 * The faults must have their areas.
 */
export function regionsOf(
  analysis: Analysis,
  { mechanisms }: Scheme,
  { sizes, factors }: Weighting,
  faults: RankedFault[],
  numbers: number[],
): Region[][] {
  const regions = faults.map((): Region[] => []);
  mechanisms.forEach(({ name }, mechanism) => {
    const weightOf = ({ size, area }: { size: number; area: number }): number =>
      area * factors[mechanism][sizes[mechanism].indexOf(size)];
    const chosen = faults.map(
      ({ areas = [] }) =>
        areas.filter((each) => each.mechanism === name).sort((a, b) => weightOf(b) - weightOf(a))[0]?.size,
    );
    if (chosen.every((size) => size === undefined)) return;
    const find = analysis.regionsOf(mechanism);
    for (const size of new Set(chosen.filter((each) => each !== undefined))) {
      const own = [...faults.keys()].filter((i) => chosen[i] === size);
      const soups = new Map(own.map((i) => [numbers[i], new Soup()]));
      const even = (at: number): number => 2 * Math.round((at * PER_MICRON) / 2);
      find(size, (fault, x0, y0, x1, y1) => {
        if (even(x0) < even(x1) && even(y0) < even(y1))
          soups.get(fault)?.addBox(even(x0), even(y0), even(x1), even(y1));
      });
      for (const i of own) {
        const found = polygonsOf(fill(soups.get(numbers[i]) as Soup));
        const polygons = Array.from({ length: polygonCount(found) }, (_, polygon) =>
          ringsOf(found, polygon).map((ring) => Array.from(ring, (at) => at / PER_MICRON)),
        );
        regions[i].push({ mechanism: name, size, polygons });
      }
    }
  });
  return regions.map((own, i) => own.sort((a, b) => faults[i].by[b.mechanism] - faults[i].by[a.mechanism]));
}

/** Holes run the other way round, and so count against the outline. */
function areaOf(rings: number[][]): number {
  let area = 0;
  for (const ring of rings)
    for (let i = 0; i < ring.length; i += 2) area += (ring[i] - ring[0]) * (ring[(i + 3) % ring.length] - ring[i + 1]);
  return Number(area.toPrecision(9));
}

export function faultPage(
  deck: Deck,
  design: Design,
  layout: string,
  report: FaultReport,
  faults: RankedFault[],
  regions: Region[][],
): string {
  const layers = deck.inputs.flatMap(({ name, layers }) =>
    layersNamed(layers, design.layout, false).map((index) => ({ name, index })),
  );
  const cells = bottomUp(design.layout, design.top).map((cell) => design.layout.cells[cell]);
  const isDrawn = (index: number): boolean => cells.some(({ shapes }) => shapes.has(index));
  const drawn = layers.filter(
    ({ index }, i) => isDrawn(index) && layers.findIndex((each) => each.index === index) === i,
  );
  const artwork = artworkOf(
    design,
    drawn.map(({ index }) => index),
  );
  const layersOf = (mechanisms: string[]): number[] => {
    const rules = deck.defects?.filter(({ kind, layer }) => mechanisms.includes(`${kind} ${layer}`)) ?? [];
    const steps = [
      ...ancestry(
        deck.steps,
        rules.flatMap(({ on, under }) => [on, under ?? on]),
      ),
    ].map((ref) => deck.steps[ref]);
    const used = layersNamed(
      steps.flatMap((step) => (step.op === 'input' ? step.layers : [])),
      design.layout,
      false,
    );
    return [...drawn.keys()].filter((i) => used.includes(drawn[i].index));
  };

  const byFault = regions.map((own, rule) =>
    own
      .flatMap(({ mechanism, size, polygons }) =>
        polygons.map((polygon) => ({ polygon, cell: size > 0 ? `${mechanism}, ${figure(size)} µm` : mechanism })),
      )
      .map((each, i): Marker => ({ ...each, rule, number: i + 1, measured: areaOf(each.polygon) })),
  );
  const markers = byFault.flat();
  const box = artwork.cells.at(-1)?.box;
  const left = report.total.count - faults.length;
  const contents: Contents = {
    top: report.top,
    deck: report.deck,
    layout,
    extent: box && !isNoBox(box) ? dividedBox(box, 1 / design.layout.unit) : undefined,
    heading: `Critical regions of ${counted(faults.length, 'fault')}`,
    violations: markers.length,
    waived: 0,
    passed: true,
    complete: true,
    notChecked: [],
    caveats: [],
    leftOut: left > 0 ? [`${grouped(left)} more faults are not on this page; --show chooses others.`] : [],
    rules: faults.map((fault, i) => ({
      name: fault.id,
      description: wordsOf(fault),
      rank: { kind: fault.kind, share: percent(fault.share) },
      text: Object.entries(fault.by)
        .sort(([, a], [, b]) => b - a)
        .map(([name, weight]) => `${percent(weight / fault.weight).padStart(7)}  ${name}`)
        .join('\n'),
      count: byFault[i].length,
      notes: ['A defect of that size causes this fault if its centre lies in the region.'],
      layers: layersOf(Object.keys(fault.by)),
    })),
    layers: drawn.map(({ name, index }) => ({ name, number: layerLabel(design.layout.layers[index]) })),
    faults: {},
    markers,
  };
  return pageOf(contents, artwork, markers.length, MOST_BYTES).html;
}
