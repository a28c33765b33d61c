/**
 * Has shards do a run's rounds, through a work folder. Nothing else is kept: a run that is resumed starts again, and
 * finds the results of its rounds already there.
 */
import { existsSync } from 'node:fs';
import { InputError } from '../../support/errors.js';
import { programDigest } from '../../support/package.js';
import type { Cluster, Take } from '../crew.js';
import type { Round } from '../round.js';
import { type Manifest, RoundFolder } from './folder.js';
import { groupsOf, type Part, partOf } from './part.js';
import { OTHER_BUILD, readSealed, seal, writeSealed } from './sealed.js';

/** What is wrong with the result of each shard that is still to do, as a sentence. */
export type Faults = Map<number, string>;

/** What a round's folder holds when the run comes to it. */
export type Found = 'nothing' | 'this round' | { other: string };

/** Stands for whatever runs the shards. Either of its methods may throw to end the run. */
export interface Scheduler {
  shardsFor(panels: number): number;
  /** False leaves a round that has not been handed out to the coordinator's own threads. */
  accepts(folder: RoundFolder, found: Found): boolean;
  /** Is called until no fault is left, with `attempt` from 0. `pause` throws if the run is to stop. */
  run(folder: RoundFolder, faults: Faults, attempt: number, pause: () => void): Promise<void>;
}

const MOST_LISTED = 10;

export function listed(faults: Faults): string {
  const lines = [...faults.values()].slice(0, MOST_LISTED);
  if (faults.size > MOST_LISTED) lines.push(`and ${faults.size - MOST_LISTED} more`);
  return lines.map((line) => `\n  ${line}`).join('');
}

export class Coordinator implements Cluster {
  private readonly build = programDigest();
  private rounds = 0;

  constructor(
    private readonly directory: string,
    private readonly scheduler: Scheduler,
  ) {}

  async run(round: Round, take: Take, pause: () => void): Promise<Float64Array[] | undefined> {
    const { build, scheduler } = this;
    const folder = new RoundFolder(this.directory, ++this.rounds);
    const groups = groupsOf(round.setting.panels, round.order, scheduler.shardsFor(round.order.length));
    const shards = groups.map((_, index) => index + 1);
    const part = (shard: number): Part => {
      pause();
      return partOf(round, groups[shard - 1], this.directory);
    };
    const writePart = (shard: number): string => writeSealed(folder.file(shard, 'part'), part(shard));

    let key = '';
    let found: Found = 'nothing';
    if (existsSync(folder.manifest)) {
      key = seal({ build, parts: shards.map((shard) => seal(part(shard))) } satisfies Manifest);
      found = foundIn(folder, build, key);
    }
    if (!scheduler.accepts(folder, found)) return undefined;
    if (found !== 'this round') {
      folder.startAfresh();
      key = writeSealed(folder.manifest, { build, parts: shards.map(writePart) } satisfies Manifest);
    }

    const times: Float64Array[] = [];
    const faults: Faults = new Map(shards.map((shard) => [shard, '']));
    for (let attempt = 0; ; attempt++) {
      for (const shard of faults.keys()) {
        pause();
        const { data, fault } = folder.resultOf(shard, build, key);
        const path = folder.file(shard, 'result');
        if (!data) {
          faults.set(shard, `shard ${shard}: ${path} ${fault}`);
          continue;
        }
        const done = Int32Array.from(data.panels, ({ panel }) => panel).sort();
        if (done.join() !== groups[shard - 1].join()) throw new InputError(`${path} lacks panels of its shard`);
        for (const result of data.panels) take(result);
        times.push(...data.times);
        faults.delete(shard);
      }
      if (faults.size === 0) return times;
      // A shard may have failed because its part was harmed.
      for (const shard of attempt > 0 || found === 'this round' ? faults.keys() : []) writePart(shard);
      await scheduler.run(folder, faults, attempt, pause);
    }
  }
}

function foundIn({ manifest }: RoundFolder, build: string, key: string): Found {
  const old = readSealed<Manifest>(manifest);
  if (!old.data) return { other: `${manifest} ${old.fault}` };
  if (old.data.build !== build) return { other: `${manifest} ${OTHER_BUILD}` };
  return old.hash === key ? 'this round' : { other: `${manifest} comes from other inputs or options` };
}
