/** Cases with closed forms. A defect of radius r has the size 2r. */
import { expect, test } from 'vitest';
import { averageOf, shareBeyond, yieldOf } from '../../src/yield/laws.js';
import { measured, wire } from './layouts.js';

const { log, min, max, sqrt, acos, LN2 } = Math;
const plus = (x) => max(x, 0);
/** In radii this is 1/(4 r³). */
const CUBE = { law: 'power', peak: 1, power: 3, rise: 1 };
const box = (x0, y0, x1, y1) => ({ x0, y0, x1, y1 });

const ENDS = [
  [0, 0, 1, 1],
  [9, 0, 10, 1],
];
const RING = {
  m1: [wire(0), wire(4), [0, 0, 1, 5], [9, 0, 10, 5]],
  pin: [
    [0, 2, 1, 3],
    [9, 2, 10, 3],
  ],
};
const COMBS = [
  [0, 0, 1, 7],
  [1, 0, 10, 1],
  [1, 4, 10, 5],
  [11, 0, 12, 7],
  [2, 2, 11, 3],
  [2, 6, 11, 7],
];
const vias = (...corners) => ({
  m1: [[0, 0, 3, 3]],
  m2: [[0, 0, 3, 3]],
  v: corners.map(([x, y]) => [x, y, x + 1, y + 1]),
});
const strapped = {
  m1: [wire(0), wire(2)],
  m2: [[0, 0, 1, 3]],
  v: [
    [0, 0, 1, 1],
    [0, 2, 1, 3],
  ],
};
const grating = { m1: Array.from({ length: 15 }, (_, i) => [-10, 2 * i - 10, 20, 2 * i - 9]) };

test.each([
  ['two wires short', 'short', { m1: [wire(0), wire(2)] }, (r) => (2 * r - 1) * (10 + 2 * r), 189 / 16 + 12 * LN2],
  ['two wires of one net do not', 'short', strapped, () => 0, 0],
  [
    'three wires count their union',
    'short',
    { m1: [0, 2, 4].map(wire) },
    (r) => (10 + 2 * r) * min(4 * r - 2, 2 * r + 1),
    1129 / 48 + 12 * LN2 + 4 * log(3),
  ],
  [
    'the outer two of them short',
    'short',
    { m1: [0, 4].map(wire) },
    (r) => (10 + 2 * r) * plus(2 * r - 3),
    5 / 48 + 12 * LN2 - 4 * log(3),
  ],
  [
    'combs short',
    'short',
    { m1: COMBS },
    (r) => (r <= 1.5 ? (2 * r - 1) * (34 + 2 * r) : (8 + 2 * r) * (7 + 2 * r) - 36),
    351 / 8 + 12 * LN2,
  ],
  [
    'corners short',
    'short',
    {
      m1: [
        [0, 0, 1, 1],
        [2, 2, 3, 3],
      ],
    },
    (r) => (2 * r - 1) ** 2,
    12 * LN2 - 161 / 32,
  ],
  ['a wire breaks', 'break', { m1: [wire(0)], pin: ENDS }, (r) => (2 * r - 1) * (8 + 2 * r), 35 / 4 + 12 * LN2],
  [
    'a stub costs nothing',
    'break',
    { m1: [wire(0), [4, 1, 5, 5]], pin: ENDS },
    (r) => (2 * r - 1) * (8 + 2 * r),
    35 / 4 + 12 * LN2,
  ],
  [
    'a ring breaks only at both arms',
    'break',
    RING,
    (r) => 2 * (2 * r - 1) ** 2 + plus(2 * r - 5) * (10 - 2 * r),
    12 * LN2 + 4 * log(5) - 8,
  ],
  [
    'a ring opens anywhere',
    'open',
    RING,
    (r) => (8 + 2 * r) * (3 + 2 * r) - (10 - 2 * r) * plus(5 - 2 * r),
    151 / 4 + 12 * LN2 - 4 * log(5),
  ],
  [
    'a wire opens between its long sides',
    'open',
    { m1: [wire(0)] },
    (r) => (10 + 2 * r) * (2 * r - 1),
    189 / 16 + 12 * LN2,
  ],
  ['one via is blocked', 'via', vias([0, 0]), (r) => (2 * r - 1) ** 2, 12 * LN2 - 161 / 32],
  [
    'two vias are blocked together',
    'via',
    vias([0, 0], [2, 0]),
    (r) => (2 * r - 1) * plus(2 * r - 3),
    12 * LN2 - 4 * log(3) - 265 / 96,
  ],
  [
    'and so are four',
    'via',
    vias([0, 0], [2, 0], [0, 2], [2, 2]),
    (r) => plus(2 * r - 3) ** 2,
    12 * LN2 - 4 * log(3) - 105 / 32,
  ],
])('%s', async (_, fault, shapes, area, integral) => {
  for (const panels of [{}, { panelX: 2.3, panelY: 3.1 }]) {
    const { at, pieces } = (await measured(shapes, panels))(fault);
    expect(at(0.999)).toBe(0);
    for (const r of [0.5, 0.77, 1, 1.5, 2, 2.61, 3, 4]) expect(at(2 * r)).toBeCloseTo(area(r), 9);
    expect(4 * averageOf(pieces, CUBE, 8)).toBeCloseTo(integral, 9);
  }
});

