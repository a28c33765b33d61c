import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { readLayout } from '../../src/layout/read.js';
import { DRC, folder } from './command.js';

const DECK = `INPUT LAYER 1 metal; 2 via
OUTPUT LAYER 20 space; 21 small
OUTPUT ERROR LAYER 22 bare
space = MIN_SPACING(metal, metal, 1)
small = MIN_AREA(metal, 2)
bare = via NOT TOUCHING metal
`;
const CLEAN = 'ADD BOX LAYER=1 AT (0,0) (2,2)\n';
const FAULTY = `${CLEAN}ADD BOX LAYER=1 AT (2.5,0) (3,2)\n`;
const REPORTS = ['out.cmd', 'out.dlo', 'out.json', 'out.lyrdb'];

function project(files = {}) {
  const made = folder({ 'deck.rul': DECK, 'clean.cmd': CLEAN, 'faulty.cmd': FAULTY, ...files });
  const outputs = () => made.list().filter((name) => name.startsWith('out.'));
  return { ...made, outputs, report: () => JSON.parse(made.read('out.json')) };
}

test('violations give exit 1, a table and the four files; the next run keeps the log and commands', () => {
  const { drc, read, outputs, report } = project();
  const first = drc('run', 'deck', 'faulty.cmd', 'out', '--slow');
  expect(first).toMatchObject({ status: 1, stderr: '' });
  expect(first.stdout).toMatch(/^space +2 +0\.5 +1 /m);
  expect(first.stdout).toContain('faulty: 3 violations of 2 rules (3 checks run)');
  expect(outputs()).toEqual(REPORTS);
  expect(report()).toMatchObject({
    version: 1,
    violations: 3,
    complete: true,
    rules: [
      { name: 'space', count: 2, limit: 1 },
      { name: 'small', count: 1, worst: { measured: 1 } },
      { name: 'bare', count: 0, checked: true },
    ],
  });
  expect(report().markers.map(({ rule, measured }) => `${rule} ${measured}`)).toEqual([
    'space 0.5',
    'space 0.5',
    'small 1',
  ]);
  expect(read('out.cmd')).toContain('! small TAG=2\nADD BOX LAYER=21 TAG=2 AT (2.5,0) (3,2)\n');
  expect(read('out.dlo')).toMatch(/^ +1 +space\[20\] +2 +\d\.\d+$/m);

  const before = ['out.dlo', 'out.cmd'].map(read);
  expect(drc('run', 'DECK.RUL', 'CLEAN', 'out')).toMatchObject({
    status: 0,
    stdout: 'clean: no violations (3 checks run)\n',
  });
  expect(['out.dl1', 'out.cm1'].map(read)).toEqual(before);
  expect(read('out.lyrdb')).not.toContain('<item>');
});

test.each([
  ['a missing layout', ['deck', 'none.gds', 'out'], 'cannot read none.gds'],
  ['a deck with an error', ['broken', 'clean.cmd', 'out'], 'did you mean metal?'],
  ['a deck that checks nothing', ['idle', 'clean.cmd', 'out'], 'idle.rul would check nothing'],
  ['an unknown flag', ['deck', 'clean.cmd', 'out', '--windw', '0,0,1,1'], 'Did you mean --window?'],
  ['a bad value', ['deck', 'clean.cmd', 'out', '--panel-x', '7,5'], 'write a decimal point'],
  ["a bad option in ICED's spelling", ['deck', 'clean.cmd', 'out', 'LEFT=5', 'RIGHT=1'], 'the window is empty'],
  ["an unknown option in ICED's spelling", ['deck', 'clean.cmd', 'out', 'FAST'], 'unknown option "FAST"'],
])('%s gives exit 2 and takes the older clean report away', (_, words, message) => {
  const { drc, outputs, write } = project({
    'idle.rul': 'INPUT LAYER 1 metal',
    'broken.rul': DECK.replace('(metal, 2)', '(metl, 2)'),
  });
  for (const name of REPORTS) write(name, 'Floe results, format 1');
  const { status, stdout, stderr } = drc('run', ...words);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(outputs()).toEqual(['out.cm1', 'out.dl1']);
});

test.each([
  ['the layout', ['clean.cmd', 'clean'], 'clean.cmd'],
  ['a file that the layout runs', ['outer.cmd', 'clean'], 'clean.cmd'],
  ['an option file', ['clean.cmd', 'opts', '@opts.dl1'], 'opts.dl1'],
  ['the layout, as a mask file', ['text.gds', 'out', '--masks', 'text.gds'], 'text.gds'],
])('no output may replace %s', (_, words, input) => {
  const { drc, read, list } = project({ 'outer.cmd': '@clean\n', 'opts.dl1': 'SLOW', 'text.gds': CLEAN });
  const before = [list(), read(input)];
  const { status, stderr } = drc('run', 'deck', ...words);
  expect(status).toBe(2);
  expect(stderr).toContain('would overwrite the input');
  expect([list(), read(input)]).toEqual(before);
});

