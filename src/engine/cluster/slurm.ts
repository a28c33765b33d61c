/** Runs each round's shards as a Slurm job array. Only the result files tell what a task did. */
import { execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { InputError } from '../../support/errors.js';
import { isFile, writeWhole } from '../../support/files.js';
import { packageFile } from '../../support/package.js';
import { Coordinator, type Faults, type Found, listed, type Scheduler } from './coordinator.js';
import type { RoundFolder } from './folder.js';

export interface SlurmOptions {
  /** A folder that every node sees at the same path. */
  workDir: string;
  /** Tasks a round. By default one for every 250 panels, from 4 to 1000. */
  shards?: number;
  /** How often a shard is tried again. 2 by default. */
  retries?: number;
  partition?: string;
  account?: string;
  /** A task's limit, as sbatch spells it. */
  time?: string;
  /** Megabytes and cores for each task. One core by default. */
  taskMemory?: number;
  taskCpus?: number;
  onNote?: (note: string) => void;
  /** A descriptor that stays open, even after this process dies, until its jobs are cancelled. */
  holdOpen?: number;
}

const [FEWEST_SHARDS, MOST_SHARDS, PANELS_PER_SHARD] = [4, 1000, 250];
/** Milliseconds: between looks at the queue, before a wait is explained, and before Slurm is given up for dead. */
const [SHORTEST_POLL, LONGEST_POLL, LONG_WAIT, LONGEST_SILENCE] = [200, 10_000, 30_000, 600_000];

const TASK = '#!/bin/sh\nexec "$@" "$SLURM_ARRAY_TASK_ID"\n';

/** Submits the job, and cancels it if its input closes without a line. So the job ends however this process does. */
const KEEPER = `trap '' PIPE
job=$(sbatch --parsable "$@" </dev/null) || exit
echo "$job"
read -r _ || scancel "\${job%%;*}"`;

export function slurmCluster(options: SlurmOptions): Coordinator {
  return new Coordinator(options.workDir, new Slurm(options));
}

class Slurm implements Scheduler {
  /** A user's default filters would hide our jobs. */
  private readonly env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^S(QUEUE|CANCEL)_/.test(name)),
  );

  constructor(private readonly options: SlurmOptions) {}

  shardsFor(panels: number): number {
    const usual = Math.min(Math.max(Math.ceil(panels / PANELS_PER_SHARD), FEWEST_SHARDS), MOST_SHARDS);
    return Math.max(1, Math.min(this.options.shards ?? usual, panels));
  }

  accepts({ number }: RoundFolder, found: Found): boolean {
    if (found === 'this round') this.options.onNote?.(`round ${number}: resuming with the results that are there`);
    else if (found !== 'nothing') this.options.onNote?.(`round ${number}: starting afresh, as ${found.other}`);
    return true;
  }

  async run(folder: RoundFolder, faults: Faults, attempt: number, pause: () => void): Promise<void> {
    const { retries = 2, onNote } = this.options;
    if (attempt > 0) {
      const told = listed(new Map([...faults].map(([shard, fault]) => [shard, fault + lastWords(folder, shard)])));
      if (attempt > retries) {
        const tries = attempt === 1 ? '1 try' : `${attempt} tries`;
        throw new InputError(`round ${folder.number} is not complete after ${tries}. The same command resumes.${told}`);
      }
      onNote?.(`round ${folder.number}: trying again${told}`);
    }

    const name = `floe-${randomBytes(4).toString('hex')}`;
    const keeper = spawn('sh', ['-c', KEEPER, 'floe', ...this.wordsFor(folder, [...faults.keys()], name)], {
      env: this.env,
      // In a group of its own, it is spared the terminal's interrupt.
      detached: true,
      stdio: ['pipe', 'pipe', 'pipe', this.options.holdOpen ?? 'ignore'],
    });
    const [input, output, errors] = keeper.stdio as unknown as [Writable, Readable, Readable];
    const closed = once(keeper, 'close');
    const complaints: string[] = [];
    errors.on('data', (part) => complaints.push(part));
    // A keeper that has gone says why through `closed`.
    input.on('error', () => {});
    try {
      const job = await Promise.race([once(output, 'data'), closed.then(() => undefined)]);
      if (!job && keeper.exitCode === 127) throw new InputError("--cluster slurm needs Slurm's sbatch on the PATH");
      if (!job) throw new InputError(`Slurm refused the job: ${complaints.join('').trim()}`);
      const tasks = faults.size === 1 ? '1 task' : `${faults.size} tasks`;
      onNote?.(`round ${folder.number}: Slurm job ${String(job[0]).trim()}, ${tasks}`);
      await this.waitFor(name, pause);
      input.write('\n');
    } finally {
      input.end();
      await closed;
    }
    // NFS may remember that a file was missing, until its folder is listed.
    readdirSync(folder.path);
  }

  private wordsFor(folder: RoundFolder, shards: number[], name: string): string[] {
    const { partition, account, time, taskMemory, taskCpus = 1 } = this.options;
    const script = resolve(folder.path, 'task.sh');
    writeWhole(script, TASK);
    const flags = {
      'job-name': name,
      array: shards.join(),
      chdir: resolve(folder.path),
      output: '%a.log',
      'cpus-per-task': taskCpus,
      mem: taskMemory && `${Math.ceil(taskMemory)}M`,
      partition,
      account,
      time,
    };
    const drc = packageFile('bin/drc.js');
    return [
      ...Object.entries(flags).flatMap(([flag, value]) => (value === undefined ? [] : `--${flag}=${value}`)),
      // Slurm would try again without a bound.
      '--no-requeue',
      ...[script, process.execPath, drc, 'cluster', 'shard', `--jobs=${taskCpus}`, `--round=${folder.number}`],
      resolve(folder.directory),
    ];
  }

  private async waitFor(name: string, pause: () => void): Promise<void> {
    const start = Date.now();
    const told = new Set<string>();
    for (let heard = start; ; ) {
      const until = Date.now() + Math.min(Math.max((Date.now() - start) / 20, SHORTEST_POLL), LONGEST_POLL);
      for (; Date.now() < until; pause()) await setTimeout(SHORTEST_POLL);
      const words = ['--all', '--noheader', `--name=${name}`, '--format=%T %r'];
      const queue = await promisify(execFile)('squeue', words, { env: this.env }).catch((error) => {
        if (error.code !== 'ENOENT' && Date.now() - heard < LONGEST_SILENCE) return undefined;
        throw new InputError(`cannot read Slurm's queue: ${(error.stderr || error.message).trim()}`);
      });
      if (!queue) continue;
      if (queue.stdout.trim() === '') return;
      heard = Date.now();
      const reason = /^PENDING (.*)/m.exec(queue.stdout)?.[1];
      if (reason === undefined || told.has(reason) || heard - start < LONG_WAIT) continue;
      told.add(reason);
      this.options.onNote?.(`tasks wait in Slurm's queue: ${reason}`);
    }
  }
}

function lastWords(folder: RoundFolder, shard: number): string {
  const log = folder.file(shard, 'log');
  const last = isFile(log) ? readFileSync(log, 'utf8').trim().split('\n').at(-1) : '';
  return last ? `, and its log ends: ${last}` : '';
}
