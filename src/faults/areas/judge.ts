/** From a set of primitives to its fault. Most sets have cuts that come to nothing, so those are weeded out first. */
import { InputError } from '../../support/errors.js';
import type { Flows } from '../../support/flows.js';
import { IntList } from '../../support/int-list.js';
import { type CircuitMesh, FLOW, LOOP } from './circuit-mesh.js';
import type { Effects, Severance } from './effects.js';
import { Interner, sortFew } from './interner.js';
import { Kind, type Primitives } from './primitives.js';

/** With more independent loops than this, their random values might cancel by chance. */
const MOST_LOOPS = 32 * LOOP - 40;

export class Judge {
  /** What is left of the sets: primitives, and `~severance`; and the fault of each. */
  private readonly essences = new Interner();
  private readonly faults = new IntList();
  private readonly hashes = new Interner();
  private readonly severances: Severance[] = [];
  private readonly essence = new IntList();
  private readonly cuts = new IntList();
  private readonly key = new Int32Array(3);
  /** For each cut: its flow less those of earlier cuts, the word and bit that lead, and which cuts went into it. */
  private rows = new Int32Array(0);
  /** By primitive that touches a mark, the one that touches its whole net. */
  private readonly wholes: number[] = [];

  constructor(
    private readonly mesh: CircuitMesh,
    private readonly flows: Flows,
    private readonly primitives: Primitives,
    private readonly effects: Effects,
  ) {}

  readonly faultOf = (set: Int32Array, count: number): number => {
    const { essence, cuts } = this;
    const { values, starts } = this.primitives.records;
    essence.length = 0;
    cuts.length = 0;
    for (let i = 0; i < count; i++) if (values.data[starts.data[set[i]]] === Kind.cut) cuts.push(set[i]);
    if (cuts.length > 0) this.sever();
    const severed = essence.length;
    for (let i = 0; i < count; i++) {
      const kind = values.data[starts.data[set[i]]];
      if (kind !== Kind.cut) essence.push(kind === Kind.touch ? this.coarsest(set[i], severed) : set[i]);
    }
    if (essence.length === 0) return -1;

    const { data } = essence;
    sortFew(data, essence.length);
    let length = 1;
    for (let i = 1; i < essence.length; i++) if (data[i] !== data[length - 1]) data[length++] = data[i];
    // Without cuts, a set is its own essence, and comes only once.
    if (cuts.length === 0) return this.faultOfEssence(length);
    const number = this.essences.numberOf(data, length);
    if (number === this.faults.length) this.faults.push(this.faultOfEssence(length));
    return this.faults.data[number];
  };

  private faultOfEssence(length: number): number {
    const { values, starts } = this.primitives.records;
    const [severances, others]: [Severance[], number[]] = [[], []];
    for (let i = 0, { data } = this.essence; i < length; i++) {
      if (data[i] < 0) {
        severances.push(this.severances[~data[i]]);
        continue;
      }
      const at = starts.data[data[i]];
      others.push(values.data[at], values.data[at + 1], values.data[at + 2]);
    }
    return this.effects.numberOf(this.flows, severances, others);
  }

  /** Where a net is touched matters only if it is severed too. */
  private coarsest(touch: number, severed: number): number {
    const { values, starts } = this.primitives.records;
    const point = values.data[starts.data[touch] + 1];
    if (point < 0) return touch;
    const net = this.mesh.nets[this.flows.nodes[point]];
    for (let i = 0; i < severed; i++) if (this.severances[~this.essence.data[i]].net === net) return touch;
    this.wholes[touch] ??= this.primitives.of(Kind.touch, ~net);
    return this.wholes[touch];
  }

  /** Finds, by Gaussian elimination, the subsets of the cuts whose loops cancel. */
  private sever(): void {
    const { cuts } = this;
    const { values, starts } = this.primitives.records;
    const [WORD, BIT, MEMBERS] = [FLOW, FLOW + 1, FLOW + 2];
    const stride = MEMBERS + ((cuts.length + 31) >> 5);
    if (this.rows.length < stride * cuts.length) this.rows = new Int32Array(2 * stride * cuts.length);
    const { rows } = this;
    let end = 0;
    for (let cut = 0; cut < cuts.length; cut++) {
      const record = starts.data[cuts.data[cut]];
      for (let i = 0; i < stride; i++) rows[end + i] = i < FLOW ? values.data[record + 2 + i] : 0;
      rows[end + MEMBERS + (cut >> 5)] = 1 << (cut & 31);
      for (let row = 0; row < end; row += stride) {
        if ((rows[end + rows[row + WORD]] & rows[row + BIT]) === 0) continue;
        for (let i = 0; i < stride; i++) rows[end + i] ^= rows[row + i];
      }
      let word = 0;
      while (word < LOOP && rows[end + word] === 0) word++;
      if (word < LOOP) {
        rows[end + WORD] = word;
        rows[end + BIT] = rows[end + word] & -rows[end + word];
        end += stride;
      } else if (rows[end + LOOP] !== 0 || rows[end + LOOP + 1] !== 0) {
        this.key[0] = rows[end + LOOP];
        this.key[1] = rows[end + LOOP + 1];
        this.key[2] = values.data[record + 1];
        const number = this.hashes.numberOf(this.key);
        this.severances[number] ??= this.severanceOf(end + MEMBERS, this.key[2] === 1);
        this.essence.push(~number);
      }
    }
    if (end > MOST_LOOPS * stride)
      throw new InputError(`one defect cuts more than ${MOST_LOOPS} loops, which is the limit. Lower --largest.`);
  }

  private severanceOf(members: number, makesChannel: boolean): Severance {
    const { runs, nodes } = this.flows;
    const all: number[] = [];
    for (let cut = 0; cut < this.cuts.length; cut++) {
      if ((this.rows[members + (cut >> 5)] & (1 << (cut & 31))) === 0) continue;
      for (const link of this.primitives.witnesses[this.cuts.data[cut]]())
        if (runs[2 * link] !== runs[2 * link + 1]) all.push(runs[2 * link], runs[2 * link + 1]);
    }
    const ends: number[] = [];
    for (const end of all.sort((a, b) => a - b)) {
      if (ends.at(-1) === end) ends.pop();
      else ends.push(end);
    }
    return { net: this.mesh.nets[nodes[ends[0]]], runs: ends, makesChannel };
  }
}
