/** A fault list as OUT.json holds it. docs/faults.md defines the fields. */

import * as z from 'zod';
import { readsVersion } from '../report/json-input.js';
import { SIGNATURES } from '../report/signatures.js';
import { DEVICE_KINDS } from '../rules/circuit.js';
import { FAULT_KINDS } from './choices.js';

export const SIGNATURE = SIGNATURES.faults;
/** Raised when a change would break a program that reads OUT.json. */
export const FORMAT_VERSION = 1;

const name = z.string().min(1);
const amount = z.number().min(0);

const net = z.object({
  name,
  /** The texts on the net. Each is a terminal, `port:TEXT`. A net that has any is a port. */
  ports: z.array(name).optional(),
});

/** A transistor or resistor. Its terminals are `NAME.s`, `NAME.d` and `NAME.g`. Lengths are in micrometres. */
const device = z.object({
  name,
  kind: z.enum(DEVICE_KINDS),
  model: name,
  source: name,
  drain: name,
  gate: name.optional(),
  bulk: name.optional(),
  width: amount,
  length: amount,
  x: z.number(),
  y: z.number(),
});

/**
 * `parts` are the sets of terminals that are cut off, and are the nodes `NET~1`, `NET~2` and so on. The terminals
 * that are not listed stay on the node `NET`. They include its port if it has one, or else its first terminal.
 */
const cut = z.object({ net: name, parts: z.array(z.array(name).min(1)).min(1) });

const change = z.discriminatedUnion('change', [
  /** `shorted` and `lost` devices are gone. The ends of a shorted one are also in `joins`. `changed` is of another size. */
  z.object({ change: z.enum(['shorted', 'lost', 'changed']), device: name }),
  /** The gate and that end are also in `joins`, unless they are one net. */
  z.object({ change: z.literal('oxide'), device: name, end: z.enum(['source', 'drain']) }),
  /** A channel lies across the break in `net`. Without a `gate` node it floats. */
  z.object({ change: z.literal('new'), net: name, gate: name.optional() }),
]);

const fault = z.object({
  /** Follows from the effect alone. */
  id: name,
  kind: z.enum(FAULT_KINDS),
  /** Every net that the effect names. */
  nets: z.array(name),
  /** The number of such faults to expect in one copy of the cell. */
  weight: amount,
  /** The weight over that of all the cell's faults, listed or not. */
  share: amount.optional(),
  /** The weight by mechanism. */
  by: z.record(z.string(), amount).optional(),
  /** Disjoint groups of at least two nodes. Each group is shorted together. */
  joins: z.array(z.array(name).min(2)).optional(),
  breaks: z.array(cut).optional(),
  devices: z.array(change).optional(),
  tags: z.array(z.object({ tag: name, net: name.optional() })).optional(),
  /** In a standard-cell design: within one cell, between cells that lie side by side, or in the routing. */
  scope: z.enum(['cell', 'border', 'routing']).optional(),
});

/** A chip has so many that the copy which parsing makes is not worth keeping. */
const checkedFault = z.custom<z.infer<typeof fault>>().check(({ value, issues }) => {
  for (const { message, path } of fault.safeParse(value).error?.issues ?? []) {
    issues.push({ code: 'custom', message, path, input: value });
  }
});

const cell = {
  top: z.string(),
  circuit: z.object({ nets: z.array(net), devices: z.array(device) }),
  /** Of all faults, listed or not. */
  total: z.object({ count: amount, weight: amount }),
  /** Those that a threshold left out. */
  dropped: z.object({ count: amount, weight: amount }),
  /** The likeliest first. */
  faults: z.array(checkedFault),
};

export const faultList = z.object({
  format: z.literal(SIGNATURE, 'this is not a list from drc faults'),
  version: z.literal(FORMAT_VERSION, readsVersion(FORMAT_VERSION)),
  deck: z.string(),
  ...cell,
  /** Under --each-cell, the list of each cell. The top level then has no circuit and no faults of its own. */
  cells: z.array(z.object(cell)).optional(),
});

export type FaultDevice = z.infer<typeof device>;
export type Break = z.infer<typeof cut>;
export type DeviceChange = z.infer<typeof change>;
export type Fault = z.infer<typeof fault>;
export type Effect = Pick<Fault, 'joins' | 'breaks' | 'devices' | 'tags'>;
export type FaultList = z.infer<typeof faultList>;
export type CellFaults = Pick<FaultList, keyof typeof cell>;
export type FaultCircuit = FaultList['circuit'];

export const PORT = 'port:';
const PINS = { s: 'source', d: 'drain', g: 'gate' } as const;

export function parseTerminal(text: string): { port: string } | { device: string; pin: 'source' | 'drain' | 'gate' } {
  if (text.startsWith(PORT)) return { port: text.slice(PORT.length) };
  return { device: text.slice(0, -2), pin: PINS[text.slice(-1) as keyof typeof PINS] };
}

/** Part 0 is what stays on the net, and part n is `parts[n - 1]` of its break. No net's name has a `~`. */
export function parseNode(text: string): { net: string; part: number } {
  const at = text.indexOf('~');
  return at < 0 ? { net: text, part: 0 } : { net: text.slice(0, at), part: Number(text.slice(at + 1)) };
}
