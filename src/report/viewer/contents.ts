/** What the page is given. Lengths are in micrometres. */
import type { Box } from '../../support/box.js';
import { boxOf } from './artwork.js';

export interface Contents {
  top: string;
  deck: string;
  layout: string;
  extent?: Box;
  /** In place of the verdict, on a fault list's page. Its rules are circuit faults, and its markers their regions. */
  heading?: string;
  violations: number;
  waived: number;
  passed: boolean;
  /** The violations that a baseline lacks. */
  added?: number;
  complete: boolean;
  /** The rules that the deck says it leaves out. */
  notChecked: { id: string; reason: string }[];
  /** Why the gate is shut, or the run does not vouch for everything. */
  caveats: string[];
  /** What the run had and the page has not. */
  leftOut: string[];
  rules: Rule[];
  layers: { name: string; number: string }[];
  faults: Record<number, Fault>;
  markers: Marker[];
}

/** One mistake in one cell. It may have several markers, and the cell many copies. */
export interface Fault {
  times: number;
  /** x0, y0, x1, y1 in the cell's coordinates. */
  box: number[];
}

interface Rule {
  name: string;
  description?: string;
  text: string;
  limit?: number;
  /** Of a circuit fault, whose name is only an id: its kind, and its share of the weight. */
  rank?: { kind: string; share: string };
  count: number;
  skipped?: string;
  notes: string[];
  /** Those that it reads, by index. */
  layers: number[];
}

export interface Marker {
  rule: number;
  /** Its place among its rule's markers in OUT.json, from 1. Waived ones are counted apart. */
  number: number;
  /** A marker has one of these. */
  wire?: number[];
  polygon?: number[][];
  measured?: number;
  fault?: number;
  /** The cell that owns it, and the way down to this copy of that. */
  cell: string;
  path?: string;
  /** Not in the baseline. */
  new?: boolean;
  /** The reason, if it is waived. */
  waived?: string;
}

export function markerBox({ wire, polygon }: Marker): Box {
  return boxOf(wire ?? polygon?.[0] ?? []);
}

/** Its wire, or its rings with their first points repeated. */
export function linesOf({ wire, polygon = [] }: Marker): number[][] {
  return wire ? [wire] : polygon.map((ring) => [...ring, ring[0], ring[1]]);
}

/** How links and `--error` name a marker. */
export function nameOf({ rules }: { rules: { name: string }[] }, { rule, number, waived }: Marker): string {
  return `${rules[rule].name}:${waived === undefined ? '' : 'w'}${number}`;
}

/** A line for the waivers file. It covers the marker's fault, in every copy of the cell. */
export function waiverOf({ rules, faults, top }: Contents, marker: Marker): string {
  const word = (name: string): string => (/^[\w.$/+-]+$/.test(name) ? name : JSON.stringify(name));
  const { x0, y0, x1, y1 } = markerBox(marker);
  const cell = marker.cell === top ? '' : `cell ${word(marker.cell)} `;
  const place = marker.fault === undefined ? `marker ${[x0, y0, x1, y1]}` : `${cell}region ${faults[marker.fault].box}`;
  return `${word(rules[marker.rule].name)} ${place} "why this is safe"`;
}

/** The markers of each fault, the new and then the worst first. One that has no fault stands alone. */
export function byFault(markers: Marker[]): Marker[][] {
  const groups = new Map<number | Marker, Marker[]>();
  for (const marker of markers) {
    const group = groups.get(marker.fault ?? marker) ?? [];
    groups.set(marker.fault ?? marker, group);
    group.push(marker);
  }
  const newFirst = (a: Marker, b: Marker): number => Number(b.new ?? 0) - Number(a.new ?? 0);
  const faults = [...groups.values()];
  for (const fault of faults) fault.sort((a, b) => newFirst(a, b) || (a.measured ?? 0) - (b.measured ?? 0));
  return faults.sort(([a], [b]) => newFirst(a, b));
}

/** A value of the kind that the marker measures, with its unit. */
export function amountOf({ wire }: Marker, value: number): string {
  return `${+value.toFixed(5)} ${wire ? 'µm' : 'µm²'}`;
}
