/** An extracted circuit. Lengths are in micrometres, and the order of everything follows from the geometry alone. */
import type { DeviceKind } from '../rules/circuit.js';

export interface Circuit {
  top: string;
  deck: string;
  nets: Net[];
  devices: Device[];
  warnings: Warning[];
}

interface Net {
  /** Safe in SPICE, and unique whatever the letter case. */
  name: string;
  /** The texts on it, as they are written. A net that has any is a port. */
  labels: string[];
  /** A vertex of the net, and the layer that it is on. */
  layer: string;
  x: number;
  y: number;
}

/** Terminals are indices into the nets. A resistor lies between `source` and `drain`. */
export interface Device {
  name: string;
  kind: DeviceKind;
  model: string;
  source: number;
  drain: number;
  gate?: number;
  bulk?: number;
  width: number;
  length: number;
  /** The lowest of the body's leftmost vertices. */
  x: number;
  y: number;
}

export interface Warning {
  kind: 'open' | 'short' | 'stray-label' | 'device' | 'layout';
  message: string;
}

/** Fine units to micrometres, rounded so that the order in which panels were added up does not show. */
export class Scale {
  constructor(private readonly perMicron: number) {}

  length(fine: number): number {
    return rounded(fine / this.perMicron, 4);
  }

  area(fine: number): number {
    return rounded(fine / this.perMicron ** 2, 6);
  }

  point(x: number, y: number): string {
    return `(${this.length(x)}, ${this.length(y)})`;
  }
}

export function rounded(value: number, digits: number): number {
  // Decimal layouts often give exact halves, which noise must not tip either way.
  return Math.round(value * 10 ** digits + 1e-3) / 10 ** digits + 0;
}

/** By code unit, which is the same in every locale. */
export function byText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