test.each([
  ['two wires', { m1: [wire(0), wire(2)] }, box(-3, -1, 13, 4), [12, 42, 80], 15 + 4 * log(6)],
  ['a grating', grating, box(0, 0, 10, 10), [50, 100, 100], 200 / 3],
])('in a window, %s can be averaged over all sizes', async (_, shapes, window, areas, integral) => {
  const { at, pieces } = (await measured(shapes, { window, panelX: 4 }))('short');
  expect([2, 4, 6].map(at)).toEqual(areas);
  expect(4 * (averageOf(pieces, CUBE, 8) + at(8) * shareBeyond(CUBE, 8))).toBeCloseTo(integral, 9);
});

test('round defects have round ends', async () => {
  const exact = (x) => 10 * (x - 1) + (x * x * acos(1 / x) - sqrt(x * x - 1)) / 2;
  const found = await measured(
    { m1: [wire(0), wire(2)] },
    { shape: 'circle', samples: 1e6, kinds: ['short'], panelX: 7 },
  );
  const { at, pieces } = found('short');
  for (const size of [2, 3, 4, 8]) expect(at(size) / exact(size)).toBeCloseTo(1, 2);
  expect(Math.abs(averageOf(pieces, CUBE, 8) / 4.64911 - 1)).toBeLessThan(1e-3);
  expect(Math.abs(averageOf(pieces, { law: 'gamma', shape: 3, scale: 1 }, 8) / 24.79948 - 1)).toBeLessThan(1e-3);
  const open = (await measured({ m1: [wire(0)] }, { shape: 'circle', kinds: ['open'] }))('open');
  expect(open.at(4) / exact(4)).toBeCloseTo(1, 2);
});

test('rectangular defects weigh wires by their direction', async () => {
  const defects = [
    [11, 11],
    [9, 9],
    [2, 9],
    [9, 4],
    [7, 7],
    [7, 3],
    [3, 7],
    [5, 5],
    [5, 2],
    [4, 4],
    [3, 3],
  ];
  const weighted = async (m1) => {
    let sum = 0;
    for (const [width, height] of defects) {
      sum +=
        0.1 *
        (await measured({ m1 }, { shape: { width, height }, largest: width, kinds: ['short'] }))('short').at(width);
    }
    return sum;
  };
  const wires = (...ys) => ys.map((y) => [0, y, 40, y + 3]);
  expect(await weighted(wires(0, 6))).toBeCloseTo(149.7, 9);
  expect(await weighted(wires(0, 12))).toBeCloseTo(10.2, 9);
  expect(await weighted(wires(0, 6, 12))).toBeCloseTo(289.2, 9);
  expect(
    await weighted([
      [0, 0, 3, 40],
      [6, 0, 9, 40],
    ]),
  ).toBeCloseTo(154.4, 9);
});

