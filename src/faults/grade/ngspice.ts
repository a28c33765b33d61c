/** Sweeps of small transistor networks, run by ngspice and kept in a file. */
import { spawnSync } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import * as z from 'zod';
import { counted, printable } from '../../report/words.js';
import { InputError } from '../../support/errors.js';
import { explained, isFile, temporaries, writeWhole } from '../../support/files.js';
import { readTextFile } from '../../support/text.js';
import type { Size, Transistor } from './network.js';
import type { Process } from './process.js';

const TABLES_SIGNATURE = 'Floe bridge tables';
const VERSION = 1;
/** The sweep goes from ground to the supply in this many steps. */
const STEPS = 200;
const NETWORKS_PER_RUN = 40;
const MOST_OUTPUT_BYTES = 1 << 28;

const stored = z.object({
  format: z.literal(TABLES_SIGNATURE),
  version: z.literal(VERSION),
  tables: z.record(z.string(), z.array(z.number())),
});

export interface SpiceOptions {
  /** A SPICE file that defines the circuit's device models. Without one, the models are illustrative. */
  models?: string;
  /** The file in which the tables are kept. */
  tables?: string;
  /** The program, if it is not `ngspice` on the PATH. */
  ngspice?: string;
}

/**
 * A network on the nodes 0 (ground), 1 (power), 2 (the swept voltage) and its own from 3. What is measured is the
 * current that it gives into node 2, or else the input at which node 3 is at the voltage of the input.
 */
interface Sweep {
  measure: 'current' | 'threshold';
  transistors: Transistor[];
}

export const SWEPT = 2;
export const MEASURED = 3;

/** No real process: long-channel devices with a body effect, which agree with the strength model's figures. */
export function illustrativeModels({ supply, vt, mobilityRatio }: Process): string {
  const shared = `level=3 tox=20n phi=0.65 gamma=${0.08 * supply} theta=${0.25 / supply}`;
  return [
    `.model floe_n nmos ${shared} vto=${vt} kp=60u`,
    `.model floe_p pmos ${shared} vto=${-vt} kp=${60 / mobilityRatio}u`,
  ].join('\n');
}

export class Spice {
  /** How many sweeps were asked for, and how many of them ngspice had to run. */
  readonly counts = { tables: 0, simulated: 0 };
  private readonly wanted = new Map<string, { sweep: Sweep; table: number[] }>();
  private readonly models: string;
  private readonly subcircuits: Set<string>;

  constructor(
    private readonly process: Process,
    private readonly options: SpiceOptions,
  ) {
    const file = options.models;
    this.models = file ? readTextFile(file) : illustrativeModels(process);
    this.subcircuits = new Set(
      [...this.models.matchAll(/^\s*\.subckt\s+(\S+)/gim)].map(([, name]) => name.toLowerCase()),
    );
  }

  /** The list is empty until `fill` has run. */
  tableOf(sweep: Sweep): number[] {
    const text = [sweep.measure, ...this.linesOf(sweep, 0)].join('\n');
    if (!this.wanted.has(text)) this.wanted.set(text, { sweep, table: [] });
    return this.wanted.get(text)?.table as number[];
  }

  /** Takes each table from the file if it is there, so ngspice is needed only for new ones. */
  fill(): void {
    const { tables: file } = this.options;
    const setting = createHash('sha256').update(`${this.process.supply} ${STEPS}\n${this.models}\n`);
    const tables = file && isFile(file) ? readTables(file) : {};
    const all = [...this.wanted].map(([text, each]) => ({
      ...each,
      key: setting.copy().update(text).digest('hex').slice(0, 24),
    }));
    const missing = all.filter(({ key }) => !tables[key]);
    for (let at = 0; at < missing.length; at += NETWORKS_PER_RUN) {
      const batch = missing.slice(at, at + NETWORKS_PER_RUN);
      const curves = this.run(
        batch.map(({ sweep }) => sweep),
        missing.length,
      );
      for (const [i, { key, sweep }] of batch.entries()) {
        const table = sweep.measure === 'current' ? curves[i] : this.crossing(curves[i]);
        tables[key] = table.map((value) => Number(value.toPrecision(6)));
      }
    }
    for (const { key, table } of all) table.push(...tables[key]);
    Object.assign(this.counts, { tables: all.length, simulated: missing.length });
    if (file && missing.length > 0)
      writeWhole(file, JSON.stringify({ format: TABLES_SIGNATURE, version: VERSION, tables }));
  }

  private crossing(output: number[]): number[] {
    const { supply } = this.process;
    return [supply * zeroOf((step) => output[step] - (supply * step) / STEPS)];
  }

