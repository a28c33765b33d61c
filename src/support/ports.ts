/** Makes an array of zeros, in shared memory or not. */
export type Allocate = (length: number) => Int32Array;

/** A graph that can be walked. */
export interface Ported {
  /** Two nodes each. */
  links: Int32Array;
  /** The links of node `n` are `ports` from `firstPorts[n]` up to `firstPorts[n + 1]`. */
  firstPorts: Int32Array;
  ports: Int32Array;
}

export const ownInts: Allocate = (length) => new Int32Array(length);

export function withPorts(nodes: number, links: Int32Array, allocate = ownInts): Ported {
  const [firstPorts, ports] = [allocate(nodes + 1), allocate(links.length)];
  for (let end = 0; end < links.length; end++) firstPorts[links[end]]++;
  for (let node = 0; node < nodes; node++) firstPorts[node + 1] += firstPorts[node];
  for (let end = links.length - 1; end >= 0; end--) ports[--firstPorts[links[end]]] = end >> 1;
  return { links, firstPorts, ports };
}
