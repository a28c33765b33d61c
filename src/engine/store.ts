/** Memory that every thread can read. */

/** Int32 values. */
const PAGE = 1 << 20;

export interface Place {
  page: number;
  offset: number;
}

export class Store {
  readonly pages: Int32Array[] = [];
  private open = -1;
  private used = 0;

  /** Room for `length` values, at an even offset so that doubles can lie there too. */
  allocate(length: number): Place & { data: Int32Array } {
    const size = length + (length & 1);
    let page = this.open;
    let offset = this.used;
    if (this.open >= 0 && this.used + size <= this.pages[this.open].length) this.used += size;
    else {
      // Small jobs stay small, and a large item gets a page to itself.
      const capacity = size > PAGE / 8 ? size : Math.max(size, Math.min(PAGE, 4096 * 2 ** this.pages.length));
      page = this.pages.push(sharedInts(capacity)) - 1;
      offset = 0;
      if (capacity > size) [this.open, this.used] = [page, size];
    }
    return { page, offset, data: this.pages[page].subarray(offset, offset + length) };
  }
}

export function sharedInts(length: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * length));
}

export function sharedCopy(values: Int32Array): Int32Array {
  const copy = sharedInts(values.length);
  copy.set(values);
  return copy;
}
