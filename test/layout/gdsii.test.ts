import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { topCell } from '../../src/layout/hierarchy.js';
import { readLayout } from '../../src/layout/read.js';
import { folder } from '../cli/command.js';
import {
  boundary,
  element,
  gdsii,
  hex,
  longs,
  on,
  parse,
  record,
  shorts,
  sname,
  sref,
  structure,
  xy,
} from './bytes.js';
import { cellOf } from './samples.js';

const square = (layer, x = 0) => boundary(layer, x, 0, x + 10, 0, x + 10, 20, x, 20);
const strans = (bits) => record(0x1a01, shorts(bits));
const TWICE = record(0x1b05, hex('4120000000000000'));
const MINUS_90 = record(0x1c05, hex('c25a000000000000'));

test('rectangles become boxes whichever way they are drawn, and other outlines stay polygons', () => {
  const box = element(0x2d00, on(1, 0, 0x2e02), xy(5, 5, 5, 9, 7, 9, 7, 5, 5, 5));
  const layout = parse(
    gdsii(structure('a', square(1), boundary(1, 0, 0, 0, -3, -4, -3, -4, 0), box, boundary(1, 0, 0, 9, 0, 9, 9, 1, 9))),
  );
  expect(layout.unit).toBe(0.001);
  expect(cellOf(layout, 'a').layers['1/0']).toMatchObject({
    boxes: [0, 0, 10, 20, -4, -3, 0, 0, 5, 5, 7, 9],
    polygons: [[0, 0, 9, 0, 9, 9, 1, 9]],
  });
});

test.each([
  [0, [199, 0, 0, 0]],
  [1, [199, 99.5, 99.5, 1]],
  [2, [199, 99.5, 99.5, 0]],
  [4, [199, -5, 30, 0]],
])('a path of type %i has its ends', (type, style) => {
  const ends = [
    record(0x2102, shorts(type)),
    record(0x0f03, longs(199)),
    record(0x3003, longs(-5)),
    record(0x3103, longs(30)),
  ];
  const layout = parse(gdsii(structure('a', element(0x0900, on(1), ...ends, xy(0, 0, 1000, 0)))));
  expect([...layout.cells[0].shapes.get(0).pathStyles]).toEqual(style);
});

test('placements keep their mirror, angle and size, and arrays stay arrays', () => {
  const array = element(0x0b00, sname('b'), record(0x1302, shorts(3, 2)), xy(1, 2, 31, 2, 1, -38));
  const { cells } = parse(
    gdsii(structure('a', sref('b', strans(0x8000), MINUS_90), sref('b', strans(0), TWICE), array), structure('b')),
  );
  expect([...cells[0].placements.plain]).toEqual([1, 0, 0, 7]);
  expect(cells[0].placements.general).toMatchObject([
    { magnification: 2, angle: 0 },
    { x: 1, y: 2, lattice: { columns: 3, rows: 2, columnX: 10, columnY: 0, rowX: 0, rowY: -20 } },
  ]);
});

test('an array whose pitch is not whole puts each copy on the nearest point', () => {
  const array = element(0x0b00, sname('b'), record(0x1302, shorts(3, 1)), xy(0, 0, 10, 0, 0, 0));
  expect(cellOf(parse(gdsii(structure('a', array))), 'a').placements.map((placed) => placed[1])).toEqual([0, 3, 7]);
});

test('an absolute magnification is read only where it means the same as a relative one', () => {
  const inner = [structure('b', sref('c', strans(4), TWICE)), structure('c')];
  expect(parse(gdsii(structure('a', sref('b')), ...inner)).cells).toHaveLength(3);
  expect(() => parse(gdsii(structure('a', sref('b', strans(0), TWICE)), ...inner))).toThrow(/absolute .* in cell b/);
});

test('shapes on unwanted layers are not stored, but count in the box and the list of layers', () => {
  const { cells, layers } = parse(gdsii(structure('a', square(1), square(2, 500))), {
    keep: ({ layer }) => layer === 1,
  });
  expect(layers).toHaveLength(2);
  expect([...cells[0].shapes.keys()]).toEqual([0]);
  expect(cells[0].box).toEqual({ x0: 0, y0: 0, x1: 510, y1: 20 });
});

