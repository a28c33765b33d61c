import { expect, test } from 'vitest';
import { writeLayout } from '../../src/layout/write.js';
import { match } from '../../src/pattern/match.js';
import { run } from '../../src/report/run.js';
import { compileFiles } from '../../src/rules/compile-files.js';
import { loadDeck } from '../../src/rules/load.js';
import { folder } from '../cli/command.js';
import { box, designOf } from '../support/scenes.js';

const gds = (...cells) => writeLayout(designOf({ cells }).layout, 'gdsii');
const ell = (layer = 1) => [box(layer, 0, 0, 600, 100), box(layer, 0, 0, 100, 400)];
const DOT = [box(1, 100, 100, 200, 200), box(8, 0, 0, 300, 300)];

const files = () =>
  folder({
    'ell.gds': gds({ name: 'ell', shapes: ell() }),
    'both.gds': gds({ name: 'ell', shapes: [...ell(), box(8, 0, 0, 600, 400)] }, { name: 'dot', shapes: DOT }),
    'chip.gds': gds(
      {
        name: 'chip',
        shapes: [box(1, 5000, 0, 5100, 100)],
        places: [
          { cell: 1, x: 0, y: 0 },
          { cell: 1, x: 2000, y: 1000, angle: 90, mirror: true },
        ],
      },
      { name: 'leaf', shapes: ell() },
    ),
  });

test('drc match writes each match with its window and placement, and exits 1, or 0 if there is none', () => {
  const { drc, read } = files();
  const found = drc('match', 'chip.gds', 'ell.gds', 'out/hot', '--layer', '1/0');
  expect([found.status, found.stdout]).toEqual([1, expect.stringContaining('chip: 2 matches (1 pattern searched)')]);
  expect(JSON.parse(read('out/hot.json'))).toMatchObject({
    version: 1,
    matches: [
      { pattern: 'ell', orientation: 'r0', origin: [0, 0], box: [0, 0, 0.6, 0.4] },
      { pattern: 'ell', orientation: 'm45', origin: [2, 1], box: [2, 1, 2.4, 1.6] },
    ],
  });
  const none = drc('match', 'chip', 'ell', 'out/hot', '--layer', '1', '--pattern-window', '-6,-6,6,6', '--print-rules');
  expect([none.status, none.stdout]).toEqual([0, expect.stringContaining('SIDES(layer1 /LENGTH=')]);
  expect(JSON.parse(read('out/hot.json')).matches).toEqual([]);
});

test('many patterns are searched together, each in its own marked window', async () => {
  const { path } = files();
  const options = {
    layout: path('chip.gds'),
    patterns: [path('both.gds')],
    out: path('o'),
    layers: ['1'],
    patternWindow: '8',
  };
  expect((await match(options)).patterns).toEqual([
    { name: 'dot', orientations: 1, count: 1 },
    { name: 'ell', orientations: 8, count: 2 },
  ]);
  expect((await match({ ...options, cells: ['D*'] })).matches.map((each) => each.box)).toEqual([[4.9, -0.1, 5.2, 0.2]]);
});

test('a wrong layer is refused, and leaves no file from the search before', async () => {
  const { path, write, list } = files();
  write('other.gds', gds({ shapes: ell(2) }));
  const options = { layout: path('chip.gds'), patterns: [path('other.gds')], out: path('o') };
  expect((await match({ ...options, layers: ['1=2'] })).matches).toHaveLength(2);
  await expect(match({ ...options, layers: ['1'] })).rejects.toThrow(
    /other.gds has nothing on layer 1. Its layers are: 2\/0/,
  );
  await expect(match({ ...options, layers: ['2'] })).rejects.toThrow(/chip.gds has nothing on layer 2 in cell chip/);
  await expect(match({ ...options, layers: ['1=2'], patternWindow: '8' })).rejects.toThrow(/no marker/);
  await expect(match({ ...options, layers: ['1=2'], ignore: '9' })).rejects.toThrow(/nothing on layer 9/);
  expect(list()).not.toContain('o.json');
});

test('a pattern is a rule, which a compiled deck holds until the pattern file changes', async () => {
  const { path, write } = files();
  write(
    'deck.rul',
    `INPUT LAYER 1 m1
     RULE all "" PATTERN("both.gds", m1 /WINDOW="8/0")
     RULE derived "" PATTERN("both.gds", GROW(m1, 0.1) /FROM="8" /CELL="dot" /WINDOW=(-0.1, -0.1, 0.4, 0.4))
     RULE grown "" GROW(PATTERN("ell.gds", m1), 1)`,
  );
  compileFiles(path('deck.rul'));
  const report = await run({ rules: path('deck.bb'), layout: path('chip.gds'), out: path('o'), panelX: 0.3 });
  expect(report.rules.map(({ count }) => count)).toEqual([3, 1, 1]);
  write('ell.gds', gds({ name: 'ell', shapes: [...ell(), box(1, 0, 0, 200, 200)] }));
  await expect(loadDeck(path('deck.bb'))).rejects.toThrow(/stale: .*ell.gds has changed/);
});

test.each([
  ['PATTERN("gone.gds", m1)', /cannot find gone.gds/],
  ['PATTERN("both.gds", m1)', /the pattern dot in .* has no anchor/],
  ['PATTERN("ell.gds", GROW(m1, 1))', /needs \/FROM/],
])('%s is a compile error', async (body, message) => {
  const { path, write } = files();
  write('deck.rul', `INPUT LAYER 1 m1\nRULE a "" ${body}`);
  await expect(loadDeck(path('deck.rul'))).rejects.toThrow(message);
});
