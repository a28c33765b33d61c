/** From areas and their factors to a ranked list. No geometry is done here. */
import { byText } from '../circuit/circuit.js';
import { yieldOf } from '../yield/laws.js';
import type { Measurement } from './areas/measure.js';
import type { Mechanism } from './areas/scheme.js';
import { FAULT_KINDS, type FaultKind } from './choices.js';
import type { CellFaults, Fault } from './model.js';
import { circuitOf, classOf, namerOf } from './naming.js';
import type { Weighting } from './weights.js';

export interface Thresholds {
  /** Lists no fault with less than this share of the weight. */
  threshold?: number;
  /** Lists no more faults than this. */
  most?: number;
  /** Lists only these. */
  kinds?: FaultKind[];
}

export interface RankedFault extends Fault {
  share: number;
  by: Record<string, number>;
  /** In square micrometres, if they were asked for. */
  areas?: { mechanism: string; size: number; area: number }[];
}

export interface Ranking extends CellFaults {
  /** Unless the weights are relative: the chance of no fault, and the copies that are made for each faulty one. */
  yield?: number;
  grade?: number;
  /** These cover the faults that are not listed, too. */
  kinds: { kind: FaultKind; count: number; weight: number; share: number }[];
  /** The share of faults that join more than two nodes. */
  multiNet: number;
  mechanisms: { name: string; weight: number; share: number; sizes: { size: number; area: number; share: number }[] }[];
  faults: RankedFault[];
}

/** Sums depend on their order in the last digits, and the order on the panels. */
export function tidied(value: number): number {
  return Number(value.toPrecision(7));
}

export function countOf({ effects }: Measurement): number {
  return effects.starts.length - 1;
}

/** `numbers` gives each listed fault's number in the measurement. */
export function rank(
  measurement: Measurement,
  mechanisms: Mechanism[],
  { sizes, factors, relative }: Weighting,
  { threshold = 0, most = Infinity, kinds, withAreas }: Thresholds & { withAreas?: boolean },
): { ranking: Ranking; numbers: number[] } {
  const weights = new Float64Array(countOf(measurement));
  const totals = measurement.areas.map((own, mechanism) =>
    own.map(({ faults, areas }, size) => {
      let sum = 0;
      for (let i = 0; i < faults.length; i++) {
        weights[faults[i]] += areas[i] * factors[mechanism][size];
        sum += areas[i];
      }
      return { area: sum, weight: sum * factors[mechanism][size] };
    }),
  );
  const sumOf = (items: { weight: number }[]): number => items.reduce((sum, { weight }) => sum + weight, 0);
  const total = sumOf(totals.flat());
  const shareOf = (weight: number): number => tidied(weight / total || 0);

  const byKind = FAULT_KINDS.map((kind) => ({ kind, count: 0, weight: 0 }));
  let multiNet = 0;
  weights.forEach((weight, fault) => {
    if (weight === 0) return;
    const { kind, joined } = classOf(measurement.effects, fault);
    byKind[FAULT_KINDS.indexOf(kind)].count++;
    byKind[FAULT_KINDS.indexOf(kind)].weight += weight;
    if (joined > 2) multiNet += weight;
    if (weight < threshold * total || kinds?.includes(kind) === false) weights[fault] = 0;
  });

  const listed = likeliest(measurement, weights, most);
  const faults = listed.map(({ fault }) => fault);
  const places = new Int32Array(weights.length).fill(-1);
  listed.forEach(({ number, fault }, place) => {
    places[number] = place;
    fault.share = shareOf(weights[number]);
    if (withAreas) fault.areas = [];
  });
  measurement.areas.forEach((own, mechanism) => {
    const { name } = mechanisms[mechanism];
    const sums = new Float64Array(faults.length);
    own.forEach(({ faults: numbers, areas }, size) => {
      for (let i = 0; i < numbers.length; i++) {
        if (places[numbers[i]] < 0) continue;
        sums[places[numbers[i]]] += areas[i] * factors[mechanism][size];
        if (withAreas)
          faults[places[numbers[i]]].areas?.push({
            mechanism: name,
            size: sizes[mechanism][size],
            area: tidied(areas[i]),
          });
      }
    });
    for (let i = 0; i < sums.length; i++) if (sums[i] > 0) faults[i].by[name] = tidied(sums[i]);
  });

  const count = byKind.reduce((sum, each) => sum + each.count, 0);
  const kept = listed.reduce((sum, { number }) => sum + weights[number], 0);
  const ranking = {
    top: measurement.circuit.top,
    total: { count, weight: tidied(total) },
    dropped: { count: count - faults.length, weight: count > faults.length ? tidied(Math.max(0, total - kept)) : 0 },
    ...(!relative && chancesOf(total)),
    kinds: byKind.flatMap((each) =>
      each.count > 0 ? { ...each, weight: tidied(each.weight), share: shareOf(each.weight) } : [],
    ),
    multiNet: shareOf(multiNet),
    mechanisms: totals.map((own, i) => ({
      name: mechanisms[i].name,
      weight: tidied(sumOf(own)),
      share: shareOf(sumOf(own)),
      sizes: own.map(({ area, weight }, size) => ({
        size: sizes[i][size],
        area: tidied(area),
        share: shareOf(weight),
      })),
    })),
    circuit: circuitOf(measurement.circuit),
    faults,
  };
  return { ranking, numbers: listed.map(({ number }) => number) };
}

export function chancesOf(weight: number): Pick<Ranking, 'yield' | 'grade'> {
  return {
    yield: Number(yieldOf(weight).toPrecision(12)),
    ...(weight > 0 && { grade: tidied(-1 / Math.expm1(-weight)) }),
  };
}

/** Only those that may be listed are named. Equal weights go by id. */
function likeliest(
  measurement: Measurement,
  weights: Float64Array,
  most: number,
): { number: number; fault: RankedFault }[] {
  const least = most < weights.length ? weights.toSorted()[weights.length - most] : 0;
  const nameOf = namerOf(measurement);
  const listed: { number: number; fault: RankedFault }[] = [];
  weights.forEach((weight, number) => {
    if (weight === 0 || weight < least) return;
    const { id, kind, nets, joins, breaks, devices, tags } = nameOf(number);
    listed.push({
      number,
      fault: { id, kind, nets, weight: tidied(weight), share: 0, by: {}, joins, breaks, devices, tags },
    });
  });
  return listed.sort((a, b) => b.fault.weight - a.fault.weight || byText(a.fault.id, b.fault.id)).slice(0, most);
}
