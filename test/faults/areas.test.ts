import { describe, expect, test } from 'vitest';
import { wordsOf } from '../../src/faults/naming.js';
import { regionsOf } from '../../src/faults/page.js';
import { compileDeck, loadDeck } from '../../src/index.js';
import { findDeck } from '../../src/rules/load.js';
import { deckOf } from '../circuit/helpers.js';
import { box, polygon } from '../support/scenes.js';
import { ACTIVE, analysed, CIRCUIT, FLIP_FLOP, M1, M2, nand, POLY, text, VIA } from './helpers.js';

const um = (layer, ...corners) => box(layer, ...corners.map((at) => 1000 * at));
const label = (layer, x, y, name) => text(layer, 1000 * x, 1000 * y, name);
const deckWith = (defects) => deckOf(`${CIRCUIT}\n${defects}`);

/** By effect, the area at one size. */
async function areas(cell, size, defects) {
  const { faults } = await analysed(cell, [size], { deck: deckWith(defects) });
  return Object.fromEntries(faults.map((fault) => [wordsOf(fault), fault.weight]));
}

describe('areas that have a closed form', () => {
  const wires = {
    shapes: [0, 5, 10].map((y) => um(M1, 0, y, 100, y + 2)),
    texts: [...'ABC'].map((name, i) => label(M1, 1, 5 * i + 1, name)),
  };

  test.each([
    [3, {}],
    [5, { 'A = B': 210, 'B = C': 210 }],
    [8, { 'A = B': 540, 'B = C': 540 }],
    [10, { 'A = B': 550, 'B = C': 550, 'A = B = C': 220 }],
  ])('three wires under a defect of %d', async (size, expected) => {
    expect(await areas(wires, size, 'DEFECT EXTRA m1')).toEqual(expected);
  });

  test('two corners', async () => {
    expect(await areas({ shapes: [um(M1, 0, 0, 4, 4), um(M1, 6, 7, 9, 9)] }, 5, 'DEFECT EXTRA m1')).toEqual({
      'n0 = n1': 6,
    });
  });

  test('a near miss counts by SIGMA', async () => {
    expect(await areas({ ...wires, shapes: wires.shapes.slice(0, 2) }, 3, 'DEFECT EXTRA m1 SIGMA=0.5')).toEqual({
      'A = B': 20.64,
    });
  });

  test.each([
    [0, 315],
    [0.5, 525],
  ])('a wire that is crossed, with SIGMA=%d', async (sigma, area) => {
    const cell = { shapes: [um(M1, 0, 0, 100, 2)], texts: [label(M1, 1, 1, 'A')] };
    expect(await areas(cell, 5, `DEFECT MISSING m1 SIGMA=${sigma} TAG=thin`)).toEqual({ 'thin on A': area });
  });

  test('a partial cut breaks a wire by SIGMA', async () => {
    const cell = { shapes: [um(M1, 0, 0, 100, 0.2)], texts: [label(M1, 0.1, 0.1, 'A'), label(M1, 99.9, 0.1, 'B')] };
    expect(await areas(cell, 0.15, 'DEFECT MISSING m1')).toEqual({});
    expect(await areas(cell, 0.15, 'DEFECT MISSING m1 SIGMA=0.25')).toEqual({
      'A loses (port:B)': 0.05 * (99.6 + 0.25),
    });
  });

  test('a pinhole', async () => {
    const cell = { shapes: [um(M1, 0, 4, 10, 6), um(M2, 4, 0, 6, 10)] };
    expect(await areas(cell, 1, 'DEFECT PINHOLE m1 m2')).toEqual({ 'n0 = n1': 9 });
  });

  test('poly that crosses a diffusion', async () => {
    // The diffusion runs on to a contact at each end, past the poly beside it.
    const shapes = [
      um(POLY, 0, 5, 100, 7),
      um(ACTIVE, -20, 0, 120, 2),
      ...[-20, 118].flatMap((x) => [3, M1].map((layer) => um(layer, x, 0, x + 2, 2))),
    ];
    const cell = { shapes, texts: [label(M1, -19, 1, 'A'), label(M1, 119, 1, 'B')] };
    const defects = 'DEFECT EXTRA poly; DEFECT EXTRA poly ON=junction EFFECT=NEW_DEVICE';
    const gated = 'a new transistor in A, with its gate on n0; A loses (port:B)';
    expect(Object.keys(await areas(cell, 5, defects))).toEqual([
      'a new transistor in A, with a floating gate; A loses (port:B)',
    ]);
    expect((await areas(cell, 7, defects))[gated]).toBe(214);
  });
});

