/** What `drc yield` finds. It is OUT.json as it stands, and docs/yield.md defines it. */
import { SIGNATURES } from '../report/signatures.js';
import { counted, figure, grouped } from '../report/words.js';
import { type Assessment, appliesTo, type Chances, type Curve, chanceOf } from './assess.js';
import type { Measurement, MeasureOptions } from './measure.js';
import type { Statistics } from './statistics.js';

export const SIGNATURE = SIGNATURES.yield;
export const FORMAT_VERSION = 1;

export interface YieldReport extends Assessment {
  format: string;
  version: number;
  top: string;
  inputs: { rules: string; layout: string };
  statistics: Pick<Statistics, 'file' | 'description' | 'illustrative' | 'clustering'>;
  largest: number;
  conventions: Record<string, string>;
  /** The other layout, or this one before the move. */
  against?: { name: string; total: Chances; curves: Curve[] };
  limit?: { minYield: number; passed: boolean };
  warnings: string[];
}

export function conventionsOf(
  measurement: Measurement,
  statistics: Statistics,
  options: MeasureOptions,
): Record<string, string> {
  const { largest, shape = 'square', window } = options;
  const { pitch, slanted, stairs, terminals, idleNets, nets } = measurement;
  const sizes = {
    square: 'the side of a square defect, in µm; areas are exact, in µm²',
    circle: `the diameter of a round defect, in µm; areas are in µm², estimated from points ${pitch?.toPrecision(2)} µm apart`,
  };
  return {
    size:
      typeof shape === 'string'
        ? sizes[shape]
        : `the width of a ${shape.width}:${shape.height} rectangle, in µm; areas are exact, in µm²`,
    normalisation: 'a size law has a mass of 1 over all sizes from 0, and a density counts defects of every size',
    'largest size': `${largest} µm; larger defects are left out`,
    window: window
      ? `defects centred in ${[window.x0, window.y0, window.x1, window.y1].join(', ')}`
      : 'none; a defect may be centred anywhere',
    'union or sum':
      "an area is the union over a layer's sites; ranked pairs and sites share it out; layers and faults are summed",
    yield:
      statistics.clustering === undefined
        ? 'Poisson'
        : `negative binomial with a clustering of ${statistics.clustering}, for each layer and fault`,
    ...(measurement.mechanisms.some(({ fault }) => fault === 'break') && {
      breaks: `between ${counted(terminals, 'terminal')}; nets with fewer than two cannot break: ${grouped(idleNets)} of ${grouped(nets)}`,
    }),
    ...(slanted.length > 0 && {
      'slanted sides': `taken as stairs on ${slanted.join(', ')}; a square's size is then right to within ${stairs} µm`,
    }),
  };
}

export function warningsOf({ curves }: Assessment, measurement: Measurement, statistics: Statistics): string[] {
  const { file, defects, sizes } = statistics;
  const warnings: string[] = [];
  const bare = curves.filter(({ perCm2 }) => perCm2 === undefined).map(({ layer, fault }) => `${layer} ${fault}`);
  if (bare.length > 0)
    warnings.push(`${file} gives no density for these, so the yield leaves them out: ${bare.join(', ')}`);
  for (const entry of defects) {
    if (entry.layer === '*' || curves.some((curve) => appliesTo(entry, curve))) continue;
    warnings.push(`${file}: the density for ${entry.fault} on ${entry.layer} applies to nothing that was analysed`);
  }
  for (const law of [sizes, ...defects.map((entry) => entry.sizes)]) {
    const sum = law?.law === 'table' ? law.table.reduce((all, { share }) => all + share, 0) : 1;
    if (Math.abs(sum - 1) > 1e-6)
      warnings.push(`${file}: the shares of a table add up to ${figure(sum)}, and are used as they are`);
  }
  const beyond = Math.max(...curves.map((curve) => curve.beyond ?? 0));
  if (beyond > 0.01) warnings.push(`${percent(beyond, 1)} of the defects are too large to be counted: raise --largest`);
  if (measurement.nets > measurement.idleNets || !curves.some(({ fault }) => fault === 'break')) return warnings;
  return [
    ...warnings,
    'no net has two terminals, so none can break, and opens count instead: name terminals with --terminals',
  ];
}

export function percent(share: number, digits: number): string {
  return `${(100 * share).toFixed(digits)}%`;
}

/** With enough digits to show three of the loss. */
export function yieldText(chances: Chances): string {
  const chance = chanceOf(chances);
  return chance === 1 ? '100%' : percent(chance, Math.min(13, Math.max(1, Math.ceil(-Math.log10(1 - chance)))));
}

export function rounded(value: number): string {
  return value !== 0 && Math.abs(value) < 1e-3 ? value.toExponential(2) : String(Number(value.toPrecision(4)));
}
