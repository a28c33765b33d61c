/** Reads OUT.json a line at a time, as it may hold more markers than memory does. */

import { createReadStream } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { InputError } from '../../support/errors.js';
import { isFile } from '../../support/files.js';
import { readsVersion, refusal } from '../json-input.js';
import { FORMAT_VERSION, SIGNATURE } from '../paths.js';
import { makerOf, SIGNATURES } from '../signatures.js';
import type { Contents, Fault, Marker } from './contents.js';

export interface ResultsOptions {
  /** As `run` took it, or the JSON file. */
  out: string;
  /** Where the layout is now, if it has moved since the run. */
  layout?: string;
  /** Which cell to show, of a run over each cell of a library. */
  top?: string;
}

/** The fields that the viewer uses. docs/outputs.md defines them. */
export interface Head {
  format: string;
  version: number;
  inputs: { directory?: string; rules: string; layout: string; second?: string; lambda?: number };
  top: string;
  cells?: string[];
  extent: number[] | null;
  violations: number;
  waived?: number;
  passed?: boolean;
  failures?: string[];
  baseline?: { new: number };
  notChecked: Contents['notChecked'];
  complete: boolean;
  partial: string[];
  rules: StoredRule[];
  waivers?: { reason: string }[];
}

export interface StoredRule {
  name: string;
  description?: string;
  text: string;
  limit?: number;
  count: number;
  waived?: number;
  skipped?: string;
  notes: string[];
  inputs?: { name: string; layers: string[]; second?: boolean }[];
}

type StoredMarker = Pick<Marker, 'wire' | 'polygon' | 'measured' | 'fault' | 'path' | 'new'> & {
  rule: string;
  waiver?: number;
  top?: string;
};

export interface Results {
  file: string;
  head: Head;
  /** The cell in whose coordinates the markers are. */
  top: string;
  faults: (Fault & { cell: string })[];
  markers: Marker[];
  /** How many markers there are in that cell, kept or not. */
  total: number;
}

const LISTS = ['fixed', 'faults', 'waivedMarkers', 'markers'];

/**
 * `out` is as `drc run` took it, or the JSON file. Of a run over a library, this reads the markers of `top`, or else
 * of the first cell that has any.
 */
export async function readResults(
  out: string,
  top: string | undefined,
  chooser: (head: Head) => (marker: Marker) => boolean,
): Promise<Results> {
  const file = [`${out}.json`, out].find((path) => path.endsWith('.json') && isFile(path));
  if (!file) throw new InputError(`there is no ${out.replace(/(\.json)?$/, '.json')}: give the OUT of a finished run`);
  const maker = makerOf(file);
  if (!maker) throw new InputError(`${file} is not a file of ${SIGNATURE}`);
  if (maker !== 'run') {
    const advice = isFile(file.replace(/json$/, 'html')) ? ` Its page is ${file.replace(/json$/, 'html')}.` : '';
    throw new InputError(
      `${file} holds "${SIGNATURES[maker]}", and only the results of drc run or drc lint can be shown.${advice}`,
    );
  }
  try {
    return await collect(file, top, chooser);
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof TypeError)) throw error;
    throw new InputError(`${file} is damaged, or was rewritten by another program: ${error.message}`);
  }
}

async function collect(
  file: string,
  wanted: string | undefined,
  chooser: Parameters<typeof readResults>[2],
): Promise<Results> {
  const lines = createInterface({ input: createReadStream(file), crlfDelay: Infinity })[Symbol.asyncIterator]();
  const listOpened = (line: string): string | undefined => LISTS.find((name) => line.startsWith(`  "${name}": [`));
  let text = '';
  let list: string | undefined;
  while (!list) {
    const { value, done } = await lines.next();
    if (done) throw new SyntaxError('it has no list of markers');
    list = listOpened(value);
    if (!list) text += value;
  }
  const head: Head = JSON.parse(text.replace(/,$/, '}'));
  if (head.version !== FORMAT_VERSION) throw refusal(file, [`version: ${readsVersion(FORMAT_VERSION)}`]);
  if (wanted !== undefined && !(head.cells ?? [head.top]).includes(wanted)) {
    throw new InputError(`the run in ${file} did not check a cell ${wanted}`);
  }

  const keeps = chooser(head);
  const rules = new Map(head.rules.map(({ name }, index) => [name, index]));
  const numbers = { waivedMarkers: head.rules.map(() => 0), markers: head.rules.map(() => 0) };
  const [faults, markers]: [Results['faults'], Marker[]] = [[], []];
  let [top, total, ended] = [wanted, 0, false];
  for await (const line of lines) {
    list = listOpened(line) ?? list;
    ended ||= line === '}';
    if (list === 'fixed' || !line.startsWith('    {')) continue;
    const entry = JSON.parse(line.replace(/,$/, ''));
    if (list === 'faults') {
      faults.push({ cell: entry.cell, times: entry.times, box: entry.box });
      continue;
    }
    const { wire, polygon, measured, fault, path, waiver, ...stored }: StoredMarker = entry;
    const rule = rules.get(stored.rule);
    if (rule === undefined) throw new SyntaxError(`a marker has the unknown rule ${stored.rule}`);
    const number = ++numbers[waiver === undefined ? 'markers' : 'waivedMarkers'][rule];
    top ??= stored.top ?? head.top;
    if (top !== (stored.top ?? head.top)) continue;
    const cell = fault === undefined ? top : faults[fault].cell;
    const waived = waiver === undefined ? undefined : (head.waivers?.[waiver].reason ?? '');
    const marker = { rule, number, wire, polygon, measured, fault, cell, path, new: stored.new, waived };
    total++;
    if (keeps(marker)) markers.push(marker);
  }
  if (!ended) throw new SyntaxError('it is cut short');
  markers.sort((a, b) => a.rule - b.rule || Number(a.waived !== undefined) - Number(b.waived !== undefined));
  return { file, head, top: top ?? head.cells?.[0] ?? head.top, faults, markers, total };
}

/** Where the run found its layout. */
export function layoutPathOf({ file, head: { inputs } }: Results): string {
  return resolve(dirname(file), inputs.directory ?? process.cwd(), inputs.layout);
}