  private linesOf({ transistors, measure }: Sweep, number: number): string[] {
    const own = (at: number): string =>
      at > SWEPT || (at === SWEPT && measure === 'current') ? `n${number}_${at}` : '';
    const node = (at: number): string => own(at) || ['0', 'vdd', 'swept'][at];
    const lines = transistors.map(({ size, gate, a, b }, i) => {
      const model = this.modelOf(size);
      const nodes = `${node(a)} ${node(gate)} ${node(b)} ${node(1 - size.on)}`;
      return `${this.subcircuits.has(model.toLowerCase()) ? 'X' : 'M'}${number}_${i} ${nodes} ${model} w=${size.width}u l=${size.length}u`;
    });
    return measure === 'current' ? [...lines, `V${number} ${node(SWEPT)} swept 0`] : lines;
  }

  private modelOf({ on, model = '' }: Size): string {
    if (!this.options.models) return on ? 'floe_n' : 'floe_p';
    if (!/^[\w.$-]+$/.test(model)) throw new InputError(`SPICE cannot take the model name "${printable(model)}"`);
    return model;
  }

  private run(sweeps: Sweep[], missing: number): number[][] {
    const { supply } = this.process;
    const { models, ngspice = 'ngspice' } = this.options;
    const probes = sweeps.map(({ measure }, i) => (measure === 'current' ? `i(V${i})` : `v(n${i}_${MEASURED})`));
    const deck = [
      'Floe bridge tables',
      // By its path, so that the files which it includes are found.
      models ? `.include "${resolve(models)}"` : this.models,
      `Vdd vdd 0 ${supply}`,
      'Vswept swept 0 0',
      ...sweeps.flatMap((sweep, i) => this.linesOf(sweep, i)),
      '.options rshunt=1e12',
      '.control',
      'set num_threads=1',
      'set wr_singlescale',
      `dc Vswept 0 ${supply * (1 + 0.5 / STEPS)} ${supply / STEPS}`,
      `wrdata tables.txt ${probes.join(' ')}`,
      'quit',
      '.endc',
      '.end',
      '',
    ];
    const folder = join(tmpdir(), `floe-spice-${randomBytes(6).toString('hex')}`);
    temporaries.publish(folder);
    explained(`write in ${tmpdir()}`, () => mkdirSync(folder, { mode: 0o700 }));
    try {
      writeFileSync(join(folder, 'tables.cir'), deck.join('\n'));
      const program = /[\\/]/.test(ngspice) ? resolve(ngspice) : ngspice;
      const ran = spawnSync(program, ['-b', 'tables.cir'], {
        cwd: folder,
        encoding: 'utf8',
        maxBuffer: MOST_OUTPUT_BYTES,
      });
      if (ran.error && !ran.pid) {
        throw new InputError(
          `the spice model needs ngspice to make ${counted(missing, 'table')}, and "${printable(ngspice)}" cannot be run. ` +
            'Install it (on Debian, apt-get install ngspice), name it with --ngspice, or use --bridge-model strength.',
        );
      }
      const result = join(folder, 'tables.txt');
      const rows = (isFile(result) ? readFileSync(result, 'utf8').trim().split('\n') : []).map((row) =>
        row.trim().split(/\s+/).map(Number),
      );
      if (
        rows.length === STEPS + 1 &&
        rows.every((row) => row.length === sweeps.length + 1 && row.every(Number.isFinite))
      ) {
        return sweeps.map((_, i) => rows.map((row) => row[i + 1]));
      }
      const said = (ran.stderr.trim() || ran.stdout.trim()).split('\n').filter((line) => line.trim());
      const how = models ? `the models in ${models}` : 'the illustrative models';
      throw new InputError(
        [`ngspice made no tables with ${how}. It said:`, ...said.slice(0, 8).map(printable)].join('\n  '),
      );
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
}

/** Where a function of the step that falls passes 0, as a part of the sweep. */
export function zeroOf(valueAt: (step: number) => number): number {
  let [below, above] = [0, STEPS];
  if (valueAt(below) <= 0) return 0;
  if (valueAt(above) >= 0) return 1;
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (valueAt(middle) > 0) below = middle;
    else above = middle;
  }
  return (below + valueAt(below) / (valueAt(below) - valueAt(above))) / STEPS;
}

function readTables(file: string): Record<string, number[]> {
  const text = readTextFile(file);
  try {
    const { tables } = stored.parse(JSON.parse(text));
    if (Object.values(tables).every(({ length }) => length === 1 || length === STEPS + 1)) return tables;
  } catch {
    // Whatever is wrong with it, the remedy is the same.
  }
  throw new InputError(`${file} is no whole file of bridge tables in version ${VERSION}. Remove it, or give --tables.`);
}
