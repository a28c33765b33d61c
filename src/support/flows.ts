/**
 * Values on a graph's links that tell, with no search, what a set of cut links parts.
 *
 * A random value flows round each loop, and values add by XOR. Every loop crosses a cut an even number of times, so
 * a set of links is a cut if its loop values cancel. The marks (the terminals, and any watched nodes) are numbered
 * along a spanning tree, so that those below a link are a run. The marks beyond a cut lie in an odd number of its
 * runs, so it parts some from the root if the hashes of its runs do not cancel.
 */
import { type Allocate, ownInts, type Ported } from './ports.js';
import { scrambled } from './scramble.js';

export interface Flows {
  /** For each link, the words for the loops and then those that hash the run. */
  values: Int32Array;
  /** For each link, the two ends of its run of marks. */
  runs: Int32Array;
  /** By node its mark or -1, and by mark its node. */
  marks: Int32Array;
  nodes: Int32Array;
}

interface FlowOptions {
  /** The words of a value. The more sets are tried, the more it takes for none to cancel by chance. */
  loopWords: number;
  runWords: number;
  /** Each tree grows from its first terminal. */
  terminals: Int32Array;
  watched?: Iterable<number>;
  /** For the values. */
  allocate?: Allocate;
}

const [UNSEEN, ROOT] = [-2, -1];

export function flowsOf({ links, firstPorts, ports }: Ported, options: FlowOptions): Flows {
  const { loopWords, runWords, terminals, watched = [], allocate = ownInts } = options;
  const [count, words] = [firstPorts.length - 1, loopWords + runWords];
  const marks = new Int32Array(count).fill(-1);
  for (const node of terminals) marks[node] = 0;
  for (const node of watched) marks[node] = 0;

  const values = allocate((words * links.length) / 2);
  const runs = new Int32Array(links.length);
  const [nodes, stack, next] = [new Int32Array(count), new Int32Array(count), firstPorts.slice()];
  // By node, its link towards the root. That link's value gathers what the node's subtree must pass on.
  const ups = new Int32Array(count).fill(UNSEEN);
  let [marked, depth] = [0, 0];
  const enter = (node: number, link: number): void => {
    ups[node] = link;
    stack[depth++] = node;
    if (link !== ROOT) runs[2 * link] = marked;
    if (marks[node] < 0) return;
    nodes[marked] = node;
    marks[node] = marked++;
  };

  for (let turn = -terminals.length; turn < count; turn++) {
    const root = turn < 0 ? terminals[turn + terminals.length] : turn;
    if (ups[root] === UNSEEN) enter(root, ROOT);
    while (depth > 0) {
      const node = stack[depth - 1];
      const up = ups[node];
      if (next[node] < firstPorts[node + 1]) {
        const link = ports[next[node]++];
        const other = links[2 * link] ^ links[2 * link + 1] ^ node;
        if (ups[other] === UNSEEN) enter(other, link);
        else if (link !== up) {
          for (let i = 0; i < loopWords; i++) {
            values[words * link + i] = scrambled(scrambled(loopWords * link + i + 1));
            if (up !== ROOT) values[words * up + i] ^= values[words * link + i];
          }
        }
      } else if (--depth > 0) {
        const above = ups[stack[depth - 1]];
        for (let i = 0; i < loopWords && above !== ROOT; i++) values[words * above + i] ^= values[words * up + i];
        runs[2 * up + 1] = marked;
        for (let i = 0; i < runWords; i++) {
          values[words * up + loopWords + i] =
            scrambled(~(runWords * runs[2 * up] + i)) ^ scrambled(~(runWords * marked + i));
        }
      }
    }
  }
  return { values, runs, marks, nodes: nodes.slice(0, marked) };
}
