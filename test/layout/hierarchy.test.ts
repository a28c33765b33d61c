import { expect, test } from 'vitest';
import { LayoutBuilder } from '../../src/layout/builder.js';
import { flattened } from '../../src/layout/copy.js';
import { bottomUp, cellBoxes, instanceCounts, matchesWildcard, topCell } from '../../src/layout/hierarchy.js';
import { cellOf, lattice, randomFrom } from './samples.js';

function tree(children) {
  const builder = new LayoutBuilder();
  for (const [name, placed] of Object.entries(children)) {
    const cell = builder.cell(name);
    for (const child of placed) cell.place(child, 0, 0);
  }
  return builder.finish();
}

const chain = (depth, copies = 1) =>
  tree(
    Object.fromEntries(
      Array.from({ length: depth }, (_, at) => [`c${at}`, at + 1 < depth ? Array(copies).fill(`c${at + 1}`) : []]),
    ),
  );

test('several top cells are named, and one can be chosen', () => {
  const layout = tree({ a: ['c'], b: ['c'], c: [] });
  expect(() => topCell(layout)).toThrow('2 top cells (a, b): choose one with --top');
  expect(layout.cells[topCell(layout, 'B')].name).toBe('b');
  expect(() => topCell(layout, 'd')).toThrow('no cell d');
});

test('a missing cell matters only under the top, and can be allowed', () => {
  const layout = tree({ a: ['sram_1'], b: [] });
  expect(() => topCell(layout, 'a', ['rom*'])).toThrow('cell sram_1 is placed in a but is not in the layout');
  expect(layout.cells[topCell(layout, 'a', ['s*_?'])].name).toBe('a');
  expect(layout.cells[topCell(layout, 'b')].name).toBe('b');
});

test('wildcards match as regular expressions do', () => {
  const random = randomFrom(3);
  const word = (letters) => Array.from({ length: random(6) }, () => letters[random(letters.length)]).join('');
  for (let run = 0; run < 1000; run++) {
    const [name, pattern] = [word('ab'), word('ab*?')];
    expect(matchesWildcard(name, pattern)).toBe(
      new RegExp(`^${pattern.replaceAll('?', '.').replaceAll('*', '.*')}$`).test(name),
    );
  }
});

test('a hierarchy at the depth limit can be walked and flattened, and a deeper one is refused', () => {
  const deep = chain(1000);
  expect(bottomUp(deep, 0).slice(0, 2)).toEqual([999, 998]);
  expect(flattened(deep, 0).cells).toHaveLength(1);
  expect(() => chain(12_000)).toThrow('nest more than 1000 deep');
});

test('copies are counted without being made, and too many are not flattened', () => {
  const layout = chain(41, 2);
  expect(instanceCounts(layout, 0)[40]).toBe(2 ** 40);
  expect(() => flattened(layout, 0)).toThrow('over 2 GB');
});

test.each([
  [0, false, [1, 2, 3, 5]],
  [90, false, [-5, 1, -2, 3]],
  [180, false, [-3, -5, -1, -2]],
  [270, false, [2, -3, 5, -1]],
  [0, true, [1, -5, 3, -2]],
  [90, true, [2, 1, 5, 3]],
  [180, true, [-3, 2, -1, 5]],
  [270, true, [-5, -3, -2, -1]],
])('a cell turned by %i, mirrored %s, lands in its place', (angle, mirror, [x0, y0, x1, y1]) => {
  const builder = new LayoutBuilder();
  builder.cell('leaf').box(builder.layer(1), 1, 2, 3, 5);
  builder.cell('one').place('leaf', 0, 0, { angle, mirror });
  builder.cell('many').place('leaf', 0, 0, { angle, mirror, lattice: lattice(3, 2, 10, -20) });
  const layout = builder.finish();
  expect(cellBoxes(layout).slice(1)).toEqual([
    { x0, y0, x1, y1 },
    { x0, y0: y0 - 20, x1: x1 + 20, y1 },
  ]);
  expect(cellOf(flattened(layout, 1), 'one').layers['1/0'].boxes).toEqual([x0, y0, x1, y1]);
});

test('a name that is only part of some is answered with those', () => {
  const builder = new LayoutBuilder();
  for (const name of ['lib_inv_1', 'lib_NAND2_1', 'lib_nand2_4']) builder.cell(name);
  expect(() => topCell(builder.finish(), 'nand2')).toThrow('no cell nand2; like it are: lib_NAND2_1, lib_nand2_4');
});
