/** How the files that Floe wrote are known from their first bytes, so that no other file is replaced or removed. */
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { isFile } from '../support/files.js';

/** The `format` of each command's OUT.json. Its other text files have it near their start. */
export const SIGNATURES = {
  run: 'Floe results',
  match: 'Floe results of a pattern search',
  extract: 'Floe circuit',
  yield: 'Floe yield',
  faults: 'Floe faults',
  grade: 'Floe grades',
} as const;

export type Maker = keyof typeof SIGNATURES;

/** A CSV file has no room for a signature, and is known by how its first line starts. */
export const CSV_HEADS = {
  markers: 'rule,top,cell,path,x0,y0,x1,y1,measured,limit,fault,new',
  attributes: 'design,die_area,nets,',
  curves: 'layer,fault,size_um,area_um2',
  ranks: 'kind,layer,fault,net,other_net,smallest_um,faults,x0,y0,x1,y1',
  faults: 'cell,rank,id,kind,weight,share,scope,nets,effect,mechanisms',
} as const;

/** A file that merely speaks of "Floe results" matches none of these. */
const MARKS: Record<Maker, (string | RegExp)[]> = {
  run: [CSV_HEADS.markers, /Floe results, format \d/],
  match: [],
  extract: [CSV_HEADS.attributes, /^[*|] Floe circuit of /m],
  yield: [
    CSV_HEADS.curves,
    CSV_HEADS.ranks,
    'Floe yield: ',
    /<meta name="generator" content="Floe yield">/,
    // The critical regions are GDSII, whose first cell is named for the first curve.
    /^\0.{0,150}1_\w+_(short|open|break|via|pinhole)\0/s,
  ],
  faults: [
    CSV_HEADS.faults,
    'Floe faults: ',
    /^([#*|]|\/\/) Floe faults( of|:) /m,
    /<meta name="generator" content="Floe faults">/,
  ],
  grade: [/^# Floe patterns, version \d+, saved by drc grade/],
};

const HEAD_BYTES = 1 << 14;

/** The command that wrote the file, if one did. */
export function makerOf(path: string): Maker | undefined {
  const head = headOf(path);
  const format = /^\{\s*"format": ?"([^"]+)"/.exec(head)?.[1];
  const bears = (mark: string | RegExp): boolean =>
    typeof mark === 'string' ? head.startsWith(mark) : mark.test(head);
  const makers = Object.keys(SIGNATURES) as Maker[];
  return makers.find((maker) => (format === undefined ? MARKS[maker].some(bears) : SIGNATURES[maker] === format));
}

/** Whether something would be lost with the file. An empty one is what a report becomes if it cannot be removed. */
export function isForeign(path: string): boolean {
  return isFile(path) && statSync(path).size > 0 && makerOf(path) === undefined;
}

export function headOf(path: string): string {
  if (!isFile(path)) return '';
  try {
    const file = openSync(path, 'r');
    const head = Buffer.alloc(HEAD_BYTES);
    const length = readSync(file, head);
    closeSync(file);
    return head.toString('utf8', 0, length);
  } catch {
    return '';
  }
}
