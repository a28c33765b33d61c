import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Pixels } from '../oracle/defects.js';
import { forAll } from '../support/harness.js';
import { measured } from './layouts.js';

const SIDE = 18;
const int = (min, max) => fc.noBias(fc.integer({ min, max }));

const boxes = (most) =>
  fc.array(
    fc
      .tuple(int(1, SIDE - 3), int(1, SIDE - 3), int(1, 2), int(1, 10), fc.boolean())
      .map(([x, y, width, length, upright]) => {
        const [dx, dy] = upright ? [width, length] : [length, width];
        return [x, y, Math.min(x + dx, SIDE - 1), Math.min(y + dy, SIDE - 1)];
      }),
    { minLength: most / 2, maxLength: most },
  );

/** Specks of one pixel, kept apart, at some of the places where `fits` holds. */
function specks(picks, fits) {
  const places = Array.from({ length: SIDE * SIDE }, (_, i) => [i % SIDE, Math.floor(i / SIDE)]).filter(fits);
  const chosen = [];
  for (const [x, y] of places.length > 0 ? picks.map((pick) => places[pick % places.length]) : []) {
    if (chosen.every(([a, b]) => Math.abs(a - x) > 1 || Math.abs(b - y) > 1)) chosen.push([x, y, x + 1, y + 1]);
  }
  return chosen;
}

const picks = fc.array(int(0, 999), { minLength: 2, maxLength: 7 });
const layouts = fc.tuple(boxes(20), boxes(10), picks, picks).map(([m1, m2, vias, pins]) => {
  const on = (list, [x, y]) => list.some(([x0, y0, x1, y1]) => x >= x0 && x < x1 && y >= y0 && y < y1);
  return { m1, m2, v: specks(vias, (at) => on(m1, at) && on(m2, at)), pin: specks(pins, (at) => on(m1, at)) };
});
const panels = fc.record({ panelX: int(15, 200).map((n) => n / 10), panelY: int(30, 200).map((n) => n / 10) });
const shapes = fc.constantFrom([1, 1], [1, 1], [2, 1], [1, 2]);

test('shorts, opens, vias and pinholes have the areas that dropping defects on pixels gives', () =>
  forAll(fc.tuple(layouts, panels, shapes), 30, async ([layout, mode, [width, height]]) => {
    const found = await measured(layout, { ...mode, largest: 5 * width, shape: { width, height } });
    const pixels = new Pixels(layout, SIDE);
    for (const [fault, layer, name] of [
      ['short', 1],
      ['short', 3, 'm2'],
      ['open', 1],
      ['via', 2],
      ['pinhole', 1],
    ]) {
      const sizes = [1, 2, 3, 5];
      const areas = sizes.map((size) => found(fault, name).at(size * width));
      expect(areas, `${fault} ${layer}`).toEqual(
        sizes.map((size) => expect.closeTo(pixels.area(fault, layer, size * width, size * height), 9)),
      );
    }
  }));

test('breaks have the areas that erasing pixels and tracing the nets again gives', () =>
  forAll(fc.tuple(layouts, panels), 10, async ([layout, mode]) => {
    const found = await measured(layout, { ...mode, largest: 4, kinds: ['break'] });
    const pixels = new Pixels(layout, SIDE);
    for (const [layer, name] of [
      [1, 'm1'],
      [3, 'm2'],
    ]) {
      for (const size of [2, 3])
        expect(found('break', name).at(size), `${name} ${size}`).toBeCloseTo(
          pixels.area('break', layer, size, size),
          9,
        );
    }
  }));

test.each([
  [
    'three arms at once',
    {
      m1: [
        [1, 1, 14, 2],
        [1, 3, 14, 4],
        [1, 5, 14, 6],
        [1, 1, 2, 6],
        [13, 1, 14, 6],
      ],
      pin: [
        [1, 2, 2, 3],
        [13, 4, 14, 5],
      ],
    },
  ],
  [
    'a loop through another layer',
    {
      m1: [[1, 1, 16, 2]],
      m2: [[4, 1, 13, 2]],
      v: [
        [4, 1, 5, 2],
        [12, 1, 13, 2],
      ],
      pin: [
        [1, 1, 2, 2],
        [15, 1, 16, 2],
      ],
    },
  ],
  [
    'a cut through part of a contact',
    {
      m1: [
        [1, 3, 14, 4],
        [5, 4, 8, 7],
      ],
      pin: [
        [7, 3, 9, 4],
        [1, 3, 2, 4],
        [13, 3, 14, 4],
      ],
    },
  ],
])('breaks follow %s', async (_, shapes) => {
  const layout = { m2: [], v: [], ...shapes };
  const { at } = (await measured(layout, { kinds: ['break'], panelX: 4.5 }))('break');
  const pixels = new Pixels(layout, SIDE);
  expect([2, 3, 6].map(at)).toEqual([2, 3, 6].map((size) => pixels.area('break', 1, size, size)));
});
