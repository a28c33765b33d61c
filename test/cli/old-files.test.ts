/** What the commands do with the files that stand where they write. */
import { join } from 'node:path';
import { Command } from 'commander';
import { expect, onTestFinished, test } from 'vitest';
import { registerCluster } from '../../src/cli/cluster.js';
import { registerGrade } from '../../src/cli/grade.js';
import { retireAfter } from '../../src/cli/retire.js';
import { registerRun } from '../../src/cli/run.js';
import { registerWatch } from '../../src/cli/watch.js';
import { registerYield } from '../../src/cli/yield.js';
import { extract, findFaults, grade, match, predictYield, run, view } from '../../src/index.js';
import { makerOf, SIGNATURES } from '../../src/report/signatures.js';
import { folder, ROOT } from './command.js';

const layout = join(ROOT, 'samples/adder/adder.cmd');
const ADDER = { rules: 'scmos', layout, jobs: 1 };
const only = ['metal2'];
const COMMANDS = {
  run: (out) => run({ ...ADDER, out, html: true, reports: ['junit', 'markdown', 'sarif', 'calibre', 'csv'] }),
  match: (out) => match({ layout, patterns: [layout], out, layers: ['49'], jobs: 1 }),
  extract: (out) => extract({ ...ADDER, out }),
  yield: (out) => predictYield({ ...ADDER, out, only, regions: 2 }),
  faults: (out) =>
    findFaults({ ...ADDER, out, only, reports: ['csv', 'pro', 'sim', 'spice', 'fab', 'gates', 'areas'], html: true }),
  grade: async (out) => grade({ faults: `${out}-list`, out, random: 4, savePatterns: true }),
};

test.each(Object.keys(COMMANDS))("%s knows each file that it writes, and replaces nobody else's", async (name) => {
  const { path, list, write, read } = folder();
  if (name === 'grade') await findFaults({ ...ADDER, only, out: path('o/a-list') });
  await COMMANDS[name](path('o/a'));
  const files = list('o').filter((file) => file.startsWith('a.'));
  expect(files.map((file) => [file, makerOf(path(`o/${file}`))])).toEqual(files.map((file) => [file, name]));

  const mine = '{"about": "Floe results, Floe faults and Floe yield"}';
  for (const file of files) {
    write(`o/${file}`, mine);
    await expect(COMMANDS[name](path('o/a'))).rejects.toThrow(`${file} is not from Floe. Move it`);
    expect(read(`o/${file}`)).toBe(mine);
    write(`o/${file}`, '');
  }
});

test("a run keeps no copy over somebody else's file, and the viewer replaces no page of theirs", async () => {
  const { path, read } = folder({ 'a.cm1': 'mine', 'a.html': 'mine' });
  for (let turn = 0; turn < 2; turn++) await run({ ...ADDER, out: path('a') });
  await expect(view({ out: path('a') })).rejects.toThrow('a.html is not from Floe');
  expect([read('a.cm1'), read('a.html')]).toEqual(['mine', 'mine']);
});

/** The reports that are left after the parser has refused these words. */
async function leftAfter(line: string, maker: keyof typeof SIGNATURES): Promise<string> {
  const names = ['chip', 'other', 'out', 'project'];
  const { root, list } = folder({
    ...Object.fromEntries(names.map((name) => [`${name}.json`, JSON.stringify({ format: SIGNATURES[maker] })])),
    'chip.gds': '',
    'deck.rul': '',
    'floe.json': '{"out": "project"}',
  });
  const [argv, cwd] = [process.argv, process.cwd()];
  onTestFinished(() => {
    process.argv = argv;
    process.chdir(cwd);
  });
  process.argv = ['node', 'drc', ...line.split(' ')];
  process.chdir(root);
  const program = new Command().exitOverride().configureOutput({ writeErr() {} });
  for (const register of [registerRun, registerYield, registerGrade, registerWatch, registerCluster]) register(program);
  await program.parseAsync().catch((error) => retireAfter(error, program));
  return names.filter((name) => list().includes(`${name}.json`)).join(' ');
}

test.each(
  [
    'CMD deck chip out --jobs many',
    'CMD --jobs many deck chip out',
    'CMD deck -j0 chip --top other out',
    'CMD --tpo other deck chip out',
    'CMD -top other deck chip out',
    'CMD --tpo=other deck chip out',
    'CMD --fast deck chip.gds out',
    'CMD deck chip --fast out',
    'CMD --fast deck --tpo other chip out --agianst other',
    'CMD deck chip --baselin other out',
    'CMD --jobs 0 1 deck chip out',
    'CMD --jobs 0 deck absent out',
    '--jobs 2 CMD deck chip out',
    'cluster prepare work --shards 0 -- CMD deck chip out',
  ].flatMap((line) => ['run', 'yield'].map((command) => [line.replace('CMD', command), command])),
)('after drc %s, the old OUT.json is gone, and no other', async (line, maker) => {
  expect(await leftAfter(line, maker)).toBe('chip other project');
});

test.each([
  ['run --jobs 0', 'run', 'chip other out'],
  ['run deck --jobs 0 out', 'run', 'chip other out project'],
  ['run --fast deck chip out SLOW', 'run', 'chip other project'],
  ['run --fast deck chip out --baseline out.json', 'run', 'chip other out project'],
  ['watch deck chip --out out --fast', 'run', 'chip other project'],
  ['grade --sed 5 other out', 'grade', 'chip other project'],
  ['grade --sed 5 other out', 'faults', 'chip other out project'],
  ['yield --fast deck chip', 'yield', 'chip other out project'],
])('after drc %s, of the reports of %s these are left: %s', async (line, maker, left) => {
  expect(await leftAfter(line, maker)).toBe(left);
});