test('a pinhole needs an overlap of two nets', async () => {
  const crossing = { m1: [[0, 5, 20, 8]], m2: [[5, 0, 8, 20]] };
  const { at } = (await measured(crossing, { shape: { width: 5, height: 2 }, panelX: 7 }))('pinhole');
  expect([at(0), at(5)]).toEqual([9, 40]);
  expect((await measured({ ...crossing, v: [[6, 6, 7, 7]] }))('pinhole').at(5)).toBe(0);
});

test('four wires give the areas of plain growing', async () => {
  const { at } = (await measured({ m1: [0, 2, 4, 9].map(wire) }, { largest: 10 }))('short');
  expect([2, 4, 6, 8, 10].map(at)).toEqual([24, 70, 144, 198, 260]);
});

test('slanted sides stay within the stated bound', async () => {
  const band = (shift) => [shift, 0, shift + 1, 0, shift + 21, 20, shift + 20, 20];
  const window = box(0, 5, 30, 15);
  // Sides 2 apart in x are touched by a square of 1, and each further unit of size widens the strip by 2.
  const { at } = (await measured({ m1: [band(0), band(3)] }, { window, stairs: 0.1, largest: 3, panelX: 7 }))('short');
  for (const size of [0.8, 1.3, 2.5]) {
    expect(at(size - 0.1)).toBeLessThanOrEqual(20 * plus(size - 1));
    expect(at(size + 0.1)).toBeGreaterThanOrEqual(20 * plus(size - 1));
  }
});

test('every size law has a mass of one, and a table is a plain sum', () => {
  expect(shareBeyond(CUBE, 1)).toBeCloseTo(0.5, 12);
  expect(shareBeyond({ law: 'power', peak: 0.2, power: 2.5, rise: 0 }, 0.8)).toBeCloseTo(0.4 / 8, 12);
  expect(shareBeyond({ law: 'gamma', shape: 3, scale: 2 }, 4)).toBeCloseTo(5 * Math.exp(-2), 12);
  const table = {
    law: 'table',
    table: [
      { size: 2, share: 0.75 },
      { size: 3, share: 0.25 },
    ],
  };
  expect(averageOf([[1, 0, 1, 1]], table, 8)).toBe(0.75 * 2 + 0.25 * 6);
});

test('clustering raises the yield', () => {
  for (const [clustering, chance] of [
    [1, 2 / 3],
    [2, 0.64],
    [undefined, Math.exp(-0.5)],
  ]) {
    expect(yieldOf(0.5, clustering)).toBeCloseTo(chance, 12);
  }
});

test('pairs are ranked with their shares and their smallest defects', async () => {
  const { pairs, nets, sites } = (await measured({ m1: [0, 2, 5].map(wire) }))('short');
  expect(pairs.map((pair) => [...pair.nets, pair.smallest])).toEqual([
    ['m1@0,0', 'm1@0,2', 1],
    ['m1@0,2', 'm1@0,5', 2],
  ]);
  expect(pairs[0].share + pairs[1].share).toBeCloseTo(1, 8);
  expect(nets[0]).toEqual({ nets: ['m1@0,2'], share: 1, smallest: 1 });
  expect(sites[0].box).toEqual([0, 1, 10, 2]);
});

test.each([0.25, -0.25, 1.5])('moving a side by %s gives the layout drawn so', async (by) => {
  const move = { layer: 'm1', side: box(2, 1, 6, 1), by };
  const moved = await measured({ m1: [wire(0), wire(5)] }, { move });
  const drawn = await measured({ m1: [[0, 0, 2, 1], [2, 0, 6, 1 + by], [6, 0, 10, 1], wire(5)] });
  for (const fault of ['short', 'open']) expect(moved(fault).pieces).toEqual(drawn(fault).pieces);
});

test('a rail with thousands of neighbours is followed to its end', async () => {
  const teeth = Array.from({ length: 4000 }, (_, i) => [0.4 * i, 0.2, 0.4 * i + 0.1, 1]);
  const options = { largest: 0.25, kinds: ['short'], only: ['m1'], panelX: Infinity, panelY: Infinity };
  const { at } = (await measured({ m1: [[0, 0, 1600, 0.1], ...teeth] }, options))('short');
  expect(at(0.2)).toBeCloseTo(4000 * 0.3 * 0.1, 9);
});
