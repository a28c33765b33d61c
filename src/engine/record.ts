/** What a job brings back from one panel: a few arrays packed into one, in the panel's own coordinates. */
import { NONE } from '../geometry/region.js';

export type PanelRecord = Int32Array;

const even = (length: number): number => length + (length & 1);

/** Sections start at even offsets, so that they can hold doubles. If all are empty, so is the record. */
export function pack(sections: (Int32Array | Float64Array)[]): PanelRecord {
  if (sections.every((each) => each.length === 0)) return NONE;
  const start = even(1 + sections.length);
  const record = new Int32Array(sections.reduce((sum, each) => sum + even(each.byteLength / 4), start));
  record[0] = sections.length;
  let at = start;
  sections.forEach((each, i) => {
    record[1 + i] = each.byteLength / 4;
    record.set(new Int32Array(each.buffer, each.byteOffset, record[1 + i]), at);
    at += even(record[1 + i]);
  });
  return record;
}

export function section(record: PanelRecord, index: number): Int32Array {
  if (record.length === 0 || index >= record[0]) return NONE;
  let at = even(1 + record[0]);
  for (let i = 0; i < index; i++) at += even(record[1 + i]);
  return record.subarray(at, at + record[1 + index]);
}
