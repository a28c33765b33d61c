import type { Circuit } from '../../circuit/circuit.js';

export const [SOURCE, DRAIN, GATE] = [0, 1, 2];

/** A port, or a pin of a device. */
export interface Terminal {
  net: number;
  port?: string;
  /** -1 for a port. */
  device: number;
  pin: number;
}

/** By net; in each, the ports come first and the gates last, so that a net's first terminal is likely to drive it. */
export function terminalsOf({ nets, devices }: Circuit): Terminal[] {
  const ports = nets.flatMap(({ labels }, net) => labels.map((port) => ({ net, port, device: -1, pin: -1 })));
  const ends = devices.flatMap(({ source, drain }, device) => [
    { net: source, device, pin: SOURCE },
    { net: drain, device, pin: DRAIN },
  ]);
  const gates = devices.flatMap(({ gate }, device) => (gate === undefined ? [] : { net: gate, device, pin: GATE }));
  return [...ports, ...ends, ...gates].sort((a, b) => a.net - b.net);
}
