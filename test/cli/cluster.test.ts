import { cpSync, renameSync, rmSync, truncateSync } from 'node:fs';
import { expect, test } from 'vitest';
import { RoundFolder } from '../../src/engine/cluster/folder.js';
import { readSealed, writeSealed } from '../../src/engine/cluster/sealed.js';
import { runShard } from '../../src/engine/cluster/shard.js';
import { box } from '../support/scenes.js';
import { gds } from './chips.js';
import { folder } from './command.js';

/** The selection is a pass of its own, and the check then asks which nets the close wires are on. */
const DECK = `ALL_SAFE
INPUT LAYER { 1 m1; 2 v; 3 m2 }
OUTPUT ERROR LAYER { 101 apart; 102 same }
SCRATCH LAYER wired
CONNECT m1 m2 BY v
wired = m1 TOUCHING v
apart = MIN_SPACING(m1/OUT, m1/OUT, 0.2 /~CONN)
same = MIN_WIDTH(wired, 1.1)
`;

/** Three close wires, of which the lower two are joined at one end. */
const wires = (length) => {
  const shapes = [0, 1100, 2200].map((y) => box(1, 0, y, length, y + 1000));
  return gds({
    name: 'top',
    shapes: [...shapes, box(2, 0, 0, 500, 500), box(2, 0, 1100, 500, 1600), box(3, 0, 0, 500, 1600)],
  });
};

const RUN = ['run', 'rules', 'chip.gds', 'out', '--panel-x', '3', '--panel-y', '2'];

function project() {
  const files = folder({ 'rules.rul': DECK, 'chip.gds': wires(12_000) });
  return {
    ...files,
    prepare: (work, ...words) => files.drc('cluster', 'prepare', work, '--shards', '2', '--', ...words),
    merge: (...more) => files.drc('cluster', 'merge', 'work', ...more),
    /** In this process, which is quicker. */
    async shards(work = 'work') {
      const [round] = RoundFolder.allIn(files.path(work)).slice(-1);
      for (const shard of [1, 2]) await runShard(round, shard, 1);
    },
  };
}

test('prepare, shard and merge take a deck through its passes and its net round, to the bytes of a local run', async () => {
  const { drc, prepare, merge, shards, read, list, path } = project();
  const reports = () => read('out.cmd') + read('out.lyrdb');
  expect(drc(...RUN).status).toBe(1);
  const local = reports();
  expect(JSON.parse(read('out.json')).rules.map(({ count }) => count)).toEqual([2, 4]);

  expect(prepare('work', ...RUN)).toMatchObject({ status: 0, stdout: expect.stringContaining('shards 1 to 2') });
  expect(list()).not.toContain('out.json');
  // A machine that runs a shard needs two files.
  for (const name of ['manifest', '2.part']) cpSync(path(`work/round-1/${name}`), path(`away/round-1/${name}`));
  expect(drc('cluster', 'shard', 'away', '2', '--jobs', '2').status).toBe(0);
  renameSync(path('away/round-1/2.result'), path('work/round-1/2.result'));
  rmSync(path('work/round-1/2.part'));
  await shards();

  expect(merge('--finish').status).toBe(1);
  expect(reports()).toBe(local);
  for (const round of [2, 3]) {
    expect(merge()).toMatchObject({ status: 3, stdout: expect.stringContaining(`Round ${round} is ready`) });
    expect(list()).not.toContain('out.json');
    await shards();
  }
  expect(merge().status).toBe(1);
  expect(reports()).toBe(local);
});

test('merge refuses a result that is missing, damaged, misplaced, or from other inputs or another build', async () => {
  const { drc, prepare, merge, shards, write, list, path } = project();
  write('other.gds', wires(12_004));
  prepare('other', ...RUN.with(2, 'other.gds'));
  await shards('other');
  drc('cluster', 'prepare', 'work', '--shards', '6', '--', ...RUN);
  const round = new RoundFolder(path('work'), 1);
  const result = (shard) => round.file(shard, 'result');
  for (const shard of [3, 5, 6]) await runShard(round, shard, 1);
  cpSync(path('other/round-1/2.result'), result(2));
  truncateSync(result(3), 100);
  cpSync(result(6), result(4));
  writeSealed(result(5), { ...readSealed<object>(result(5)).data, build: 'other' });
  truncateSync(round.file(1, 'part'), 100);
  await expect(runShard(round, 1, 1)).rejects.toThrow('1.part is damaged');
  cpSync(round.file(2, 'part'), round.file(1, 'part'));
  await expect(runShard(round, 1, 1)).rejects.toThrow('1.part is not the part');
  await expect(runShard(round, 7, 1)).rejects.toThrow('there is no shard 7');

  const { status, stderr } = merge('--finish');
  expect(status).toBe(2);
  expect(stderr.match(/\d\.result.*/g)).toEqual([
    '1.result is missing',
    '2.result comes from other inputs',
    '3.result is damaged',
    '4.result is the result of shard 6',
    '5.result comes from another build of Floe',
  ]);
  expect(list()).not.toContain('out.json');

  for (const shard of [1, 2, 3, 4, 5]) await runShard(round, shard, 1);
  expect(merge('--finish').status).toBe(1);
  write('chip.gds', wires(12_004));
  expect(merge('--finish')).toMatchObject({ status: 2, stderr: expect.stringContaining('from other inputs') });
  expect(list()).not.toContain('out.json');
});

test('a yield from shards has the bytes of a local one', async () => {
  const { drc, prepare, merge, shards, read } = project();
  const reports = (out) => ['json', 'html', 'csv', 'ranks.csv'].map((extension) => read(`${out}.${extension}`));
  const words = ['yield', ...RUN.slice(1)];
  expect(drc(...words.with(3, 'local')).status).toBe(0);
  prepare('work', ...words);
  await shards();
  expect(merge().status).toBe(3);
  await shards();
  expect(merge().status).toBe(0);
  expect(reports('out')).toEqual(reports('local'));
});

test.each([
  [[...RUN, '--cluster', 'slurm'], '--cluster needs --work-dir'],
  [[...RUN, '--task-memory', '100'], '--task-memory needs --cluster slurm'],
  [['cluster', 'prepare', 'work', '--shards', '2', 'info', 'chip.gds'], 'must be run or yield'],
  [['cluster', 'merge', '.'], 'command.floe is missing'],
])('%j is refused', (words, message) => {
  expect(project().drc(...words)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test('after a failed prepare, shard and merge say why and do not go on with the rounds of an earlier one', () => {
  const { drc, prepare, merge, list } = project();
  prepare('work', ...RUN);
  expect(prepare('work', ...RUN.with(2, 'none.gds')).status).toBe(2);
  const refusal = { status: 2, stderr: expect.stringMatching(/prepare did not finish in work.*cannot read none.gds/) };
  expect(drc('cluster', 'shard', 'work', '1')).toMatchObject(refusal);
  expect(merge()).toMatchObject(refusal);
  expect(list('work/round-1')).not.toContain('1.result');
  prepare('work', ...RUN);
  expect(drc('cluster', 'shard', 'work', '1').status).toBe(0);
});
