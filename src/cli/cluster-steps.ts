/** Prepare and merge both run the user's own command, until it ends or comes to a round that has shards to do. */
import { existsSync, mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, relative, resolve } from 'node:path';
import type { Command } from 'commander';
import { Coordinator } from '../engine/cluster/coordinator.js';
import { RoundFolder } from '../engine/cluster/folder.js';
import { PlainScheduler, type Stage, Waiting } from '../engine/cluster/plain.js';
import { readSealed, writeSealed } from '../engine/cluster/sealed.js';
import { runShard } from '../engine/cluster/shard.js';
import { counted } from '../report/words.js';
import { InputError } from '../support/errors.js';
import { explained } from '../support/files.js';
import { ANOTHER_ROUND } from './exit.js';

interface Job {
  words: string[];
  shards: number;
  /** Where the command runs, as seen from the work folder, so that the two can move together. */
  folder: string;
  /** Why prepare did not get to its end. Any rounds in the folder are then those of an earlier command. */
  failure?: string;
}

const JOB_FILE = 'command.floe';

export async function prepare(program: Command, directory: string, given: string[], shards: number): Promise<void> {
  const words = given[0] === 'drc' ? given.slice(1) : given;
  explained(`write in ${directory}`, () => mkdirSync(directory, { recursive: true }));
  const job: Job = { words, shards, folder: relative(directory, '.') };
  const keep = (failure?: string): string => writeSealed(join(directory, JOB_FILE), { ...job, failure });
  keep('it was stopped, or is still running');
  try {
    if (!['run', 'yield'].includes(words[0]))
      throw new InputError(`the command must be run or yield, not "${words[0]}"`);
    if (words.some((word) => /^--cluster(=|$)/.test(word))) throw new InputError('prepare cannot go with --cluster');
    await advance(program, directory, job, 'prepare');
  } catch (error) {
    keep((error as Error).message.replace(/^error: /, ''));
    throw error;
  }
  keep();
}

function refuseUnprepared(directory: string, job?: Job): void {
  if (job?.failure === undefined) return;
  throw new InputError(
    `prepare did not finish in ${directory}, so run drc cluster prepare again. The cause: ${job.failure}`,
  );
}

export async function merge(program: Command, directory: string, stage: Stage): Promise<void> {
  const path = join(directory, JOB_FILE);
  const { data: job, fault } = readSealed<Job>(path);
  if (!job) throw new InputError(`${path} ${fault}. drc cluster prepare writes it.`);
  refuseUnprepared(directory, job);
  const [work, folder] = [resolve(directory), resolve(directory, job.folder)];
  explained(`enter ${folder}, where the command was prepared`, () => process.chdir(folder));
  if (await advance(program, relative('.', work) || '.', job, stage)) process.exitCode = ANOTHER_ROUND;
}

/** Tells whether a round waits. */
async function advance(program: Command, directory: string, { words, shards }: Job, stage: Stage): Promise<boolean> {
  const cluster = new Coordinator(directory, new PlainScheduler(shards, stage));
  program.commands.find((command) => command.name() === words[0])?.setOptionValue('cluster', cluster);
  process.argv.splice(2, Infinity, ...words);
  try {
    await program.parseAsync();
    return false;
  } catch (error) {
    if (!(error instanceof Waiting)) throw error;
    const which = error.shards.length === shards ? `1 to ${shards}` : error.shards.join(', ');
    process.stdout.write(`Round ${error.round} is ready. Run shards ${which}, and then merge.\n`);
    return true;
  }
}

export async function shard(
  directory: string,
  number: number,
  flags: { round?: number; jobs?: number },
): Promise<void> {
  // A machine that runs one shard need not have the job's file, and a task of Slurm names its round.
  if (!flags.round) refuseUnprepared(directory, readSealed<Job>(join(directory, JOB_FILE)).data);
  const rounds = flags.round
    ? [new RoundFolder(directory, flags.round)]
    : RoundFolder.allIn(directory).filter(({ manifest }) => existsSync(manifest));
  if (rounds.length === 0 && !existsSync(join(directory, JOB_FILE))) {
    throw new InputError(`${directory} holds no round. drc cluster prepare writes one.`);
  }
  let isIdle = true;
  for (const folder of rounds) {
    const panels = await runShard(folder, number, flags.jobs ?? availableParallelism());
    if (panels === undefined) continue;
    isIdle = false;
    process.stdout.write(`Round ${folder.number}, shard ${number}: ${counted(panels, 'panel')} done.\n`);
  }
  if (isIdle) process.stdout.write(`Shard ${number} has nothing left to do.\n`);
}