test('texts on unwanted layers are not stored', () => {
  const text = (layer) => element(0x0c00, on(layer, 0, 0x1602), xy(0, 0), record(0x1906, Buffer.from(`t${layer}`)));
  const { cells } = parse(gdsii(structure('a', text(1), text(2))), { keep: ({ layer }) => layer === 2 });
  expect(cells[0].texts.map(({ text }) => text)).toEqual(['t2']);
});

test("KLayout's context cell is no top cell", () => {
  const layout = parse(gdsii(structure('$$$CONTEXT_INFO$$$', sref('b')), structure('a', sref('b')), structure('b')));
  expect(layout.cells[topCell(layout)].name).toBe('a');
  expect(cellOf(layout, 'a').placements[0][0]).toBe('b');
});

test('a file larger than the window reads the same plain, gzipped, and gzipped in two members', () => {
  const some = Buffer.concat(
    Array.from({ length: 100 }, (_, at) => (at % 7 ? square(1, at) : boundary(1, at, 0, 900, 0, 0, 9))),
  );
  const bytes = gdsii(structure('a', ...Array(400).fill(some)));
  const members = Buffer.concat([gzipSync(bytes.subarray(0, 99_999)), gzipSync(bytes.subarray(99_999))]);
  const { path } = folder({ plain: bytes, packed: gzipSync(bytes), members });
  for (const name of ['plain', 'packed', 'members']) {
    const { boxes, polygons } = readLayout(path(name)).cells[0].shapes.get(0);
    expect([boxes.length / 4, polygons.starts.length - 1]).toEqual([34_000, 6000]);
    expect(boxes.reduce((sum, value) => sum + value)).toBe(400 * (2 * (4950 - 735) + 30 * 85));
    expect(boxes.buffer.byteLength).toBe(boxes.byteLength);
  }
});

const whole = gdsii(structure('a', square(1)));
const wide = element(0x0900, on(1), record(0x0f03, longs(100)), xy(0, 2 ** 31 - 9, 5, 2 ** 31 - 9));

test.each([
  ['is truncated', whole.subarray(0, 100), 'chip: the file is truncated, at byte 88 in cell a'],
  ['has a cycle', gdsii(structure('a', sref('b')), structure('b', sref('a'))), 'cell a contains itself: a > b > a'],
  ['has a cell twice', gdsii(structure('a'), structure('a')), /cell a is defined twice, at byte \d+/],
  ['reaches too far', gdsii(structure('a', wide)), /coordinate \d+ is out of range.* in cell a/],
  ['lacks an ENDEL', gdsii(structure('a', square(1).subarray(0, -4), square(1))), 'unexpected BOUNDARY record inside'],
  ['is two libraries', Buffer.concat([whole, whole]), 'a second library'],
  ['is a truncated gzip', gzipSync(whole).subarray(0, -5), 'gzip data is truncated or damaged'],
  ['is empty', Buffer.alloc(0), 'the file is empty'],
])('a file that %s is refused with the cause', (_, bytes, message) => {
  expect(() => parse(bytes)).toThrow(message);
});

test('with one cell wanted, those under it read as ever, every layer is listed, and the rest are undefined', () => {
  const many = Array.from({ length: 5000 }, (_, x) => square(7, 20 * x));
  const bytes = gdsii(
    structure('leaf', square(1)),
    structure('other', square(9), sref('leaf'), Buffer.concat(many)),
    structure('wanted', square(2), sref('middle')),
    structure('above', sref('wanted'), square(3)),
    structure('middle', Buffer.concat(many), sref('leaf')),
  );
  const dir = folder({ 'a.gds': bytes, 'cut.gds': bytes.subarray(0, 100_000) });
  const [whole, part] = [{}, { only: 'wanted' }].map((options) => readLayout(dir.path('a.gds'), options));
  expect(part.layers).toEqual(whole.layers);
  for (const name of ['wanted', 'middle', 'leaf']) expect(cellOf(part, name)).toEqual(cellOf(whole, name));
  expect(part.cells.filter(({ defined }) => !defined).map(({ name }) => name)).toEqual(['other', 'above']);
  expect(readLayout(dir.path('a.gds'), { only: 'absent' })).toEqual(whole);
  expect(() => readLayout(dir.path('cut.gds'), { only: 'leaf' })).toThrow(/truncated/);
});