describe('topology', () => {
  const effects = async (cell, size, defects) => Object.keys(await areas(cell, size, defects)).sort();

  test('a ring breaks only where one defect cuts both arms', async () => {
    const shapes = [um(M1, 0, 0, 40, 1), um(M1, 0, 3, 40, 4), um(M1, -20, -20, 0, 24), um(M1, 40, -20, 60, 24)];
    const cell = { shapes, texts: [label(M1, -10, 2, 'A'), label(M1, 50, 2, 'B')] };
    // Besides, a defect may cover either port.
    const ports = (size) => 2 * (size - 0.2) ** 2;
    expect((await areas(cell, 3, 'DEFECT MISSING m1'))['A loses (port:B)']).toBeCloseTo(ports(3));
    expect((await areas(cell, 5, 'DEFECT MISSING m1'))['A loses (port:B)']).toBeCloseTo(ports(5) + 1 * 45);
  });

  test('a T splits three ways', async () => {
    const cell = {
      shapes: [um(M1, -20, 0, 20, 1), um(M1, 0, 0, 1, 20)],
      texts: [label(M1, -19, 0.5, 'A'), label(M1, 19, 0.5, 'B'), label(M1, 0.5, 19, 'C')],
    };
    expect(await effects(cell, 3, 'DEFECT MISSING m1')).toEqual([
      'A loses (port:B port:C)',
      'A loses (port:B)',
      'A loses (port:B) (port:C)',
      'A loses (port:C)',
    ]);
  });

  test('one of two vias, and a stub, are no loss', async () => {
    const shapes = [um(M1, 0, 0, 10, 1), um(M2, 0, 0, 10, 1), um(VIA, 2, 0, 3, 1), um(VIA, 6, 0, 7, 1)];
    const texts = [label(M1, 0.5, 0.5, 'A'), label(M2, 9, 0.5, 'B')];
    expect(await areas({ shapes, texts }, 3, 'DEFECT MISSING via')).toEqual({});
    expect(await areas({ shapes, texts }, 6, 'DEFECT MISSING via')).toEqual({ 'A loses (port:B)': 5 });
    const stubbed = { shapes: [...shapes, um(M1, 10, 0, 50, 1)], texts };
    expect(await areas(stubbed, 1.5, 'DEFECT MISSING m1')).toEqual(
      await areas({ shapes, texts }, 1.5, 'DEFECT MISSING m1'),
    );
  });

  test('a pinhole over two crossings makes two groups', async () => {
    const shapes = [0, 2].flatMap((x) => [M1, M2].map((layer) => um(layer, x, 0, x + 1, 1)));
    expect(await effects({ shapes }, 2, 'DEFECT PINHOLE m1 m2')).toEqual(['n0 = n2', 'n0 = n2; n1 = n3', 'n1 = n3']);
  });

  test('diffusion does not bridge under a gate, but does round its end', async () => {
    const cell = { shapes: [um(ACTIVE, 0, 0, 10, 10), um(POLY, 4, -4, 6, 14)] };
    expect(await areas(cell, 3, 'DEFECT EXTRA junction BLOCKED=poly')).toEqual({});
    expect(await areas(cell, 5, 'DEFECT EXTRA junction BLOCKED=poly')).toEqual({ 'n1 = n2': 2 * 3 * 1 });
  });

  test('slanted wires bridge as far as their stairs allow', async () => {
    const slanted = (x) => polygon(M1, x, 0, x + 1000, 0, x + 11000, 10000, x + 10000, 10000);
    const { 'n0 = n1': area } = await areas({ shapes: [slanted(0), slanted(2000)] }, 1, 'DEFECT EXTRA m1');
    // A band 1 wide in x, from a half below to a half above, less a corner at each end.
    expect(Math.abs(area - 10)).toBeLessThan(0.25);
  });
});

