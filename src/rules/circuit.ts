/** What a deck says about extraction. No check reads it. docs/extraction.md defines the statements. */
import type { LayerSpec, Nets, Ref } from './plan.js';
import { netLayers } from './steps.js';

export interface CircuitRules {
  devices: DeviceRule[];
  /** The texts on `texts` name the net of `layer` that they lie on. */
  labels: { layer: Ref; texts: LayerSpec[] }[];
  /** Connections beyond the deck's own, which would change or slow its checks. */
  joins: Nets['connections'];
  /** The wires and vias, in the order in which they are made. */
  stack: StackLevel[];
}

export const DEVICE_KINDS = ['nmos', 'pmos', 'depletion', 'resistor'] as const;
export type DeviceKind = (typeof DEVICE_KINDS)[number];

/** Each polygon of `body` is one device, between the polygons of `ends` that abut it. */
interface DeviceRule {
  kind: DeviceKind;
  model: string;
  body: Ref;
  ends: Ref;
  /** These overlap the body. A resistor has neither. */
  gate?: Ref;
  bulk?: Ref;
}

export interface StackLevel {
  kind: 'wire' | 'via';
  layer: Ref;
  /** The least that the rules allow, in micrometres. */
  width?: number;
  space?: number;
}

export const NO_CIRCUIT: CircuitRules = { devices: [], labels: [], joins: [], stack: [] };

export function circuitLayers({ devices, labels, joins, stack }: CircuitRules = NO_CIRCUIT): Ref[] {
  return [
    ...[...stack, ...labels].map(({ layer }) => layer),
    ...devices.flatMap(({ body, ends, gate, bulk }) => [ends, gate ?? [], bulk ?? [], body].flat()),
    ...netLayers({ connections: joins, stamps: [] }),
  ];
}
