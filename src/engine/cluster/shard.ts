/** What one task of a cluster does: from a part to a result. */
import { InputError } from '../../support/errors.js';
import { isFile } from '../../support/files.js';
import { programDigest } from '../../support/package.js';
import { Crew } from '../crew.js';
import type { PanelResult } from '../round.js';
import type { Manifest, RoundFolder, ShardResult } from './folder.js';
import { type Part, roundOf } from './part.js';
import { OTHER_BUILD, readSealed, writeSealed } from './sealed.js';

/** Gives the number of panels that it did, or undefined if a good result was there already. */
export async function runShard(folder: RoundFolder, shard: number, threads: number): Promise<number | undefined> {
  const build = programDigest();
  const manifest = readSealed<Manifest>(folder.manifest);
  if (!manifest.data) throw new InputError(`${folder.manifest} ${manifest.fault}`);
  const { parts } = manifest.data;
  if (manifest.data.build !== build) throw new InputError(`${folder.manifest} ${OTHER_BUILD}`);
  if (shard > parts.length) throw new InputError(`there is no shard ${shard}: they are 1 to ${parts.length}`);
  const [path, key] = [folder.file(shard, 'part'), manifest.hash];
  if (isFile(folder.file(shard, 'result')) && folder.resultOf(shard, build, key).data) return undefined;

  const part = readSealed<Part>(path, SharedArrayBuffer);
  if (!part.data) throw new InputError(`${path} ${part.fault}`);
  if (part.hash !== parts[shard - 1]) throw new InputError(`${path} is not the part that ${folder.manifest} names`);
  const round = roundOf(part.data, folder.directory);
  const crew = new Crew(Math.max(1, Math.min(threads, round.order.length)));
  const panels: PanelResult[] = [];
  try {
    const times = await crew.run(round, (result) => panels.push(result));
    writeSealed(folder.file(shard, 'result'), { build, key, shard, panels, times } satisfies ShardResult);
  } finally {
    await crew.dismiss();
  }
  return panels.length;
}