describe('invariants', () => {
  const SIZES = [0.3, 0.6, 1.2];

  test('the list is the same for any panels', async () => {
    const [whole, cut] = await Promise.all(
      [{}, { panelX: 1.3, panelY: 0.9, jobs: 1 }].map((options) => analysed(FLIP_FLOP, SIZES, options)),
    );
    expect(JSON.stringify([cut.faults, cut.mechanisms])).toBe(JSON.stringify([whole.faults, whole.mechanisms]));
  });

  test('the weights are the same turned, mirrored and fractured', async () => {
    const cell = nand(3);
    const weights = async (change) => {
      const shapes = cell.shapes.flatMap(({ layer, box: [x0, y0, x1, y1] }) =>
        [box(layer, x0, y0, x0 + 70, y1), box(layer, x0 + 30, y0, x1, y1)].map((each) => {
          const [[a, b], [c, d]] = [change(each.box[0], each.box[1]), change(each.box[2], each.box[3])];
          return box(layer, Math.min(a, c), Math.min(b, d), Math.max(a, c), Math.max(b, d));
        }),
      );
      const texts = cell.texts.map(({ layer, x, y, text: name }) => text(layer, ...change(x, y), name));
      return (await analysed({ shapes, texts }, SIZES)).faults.map(({ kind, weight }) => `${kind} ${weight}`).sort();
    };
    const plain = (await analysed(cell, SIZES)).faults.map(({ kind, weight }) => `${kind} ${weight}`).sort();
    for (const change of [(x, y) => [-y, x], (x, y) => [-x, y], (x, y) => [y, x]])
      expect(await weights(change)).toEqual(plain);
  });

  test("the faults' areas add up to their mechanism's, and bridges never lose area", async () => {
    const { faults, mechanisms } = await analysed(nand(2), SIZES);
    for (const { name, weight, sizes } of mechanisms) {
      expect(faults.reduce((sum, { by }) => sum + (by[name] ?? 0), 0)).toBeCloseTo(weight, 4);
      if (name.startsWith('extra'))
        expect(sizes.map(({ area }) => area)).toEqual(sizes.map(({ area }) => area).sort((a, b) => a - b));
    }
  });

  test("a fault's markers have its area", async () => {
    const { analysis, scheme, weighting, faults, numbers } = await analysed(nand(2), SIZES, { panelX: 1.1 });
    const shoelace = (ring) =>
      ring.reduce(
        (sum, at, i) =>
          i % 2 ? sum : sum + (at * ring[(i + 3) % ring.length] - ring[i + 1] * ring[(i + 2) % ring.length]) / 2,
        0,
      );
    regionsOf(analysis, scheme, weighting, faults, numbers).forEach((regions, i) => {
      const likeliestFirst = Object.keys(faults[i].by).sort((a, b) => faults[i].by[b] - faults[i].by[a]);
      expect(regions.map(({ mechanism }) => mechanism)).toEqual(likeliestFirst);
      for (const { mechanism, size, polygons } of regions) {
        const { area } = faults[i].areas.find((each) => each.mechanism === mechanism && each.size === size);
        expect(polygons.flat().reduce((sum, ring) => sum + shoelace(ring), 0)).toBeCloseTo(area, 6);
      }
    });
  });
});

test('an inverter has seven bridges, four oxide shorts and two shorted transistors', async () => {
  const { faults } = await analysed(nand(1), [0.3, 0.9]);
  const of = (kind) =>
    faults
      .filter((fault) => fault.kind === kind)
      .map(wordsOf)
      .sort();
  expect(of('bridge')).toEqual(['A = GND', 'A = GND = Y', 'A = VDD', 'A = VDD = Y', 'A = Y', 'GND = Y', 'VDD = Y']);
  const tiny = await analysed(nand(1), [0], { only: ['gate'] });
  expect(tiny.faults.map(({ weight }) => weight)).toEqual([0.1, 0.1, 0.06, 0.06]);
  const shorted = faults.flatMap(({ devices = [] }) => devices.filter(({ change }) => change === 'shorted'));
  expect(new Set(shorted.map(({ device }) => device)).size).toBe(2);
});