test('a folder that cannot be written gives exit 2, and a missing one is made', () => {
  const { drc, list } = project();
  expect(drc('run', 'deck', 'clean', 'clean.cmd/out')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('cannot write'),
  });
  expect(drc('run', 'deck', 'clean', 'new/out').status).toBe(0);
  expect(list('new')).toEqual(REPORTS);
});

test('a disk that fills up gives exit 2 and no file, whole or not', () => {
  const { root, list } = project({
    'many.cmd': `EDIT CELL a; ${FAULTY}EXIT; ADD ARRAY a N=(10,10) STEP=(9,9) AT (0,0)\n`,
  });
  const before = list();
  const limited = ['-c', 'ulimit -f 40; exec "$@"', 'sh', process.execPath, DRC, 'run', 'deck', 'many', 'out'];
  const { status, stderr } = spawnSync('sh', limited, { cwd: root, encoding: 'utf8' });
  expect({ status, stderr }).toEqual({ status: 2, stderr: 'drc: cannot write out.lyrdb: file too large\n' });
  expect(list()).toEqual(before);
});

test('an interrupted run gives exit 2 and no files', async () => {
  const grid = 'EDIT CELL a; ADD BOX LAYER=1 AT (0,0) (2,2); EXIT; ADD ARRAY a N=(3000,3000) STEP=(4,4) AT (0,0)\n';
  const { root, path, outputs } = project({ 'grid.cmd': grid, 'out.json': 'Floe results, format 1' });
  const child = spawn(process.execPath, [DRC, 'run', 'deck', 'grid', 'out', '--no-reuse', '-j', '1'], { cwd: root });
  const closed = once(child, 'close');
  while (existsSync(path('out.json')) && child.exitCode === null) await setTimeout(10);
  child.kill('SIGINT');
  expect((await closed)[0]).toBe(2);
  expect(outputs()).toEqual([]);
});

test('a run of some rules is called partial in every file, and lists the others', () => {
  const { drc, read, report } = project();
  const { status, stdout, stderr } = drc('run', 'deck', 'faulty', 'out', 'DO=-1,-2', 'PAUSE#ALWAYS');
  expect(status).toBe(0);
  expect(stdout).toContain('PARTIAL RUN, no violations (1 of 3 checks run)');
  expect(stderr).toMatch(/^note: PAUSE is ignored/);
  expect(report()).toMatchObject({
    complete: false,
    rules: [{ checked: false }, { checked: false }, { checked: true }],
  });
  for (const name of ['out.cmd', 'out.lyrdb', 'out.dlo']) expect(read(name)).toMatch(/partial run/i);
  expect(read('out.dlo')).not.toContain('No errors found');
});

test('a quick pass must be allowed to leave rules out, and a later --slow undoes it', () => {
  const { drc, report } = project();
  expect(drc('run', 'deck', 'clean', 'out', 'QUICK_PASS').stderr).toContain('--allow-quick');
  expect(drc('run', 'deck', 'clean', 'out', '--quick-pass', '--allow-quick').stdout).toContain('PARTIAL RUN');
  expect(drc('run', 'deck', 'clean', 'out', '--quick-pass', '--slow').status).toBe(0);
  expect(report().complete).toBe(true);
});

test('a window reports what lies in it, under either spelling', () => {
  const { drc, read, report } = project({ 'two.cmd': `${FAULTY}ADD BOX LAYER=2 AT (-50,0) (-49,1)\n` });
  drc('run', 'deck', 'two', 'out', '--window', '-60,-5,-10,5');
  expect(report()).toMatchObject({ complete: false, rules: [{ count: 0 }, { count: 0 }, { count: 1 }] });
  drc('run', 'deck', 'two', 'out', 'RIGHT=-10');
  expect(read('out.cmd')).toBe(read('out.cm1'));
});

test('two layouts are compared, with the layers given at run time and the differences as GDSII', () => {
  const { drc, path } = project({
    'xor.rul': 'INPUT LAYER %1 new; 1001 old\nOUTPUT LAYER %2 changed\nchanged = new XOR old\n',
  });
  const { status } = drc('run', 'xor', 'faulty', 'out', 'SECOND=clean', 'LAYERS=(1,50)', '--masks', 'changed.gds');
  expect(status).toBe(0);
  const { layers, cells } = readLayout(path('changed.gds'));
  expect(layers).toEqual([{ layer: 50, datatype: 0 }]);
  expect([...cells[0].shapes.get(0).boxes]).toEqual([2500, 0, 3000, 2000]);
});

