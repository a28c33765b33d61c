/** The options that send a command's rounds to a cluster. */
import { type Command, Option } from 'commander';
import type { SlurmOptions } from '../engine/cluster/slurm.js';
import type { Cluster } from '../engine/crew.js';
import { printable } from '../report/words.js';
import { InputError } from '../support/errors.js';
import { parsed } from './options.js';
import { count, countIn, positive, positiveCount } from './values.js';

/** `drc cluster` gives a command a cluster that is already made. */
export interface ClusterFlags extends Partial<Omit<SlurmOptions, 'onNote' | 'holdOpen'>> {
  cluster?: 'slurm' | Cluster;
}

/** Slurm's default limit on the index of an array. */
const MOST_SHARDS = 1000;

export const shardCount = countIn(1, MOST_SHARDS);

export function addClusterOptions(command: Command): void {
  command
    .optionsGroup('On a cluster (these never change the result):')
    .addOption(new Option('--cluster <scheduler>', 'run the panels as job arrays').choices(['slurm']))
    .option('--work-dir <folder>', 'a folder that every node sees; an interrupted run resumes from it')
    .addOption(parsed('--shards <n>', 'tasks in each array; by default one for 250 panels', shardCount))
    .addOption(parsed('--retries <n>', 'how often a failed task is tried again (default 2)', count))
    .option('--partition <name>', "Slurm's partition")
    .option('--account <name>', "Slurm's account")
    .option('--time <limit>', "each task's time limit, in minutes or as H:MM:SS")
    .addOption(parsed('--task-memory <mb>', 'megabytes for each task', positive))
    .addOption(parsed('--task-cpus <n>', 'cores for each task (default 1)', positiveCount));
}

/** The flags, with a cluster in place of those that describe it. */
export async function withCluster<Flags extends ClusterFlags>(
  flags: Flags,
): Promise<Omit<Flags, keyof ClusterFlags> & { cluster?: Cluster }> {
  const { cluster, workDir, shards, retries, partition, account, time, taskMemory, taskCpus, ...rest } = flags;
  const slurm = { workDir, shards, retries, partition, account, time, taskMemory, taskCpus };
  if (cluster !== 'slurm') {
    const stray = Object.entries(slurm).find(([, value]) => value !== undefined)?.[0];
    if (stray) throw new InputError(`--${stray.replace(/[A-Z]/, '-$&').toLowerCase()} needs --cluster slurm`);
    return { ...rest, cluster };
  }
  if (!workDir) throw new InputError('--cluster needs --work-dir, a folder that every node sees');
  const { slurmCluster } = await import('../engine/cluster/slurm.js');
  const onNote = (note: string): void => void process.stderr.write(`${note.split('\n').map(printable).join('\n')}\n`);
  // bin/drc.js waits for this pipe to close, so an interrupted command ends after its jobs are cancelled.
  const holdOpen = Number(process.env.FLOE_NOTES) || undefined;
  return { ...rest, cluster: slurmCluster({ ...slurm, workDir, onNote, holdOpen }) };
}
