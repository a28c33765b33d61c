import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readLayout } from '../../src/layout/read.js';
import { writeLayout } from '../../src/layout/write.js';
import { predictYield } from '../../src/yield/run.js';
import { verdictOf } from '../../src/yield/tables.js';
import { folder } from '../cli/command.js';
import { boundary, gdsii, sref, structure } from '../layout/bytes.js';
import { DECK, layoutOf, wire } from './layouts.js';

const gds = (shapes, texts) => writeLayout(layoutOf(shapes, texts), 'gdsii');
const SIZES = { law: 'power', peak: 1 };
const statistics = (more) =>
  JSON.stringify({ version: 1, sizes: SIZES, defects: [{ fault: 'short', perCm2: 1e7 }], ...more });
/** The faults of two wires under those statistics, up to a size of 8. */
const FAULTS = (189 / 16 + 12 * Math.LN2) / 40;

function project(files = {}) {
  const place = folder({
    'deck.rul': DECK,
    'chip.gds': gds({ m1: [wire(0), wire(2)] }),
    'fab.json': statistics(),
    ...files,
  });
  const paths = {
    rules: place.path('deck.rul'),
    layout: place.path('chip.gds'),
    out: place.path('out'),
    defects: place.path('fab.json'),
  };
  return {
    ...place,
    predict: (more) => predictYield({ ...paths, largest: 8, kinds: ['short'], only: ['m1'], ...more }),
  };
}

test('the command lists the curves, states its conventions, and fails below the limit', () => {
  const { drc, read } = project();
  const { status, stdout } = drc(
    ...'yield deck.rul chip.gds out --sizes 2,4,8 --kinds short --defects fab.json --min-yield 61%'.split(' '),
  );
  expect(status).toBe(1);
  expect(stdout).toMatch(/side of a square[^$]*mass of 1[^$]*8 µm[^$]*window +none[^$]*union[^$]*yield 60.5%[^$]*FAIL/);
  expect(stdout).toMatch(/below the limit of \d\d%/);
  const { curves, total } = JSON.parse(read('out.json'));
  expect(curves[0]).toMatchObject({
    layer: 'm1',
    fault: 'short',
    points: [
      { size: 2, area: 12 },
      { size: 4, area: 42 },
      { size: 8, area: 126 },
    ],
  });
  expect(total.poisson).toBeCloseTo(Math.exp(-FAULTS), 9);
  expect(read('out.csv')).toContain('"m1","short",4,42\r\n');
});

test('other statistics redo no geometry, and another layout or window does', async () => {
  const { predict, write } = project();
  expect((await predict()).measured).toBe(true);
  write('fab.json', statistics({ clustering: 2 }));
  const again = await predict({ minYield: 0.61 });
  expect(again.measured).toBe(false);
  expect(again.report.total.negativeBinomial).toBeCloseTo((1 + FAULTS / 2) ** -2, 9);
  expect(again.report.limit.passed).toBe(true);
  write('chip.gds', gds({ m1: [wire(0), wire(3)] }));
  expect((await predict()).report.pairs[0].smallest).toBe(2);
  expect((await predict({ window: { x0: 0, y0: 0, x1: 5, y1: 5 } })).measured).toBe(true);
});

test('a moved side and a layout drawn so compare alike', async () => {
  const { predict, path } = project({ 'thin.gds': gds({ m1: [[0, 0, 10, 0.5], wire(2)] }) });
  const { report: moved } = await predict({ move: { layer: 'M1', side: { x0: 0, y0: 1, x1: 10, y1: 1 }, by: -0.5 } });
  const { report: drawn } = await predict({ layout: path('thin.gds'), against: path('chip.gds') });
  expect(moved.against.total.faults).toBeCloseTo(FAULTS, 9);
  expect(moved.total.faults).toBeLessThan(0.7 * FAULTS);
  expect([drawn.total, drawn.against.total]).toEqual([moved.total, moved.against.total]);
  const compared = (faults) => verdictOf({ ...drawn, total: { ...drawn.total, faults } })[1];
  expect(
    [0.25, 0, -0.25].map((change) =>
      compared(drawn.against.total.faults + change)
        .split(': ')
        .at(-1),
    ),
  ).toEqual(['0.25 more faults expected', 'as many faults expected', '0.25 fewer faults expected']);
  await expect(predict({ move: { layer: 'm1', side: { x0: 0, y0: 1.5, x1: 10, y1: 1.5 }, by: 0.1 } })).rejects.toThrow(
    'no side',
  );
});