test('a missing cell stops the run unless it is allowed, and then the run is partial', () => {
  const { drc } = project({ 'gap.cmd': `${CLEAN}ADD CELL ram_8 AT (9,9)\n` });
  expect(drc('run', 'deck', 'gap', 'out')).toMatchObject({ status: 2, stderr: expect.stringContaining('ram_8') });
  expect(drc('run', 'deck', 'gap', 'out', '--allow-missing', 'ram*').stdout).toContain(
    'Partial: 1 missing cell taken as empty: ram_8',
  );
});

test('the options for the log and the command file reach them', () => {
  const { drc, read } = project({
    'fill.rul': `${DECK}MAX_COUNT = 2\nOUTPUT LAYER 23 thin\nthin = MIN_FILL {metal 0.9}\n`,
  });
  const options = [
    'START=EDIT CELL X',
    'END=EXIT',
    'WIRE_WIDTH=.3',
    'LIST',
    'SHOW_BORDER',
    'SHOW_SCALES',
    '--log-json',
  ];
  expect(drc('run', 'fill', 'faulty', 'out', ...options).stderr).toContain('MAX_COUNT (2)');
  expect(read('out.cmd')).toMatch(
    /^EDIT CELL X\n.*TYPE=0 WIDTH=0\.3 AT.*ADD TEXT="thin: [^"]+" LAYER=23 TAG=4 AT \(0,0\)\nEXIT\n$/s,
  );
  const records = read('out.dlo')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(records).toContainEqual(expect.objectContaining({ event: 'rule', name: 'space', count: 2 }));
  expect(records).toContainEqual(expect.objectContaining({ event: 'border', layer: 'metal' }));
  expect(records).toContainEqual(
    expect.objectContaining({ event: 'listing', msg: expect.stringContaining('MIN_AREA') }),
  );
  expect(records).toContainEqual(expect.objectContaining({ name: 'Layout unit', value: '0.001 µm' }));
});

test("a cell's name cannot choose the file that its bad polygons go to, and a fixed cell's file is put aside", () => {
  const bowTie = 'ADD POLYGON LAYER=1 AT (0,0) (9,9) (9,0) (0,9)';
  const names = ['../up', 'build', 'plain'];
  const cells = names.map(
    (name, index) => `EDIT CELL "${name}"; ${bowTie}; EXIT; ADD CELL "${name}" AT (${20 * index},0)\n`,
  );
  const { drc, list, read } = project({ 'ties.cmd': cells.join(''), 'in/build.err': "somebody else's" });
  const errorFiles = () =>
    list('in')
      .filter((name) => /\.er[r1]$/.test(name))
      .map((name) => name.replace(/_[\da-f]{12}/, '_#'));
  const outside = list();
  expect(drc('run', 'deck', 'ties', 'in/out').stderr).toContain('3 bad polygons in 3 cells');
  expect(errorFiles()).toEqual(['___up_#.err', 'build.err', 'build_#.err', 'plain.err']);
  drc('run', 'deck', 'clean', 'in/out');
  expect(errorFiles()).toEqual(['___up_#.er1', 'build.err', 'build_#.er1', 'plain.er1']);
  expect([list(), read('in/build.err')]).toEqual([outside, "somebody else's"]);
});

test('the command file and the markers are the same bytes whatever the panels and threads', () => {
  const cell = `EDIT CELL a; ${FAULTY}ADD POLYGON LAYER=1 AT (4,0) (7,3) (7,4) (3.4,0.4); ADD BOX LAYER=2 AT (0,3) (1,4); EXIT`;
  const { drc, read, report } = project({
    'mask.rul': `${DECK}OUTPUT LAYER 30 grown\ngrown = BLOAT(metal, 0.9)\n`,
    'array.cmd': `${cell}\nADD ARRAY a N=(9,9) STEP=(7.7,4.9) AT (0,0); ADD BOX LAYER=1 AT (0,-1.5) (70,-0.5)\n`,
  });
  const results = [['--panel-x', '1000', '--panel-y', '1000'], ['PANEL_X=7', 'PANEL_Y=7'], []].flatMap((panels) =>
    ['1', '2'].map((jobs) => {
      expect(drc('run', 'mask', 'array', 'out', '--jobs', jobs, ...panels).status).toBe(1);
      return { files: read('out.cmd') + read('out.lyrdb'), columns: report().statistics.columns };
    }),
  );
  expect(report().violations).toBeGreaterThan(300);
  expect([results[0].columns, results[2].columns >= 10]).toEqual([1, true]);
  expect(new Set(results.map(({ files }) => files)).size).toBe(1);
});

test('info and convert find a layout without its extension, as run does', () => {
  const { drc } = project();
  expect(drc('convert', 'CLEAN', 'copy.gds').status).toBe(0);
  expect(drc('info', 'copy')).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Top cell +clean$/m) });
});
