import { IntList } from '../../support/int-list.js';
import { scrambled } from '../../support/scramble.js';

/** An Interner's lists, as plain data. */
export interface Lists {
  values: Int32Array;
  starts: Int32Array;
}

/** Numbers lists of integers from 0, equal lists alike. A chip has millions, too many for a Map of strings. */
export class Interner {
  /** List `i` lies in `values` from `starts[i]` up to `starts[i + 1]`. */
  readonly values = new IntList(64);
  readonly starts = new IntList();
  /** A hash, and one more than the list's number. */
  private slots = new Int32Array(64);

  constructor() {
    this.starts.push(0);
  }

  get count(): number {
    return this.starts.length - 1;
  }

  numberOf(list: ArrayLike<number>, length = list.length): number {
    let hash = length;
    for (let i = 0; i < length; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ list[i], 0x9e3779b1) + 1;
    hash = scrambled(hash);
    const { slots } = this;
    const mask = slots.length - 2;
    let at = hash & mask;
    for (; slots[at + 1] !== 0; at = (at + 2) & mask)
      if (slots[at] === hash && this.holds(slots[at + 1] - 1, list, length)) return slots[at + 1] - 1;

    const data = this.values.reserve(length);
    for (let i = 0; i < length; i++) data[this.values.length++] = list[i];
    this.starts.push(this.values.length);
    slots[at] = hash;
    slots[at + 1] = this.count;
    if (3 * this.count > slots.length) this.grow();
    return this.count - 1;
  }

  lists(): Lists {
    return { values: this.values.copy(), starts: this.starts.copy() };
  }

  private holds(number: number, list: ArrayLike<number>, length: number): boolean {
    const from = this.starts.data[number];
    if (this.starts.data[number + 1] - from !== length) return false;
    for (let i = 0; i < length; i++) if (this.values.data[from + i] !== list[i]) return false;
    return true;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    const mask = this.slots.length - 2;
    for (let i = 0; i < old.length; i += 2) {
      if (old[i + 1] === 0) continue;
      let at = old[i] & mask;
      while (this.slots[at + 1] !== 0) at = (at + 2) & mask;
      this.slots[at] = old[i];
      this.slots[at + 1] = old[i + 1];
    }
  }
}

/** In place. The lists here are a few long, and the built-in sort takes longer to start. */
export function sortFew(list: Int32Array | number[], length = list.length): void {
  for (let i = 1; i < length; i++) {
    const value = list[i];
    let at = i;
    for (; at > 0 && list[at - 1] > value; at--) list[at] = list[at - 1];
    list[at] = value;
  }
}
