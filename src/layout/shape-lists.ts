import { IntList, ints } from '../support/int-list.js';
import type { PointRuns, ShapeArray, Shapes } from './model.js';

const LARGEST_CHUNK = 1 << 18;
export const NO_VALUES = new Int32Array(0);
const NO_STYLES = new Float64Array(0);
const NO_RUNS: PointRuns = { points: NO_VALUES, starts: Int32Array.of(0) };

/** The list's values with no slack, leaving it empty for its next use. */
export function drain(list: IntList): Int32Array {
  const values = list.length > 0 ? list.copy() : NO_VALUES;
  list.length = 0;
  // Only small buffers are worth keeping.
  if (list.data.length > 1 << 20) list.data = new Int32Array(16);
  return values;
}

/** Coordinates are most of a layout, so they grow in chunks and are copied only once, when the cell is done. */
class ChunkList {
  protected data = new Int32Array(64);
  /** The values in `data`, and in the chunks before it. */
  protected length = 0;
  protected before = 0;
  private full: Int32Array[] = [];

  /** Makes room for `extra` more values at `length`, and returns the chunk that has it. */
  protected reserve(extra: number): Int32Array {
    if (this.length + extra > this.data.length) {
      this.full.push(this.data.subarray(0, this.length));
      this.data = new Int32Array(Math.max(extra, Math.min(4 * this.data.length, LARGEST_CHUNK)));
      this.before += this.length;
      this.length = 0;
    }
    return this.data;
  }

  protected values(): Int32Array {
    const { full, data, length, before } = this;
    this.length = this.before = 0;
    if (before + length === 0) return NO_VALUES;
    full.push(data.subarray(0, length));
    const values = ints(before + length);
    let at = 0;
    for (const chunk of full) {
      values.set(chunk, at);
      at += chunk.length;
    }
    full.length = 0;
    return values;
  }
}

class BoxList extends ChunkList {
  add(x0: number, y0: number, x1: number, y1: number): void {
    const data = this.reserve(4);
    const at = this.length;
    data[at] = x0;
    data[at + 1] = y0;
    data[at + 2] = x1;
    data[at + 3] = y1;
    this.length = at + 4;
  }

  drain(): Int32Array {
    return this.values();
  }
}

class RunList extends ChunkList {
  private readonly starts = new IntList();

  add(points: ArrayLike<number>, length: number, dx: number, dy: number): void {
    const data = this.reserve(length);
    const start = this.length;
    for (let at = 0; at < length; at += 2) {
      data[start + at] = points[at] + dx;
      data[start + at + 1] = points[at + 1] + dy;
    }
    this.starts.push(this.before + start);
    this.length = start + length;
  }

  drain(): PointRuns {
    if (this.starts.length === 0) return NO_RUNS;
    this.starts.push(this.before + this.length);
    return { points: this.values(), starts: drain(this.starts) };
  }
}

/** `Shapes` while they grow. */
export class ShapeLists {
  readonly boxes = new BoxList();
  readonly polygons = new RunList();
  readonly paths = new RunList();
  pathStyles: number[] = [];
  arrays: ShapeArray[] = [];

  drain(): Shapes {
    const shapes = {
      boxes: this.boxes.drain(),
      polygons: this.polygons.drain(),
      paths: this.paths.drain(),
      pathStyles: this.pathStyles.length > 0 ? new Float64Array(this.pathStyles) : NO_STYLES,
      arrays: this.arrays,
    };
    this.pathStyles = [];
    this.arrays = [];
    return shapes;
  }
}