test('the regions are written as boxes', async () => {
  const { predict, path } = project();
  await predict({ regions: 2 });
  const { cells, unit } = readLayout(path('out.regions.gds'));
  const [shapes] = cells.find(({ name }) => name === '1_m1_short').shapes.values();
  expect([...shapes.boxes].map((at) => at * unit)).toEqual([-1, 1, 11, 2]);
});

test('texts name nets, and stay text in the page and the CSV', async () => {
  const texts = [
    ['<img src=x>', 1, 0.5],
    ['=1+1', 1, 2.5],
  ];
  const { predict, read } = project({ 'chip.gds': gds({ m1: [wire(0), wire(2)] }, texts) });
  expect((await predict()).report.pairs[0].nets).toEqual(['<img src=x>', '=1+1']);
  expect(read('out.html')).toContain('&lt;img src=x&gt; and =1+1');
  expect(read('out.html')).not.toMatch(/<img|<script|https?:/);
  expect(read('out.ranks.csv')).toContain(`"<img src=x>","'=1+1"`);
});

test('the starter statistics say that they are illustrative, and a table that does not add up is named', async () => {
  const table = [
    { size: 2, share: 0.6 },
    { size: 4, share: 0.5 },
  ];
  const { predict } = project({
    'fab.json': Buffer.from(`\ufeff${statistics({ sizes: { law: 'table', table } })}`, 'utf16le'),
  });
  expect((await predict({ defects: undefined })).report.statistics.illustrative).toBe(true);
  const { report } = await predict();
  expect(report.curves[0].average).toBeCloseTo(0.6 * 12 + 0.5 * 42, 9);
  expect(report.warnings).toEqual([expect.stringContaining('add up to 1.1')]);
});

test.each([
  [{ 'fab.json': statistics({ version: 2 }) }, {}, 'version: this Floe reads version 1'],
  [{ 'fab.json': statistics({ defects: [{ fault: 'short', perCm2: '1,5' }] }) }, {}, 'defects[0].perCm2'],
  [{ 'fab.json': statistics({ clustring: 2 }) }, {}, 'clustring'],
  [{ 'fab.json': '{\n"version": 1,\n}' }, {}, 'fab.json:3'],
  [{}, { kinds: ['short', 'open'], minYield: 0.5 }, 'none for open on m1'],
  [{}, { only: ['m3'] }, 'the deck has no layer m3'],
  [{}, { kinds: ['break'] }, '--terminals'],
  [{}, { sizes: [9] }, 'above --largest'],
  [{}, { window: { x0: 100, y0: 0, x1: 101, y1: 1 } }, 'outside the layout'],
])('bad input %# is refused, and leaves no old report', async (files, options, message) => {
  const { predict, list } = project({ ...files, 'out.json': '{"format": "Floe yield"}' });
  await expect(predict(options)).rejects.toThrow(message);
  expect(list()).not.toContain('out.json');
});

test('an output never replaces the statistics', async () => {
  const { predict, path } = project();
  await expect(predict({ out: path('fab') })).rejects.toThrow('would overwrite');
  expect(readFileSync(path('fab.json'), 'utf8')).toBe(statistics());
});

test('devices are terminals, so only the wire between them can break', async () => {
  const deck = `INPUT LAYER { 1 poly; 3 active }
gate = poly AND active; junction = active AND NOT poly
WIRE_LAYER poly
DEVICE NMOS "n" CHANNEL=gate GATE=poly DIFFUSION=junction
RULE w "" MIN_WIDTH(poly, 0.1)`;
  const chip = gds({
    m1: [[-5, 0, 15, 1]],
    m2: [
      [0, -1, 1, 2],
      [9, -1, 10, 2],
    ],
  });
  const { report } = await project({ 'deck.rul': deck, 'chip.gds': chip }).predict({
    only: undefined,
    kinds: ['open', 'break'],
    sizes: [4],
  });
  expect(report.curves.map(({ fault, points }) => [fault, points[0].area])).toEqual([
    ['open', 72],
    ['break', 36],
  ]);
});

test('a missing cell is refused, or else named in every report, even one from kept areas', async () => {
  const chip = gdsii(
    structure(
      'top',
      boundary(1, 0, 0, 9000, 0, 9000, 1000, 0, 1000),
      boundary(1, 0, 2000, 9000, 2000, 9000, 3000, 0, 3000),
      sref('lost'),
    ),
  );
  const { predict } = project({ 'chip.gds': chip });
  await expect(predict()).rejects.toThrow(/lost/);
  for (const wanted of [true, false]) {
    const { report, measured } = await predict({ allowMissing: ['lost'] });
    expect(measured).toBe(wanted);
    expect(report.warnings).toContain('1 missing cell taken as empty: lost');
  }
});