describe('mechanisms are data', () => {
  test('the nMOS deck finds every kind of fault in an inverter', async () => {
    const [ND, NI, NB, NP, NC, NM] = [1, 2, 3, 4, 5, 6];
    const l = (layer, ...corners) => box(layer, ...corners.map((at) => 2500 * at));
    const contact = (y) => [l(ND, -1, y, 3, y + 4), l(NC, 0, y + 1, 2, y + 3), l(NM, -10, y, 12, y + 4)];
    const shapes = [
      l(ND, 0, 0, 2, 36),
      ...contact(0),
      ...contact(32),
      l(NP, -10, 8, 4, 10),
      l(NP, -2, 22, 4, 28),
      l(NI, -2, 20, 4, 30),
    ];
    shapes.push(l(NP, -2, 14, 12, 16), l(NP, -4, 14, -2, 28), l(NB, -2, 12, 4, 18));
    const texts = [
      text(NM, -24000, 5000, 'GND'),
      text(NM, -24000, 85000, 'VDD'),
      text(NP, -24000, 22500, 'IN'),
      text(NP, 29000, 37500, 'OUT'),
    ];
    const { faults, circuit } = await analysed({ shapes, texts }, [8, 17], { deck: await loadDeck(findDeck('nmos')) });
    expect(circuit.devices.map(({ kind, gate }) => `${kind} ${gate}`)).toEqual(['nmos IN', 'depletion OUT']);
    const seen = new Set(faults.flatMap(({ kind, devices = [] }) => [kind, ...devices.map(({ change }) => change)]));
    expect([...seen].sort()).toEqual([
      'break',
      'bridge',
      'changed',
      'gate-oxide',
      'lost',
      'new',
      'oxide',
      'shorted',
      'transistor',
    ]);
    expect(faults.map(wordsOf)).toContain('IN loses (M0.g)');
  });

  test('the SCMOS deck loses a contact on poly as on diffusion', async () => {
    const { shapes, texts } = nand(1);
    const numbers = [0, 43, 46, 25, 49, 50, 51, 42];
    const selects = [box(45, 0, 0, 2200, 1900), box(44, 0, 2000, 2200, 4000)];
    const cell = {
      shapes: [...selects, ...shapes.map((each) => ({ ...each, layer: numbers[each.layer] }))],
      texts: texts.map((each) => ({ ...each, layer: 49 })),
    };
    const { faults } = await analysed(cell, [0.3], {
      deck: await loadDeck(findDeck('scmos')),
      only: ['missing:contact'],
    });
    expect(faults.map((fault) => `${wordsOf(fault)} ${fault.weight}`).sort()).toEqual([
      'A loses (M0.g M1.g) 0.01',
      'GND loses (M0.s) 0.01',
      'Y loses (M0.d) 0.01',
    ]);
  });

  test('a deck can make one defect join and cut at once', async () => {
    const shapes = [um(M1, 0, 0, 20, 1), um(M2, 8, 2, 12, 3), um(M2, 8, 4, 12, 5)];
    const cell = { shapes, texts: [label(M1, 0.5, 0.5, 'A'), label(M1, 19.5, 0.5, 'B')] };
    const { faults } = await analysed(cell, [5], {
      deck: deckWith('DEFECT EXTRA m2; DEFECT EXTRA m2 ON=m1 EFFECT=BREAK'),
    });
    expect(faults.filter(({ kind }) => kind === 'compound').map((fault) => [wordsOf(fault), fault.weight])).toEqual([
      ['A loses (port:B); n1 = n2', 9],
    ]);
  });

  test.each([
    ['DEFECT SPARE m1', 'a defect is one of EXTRA, MISSING, PINHOLE'],
    ['DEFECT EXTRA m1 m2', 'expected one layer'],
    ['DEFECT EXTRA m9', 'm9'],
    ['DEFECT EXTRA m1 EFFECT=MELT', 'an effect is one of'],
    ['DEFECT EXTRA m1 SIGMA=2', 'from 0 to 1'],
    ['DEFECT MISSING m1 BLOCKED=poly', 'only a bridge'],
    ['DEFECT MISSING m1 EFFECT=FLAG', 'go together'],
    ['DEFECT PINHOLE m1 m1', 'two different layers'],
  ])('%s is refused', (statement, message) => {
    expect(compileDeck({ path: 'a.rul', text: `${CIRCUIT}\n${statement}` }).diagnostics[0].message).toContain(message);
  });

  test.each([
    ['', 'no DEFECT statement'],
    ['DEFECT EXTRA well', 'well is neither a conductor nor a via'],
    ['DEFECT PINHOLE m1 well', 'between two conductors'],
    ['DEFECT EXTRA junction SIGMA=0.1', 'SIGMA= needs a WIRE_LAYER'],
    ['DEFECT EXTRA m1; DEFECT EXTRA m1 EFFECT=BREAK', 'both joins and cuts m1'],
  ])('"%s" cannot be analysed', async (defects, message) => {
    await expect(areas(nand(1), 1, defects)).rejects.toThrow(message);
  });
});
