import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Analysis } from '../../src/faults/areas/measure.js';
import { schemeOf } from '../../src/faults/areas/scheme.js';
import { readFab } from '../../src/faults/fab.js';
import { readFaultList } from '../../src/faults/read.js';
import { findFaults, loadDeck, readLayout, readVerilog, topCell } from '../../src/index.js';
import { ROOT } from '../cli/command.js';
import { box } from '../support/scenes.js';
import { dataOf } from '../viewer/project.js';
import { C17, CIRCUIT, M1, M2, nand, project, text } from './helpers.js';

const um = (layer, ...corners) => box(layer, ...corners.map((at) => 1000 * at));
const WIRES = {
  shapes: [um(M1, 0, 0, 100, 2), um(M1, 0, 5, 100, 7)],
  texts: [text(M1, 1000, 1000, 'A'), text(M1, 1000, 6000, 'B')],
};
const statistics = (sizes, perCm2) =>
  JSON.stringify({
    version: 1,
    sizes,
    defects: ['short', 'open', 'via', 'pinhole'].map((fault) => ({ fault, perCm2 })),
  });
const POWER = { law: 'power', peak: 0.2 };
const FAB = `fab\n mine\nend\ntypes\n gate\n m1\n m2\nend\ngos\n gate 0.5\nend
radius\n 400\nend\nbreak\n 0\n 0.10\n 0.34\nend\nbridge\n 0 0 0\n 0 0.23 0.05\n 0 0.05 0.23\nend
# The larger defects.
radius\n 500\nend\nbreak\n 0\n 0.05\n 0.13\nend\nbridge\n 0 0 0\n 0 0.15 0.01\n 0 0.01 0.15\nend\n`;

describe('weights', () => {
  test('two wires under a 1/x³ law have the weight of the integral', async () => {
    const rules = `${CIRCUIT.replace('m1 WIDTH=0.2 SPACE=0.2', 'm1 WIDTH=2 SPACE=3')}\nDEFECT EXTRA m1`;
    // With no rise, a third of the defects lie beyond the peak, where they have the density 2 / x³.
    const { options, path } = project(WIRES, {
      'rules.rul': rules,
      'd.json': statistics({ law: 'power', peak: 1, rise: 0 }, 3e8),
    });
    const { report } = await findFaults({ ...options, defects: path('d.json'), largest: 10 });
    expect(Math.abs(report.faults[0].weight / 17.3413 - 1)).toBeLessThan(0.001);
  });

  test('shares add up to 1, twice the density doubles the weights, and the kept areas serve', async () => {
    const { options, path, write } = project(nand(2), {
      'one.json': statistics(POWER, 1),
      'two.json': statistics(POWER, 2),
    });
    const [one, two] = [
      await findFaults({ ...options, defects: path('one.json'), reports: ['areas'] }),
      await findFaults({ ...options, defects: path('two.json'), reports: ['areas'] }),
    ];
    expect([one.measured, two.measured]).toEqual([true, false]);
    for (const list of [one.report.faults, one.report.kinds, one.report.mechanisms])
      expect(list.reduce((sum, { share }) => sum + share, 0)).toBeCloseTo(1, 5);
    expect(two.report.faults.map(({ id }) => id)).toEqual(one.report.faults.map(({ id }) => id));
    for (const [i, { weight }] of two.report.faults.entries())
      expect(weight / one.report.faults[i].weight).toBeCloseTo(2, 5);
    expect(one.report.grade * one.report.total.weight).toBeCloseTo(1, 5);

    write('in.gds', readFileSync(project(nand(1)).options.layout));
    const changed = await findFaults({ ...options, defects: path('two.json'), reports: ['areas'] });
    expect([changed.measured, changed.report.top]).toEqual([true, 'inv']);
  });

  test('thresholds keep the likeliest, and account for the rest', async () => {
    const { options } = project(nand(2));
    const all = (await findFaults(options)).report;
    const [few, heavy, breaks] = [
      await findFaults({ ...options, most: 5 }),
      await findFaults({ ...options, threshold: 0.01 }),
      await findFaults({ ...options, kinds: ['break'] }),
    ].map(({ report }) => report);
    expect(few.faults).toEqual(all.faults.slice(0, 5));
    expect(heavy.faults).toEqual(all.faults.filter(({ share }) => share >= 0.01));
    expect(breaks.faults).toEqual(all.faults.filter(({ kind }) => kind === 'break'));
    expect(few.dropped.count).toBe(all.faults.length - 5);
    expect(few.dropped.weight / few.total.weight).toBeCloseTo(
      all.faults.slice(5).reduce((sum, { share }) => sum + share, 0),
      5,
    );
  });
});

describe('a .fab file', () => {
  test.each([
    ['two wires', WIRES, 0.23 * 540 + 0.15 * 770],
    ['a crossing', { shapes: [um(M1, 0, 4, 10, 6), um(M2, 4, 0, 6, 10)] }, 0.05 * 100 + 0.01 * 144],
  ])('weighs %s, and is written back the same', async (_, cell, weight) => {
    const { options, path, read } = project(cell, { 'in.fab': FAB });
    const { report } = await findFaults({ ...options, defects: path('in.fab'), reports: ['fab', 'pro'] });
    expect(report.faults.map((fault) => fault.weight)).toEqual([expect.closeTo(weight, 6)]);
    expect([report.statistics.relative, report.grade]).toEqual([true, undefined]);
    expect(readFab(path('out.fab'))).toEqual(readFab(path('in.fab')));
    expect(read('out.pro')).toContain(`rank: 1 prob: 1.000000 total: ${(weight * 1e4).toFixed(3)}`);
  });

  test('that is made from statistics gives about their shares', async () => {
    const { options, path } = project(nand(2));
    const { report } = await findFaults({ ...options, reports: ['fab'] });
    const again = (await findFaults({ ...options, out: path('again'), defects: path('out.fab') })).report;
    for (const [i, { share }] of again.mechanisms.entries())
      expect(Math.abs(share - report.mechanisms[i].share)).toBeLessThan(0.02);
  });

  test.each([
    [
      FAB.replace('0 0.05 0.23', '0 0.06 0.23'),
      'in.fab:20: the matrix is not symmetric: m1 to m2 is 0.05, and the reverse 0.06',
    ],
    [FAB.replace(' 0.34\n', ''), 'in.fab:15: this break section has 2 numbers, and needs 3'],
    [FAB.replace('0.34', '0,34'), 'in.fab:18: expected a number'],
    [FAB.replace('500', '400'), 'the radius 400 is given twice'],
    [FAB.slice(0, -4), 'this bridge section has no end'],
    [FAB.replace(/m([12])/g, 'metal$1').replace('0.5', '0'), 'gives no weight to any mechanism'],
  ])('is refused if it is wrong (%#)', async (content, message) => {
    const { options, path } = project(WIRES, { 'in.fab': content });
    await expect(findFaults({ ...options, defects: path('in.fab') })).rejects.toThrow(message);
  });
});

describe('a standard-cell design', () => {
  test('its cells, routing and borders add up to the flat analysis', async () => {
    const { options, read } = project(C17);
    const flat = (await findFaults({ ...options, top: 'top', sizes: [0.4, 1.1] })).report;
    const parts = (
      await findFaults({ ...options, top: 'top', sizes: [0.4, 1.1], hierarchical: true, reports: ['gates'] })
    ).report;
    const [cell] = parts.library;
    expect(cell).toMatchObject({
      top: 'nand2',
      instances: 6,
      copies: { 'extra poly': 6, 'extra m1': 6, 'missing m1': 0, 'extra m2': 0 },
    });
    expect(cell.total.weight / flat.total.weight).toBeGreaterThan(0.3);
    flat.mechanisms.forEach(({ name, weight }, i) => {
      expect((parts.mechanisms[i].weight + cell.mechanisms[i].weight) / weight, name).toBeCloseTo(1, 5);
    });

    // Each bridge between the gates' nets has the same weight too, once the cell's pins are given their nets.
    const weights = new Map(parts.faults.map(({ kind, nets, weight }) => [`${kind} ${nets}`, weight]));
    const placed = [...read('out.v').matchAll(/nand2 \w+ \((.*)\);/g)].map(([, pins]) =>
      Object.fromEntries([...pins.matchAll(/\.(\w+)\((\w+)\)/g)].map(([, pin, net]) => [pin, net])),
    );
    for (const pins of placed) {
      for (const { kind, nets, weight } of cell.faults) {
        const key = `${kind} ${nets.map((net) => pins[net]).sort()}`;
        weights.set(key, (weights.get(key) ?? 0) + weight / 6);
      }
    }
    const named = new Set(placed.flatMap(Object.values));
    const bridges = flat.faults.filter(
      ({ kind, nets, joins }) =>
        kind === 'bridge' && joins.length === 1 && nets.length < 4 && nets.every((net) => named.has(net)),
    );
    expect(bridges.length).toBeGreaterThan(40);
    for (const { nets, weight } of bridges)
      expect(weights.get(`bridge ${nets}`) / weight, nets.join()).toBeCloseTo(1, 5);
  });

  test('has a Verilog netlist, and lists of faults between its gates', async () => {
    const { options, path, read } = project(C17);
    const { report } = await findFaults({ ...options, top: 'top', reports: ['gates'] });
    expect(readVerilog(path('out.v'))).toMatchObject({ nets: 11, cells: { length: 6 } });
    expect(read('out.v')).toMatch(
      /input N1;.*output N22;.*nand2 nand2_1 \(\.A\(N3\), \.B\(N6\), \.GND\(GND\), \.VDD\(VDD\), \.Y\(n\d+\)\);/s,
    );
    expect(read('out.gateBridge')).toMatch(/^input_input N1 N3 \d/m);
    expect(read('out.gateBreaks')).toMatch(/^brk_\w+ \(N3, nand2_0\/B\) \(nand2_1\/A\)$/m);
    expect(read('out.bridger')).toMatch(/^type_\d+ nand2 nand2$/m);
    expect(read('out.ccshort').trim().split('\n').slice(1, 3)).toEqual([
      'nand2_n_nand2_s nand2_0 nand2_1',
      'nand2_s_nand2_n nand2_1 nand2_2',
    ]);
    expect(new Set(report.faults.map(({ scope }) => scope))).toEqual(new Set(['cell', 'border', 'routing']));
  });

  test('each cell of a library has the list that it has alone', async () => {
    const { options, path } = project(C17);
    await findFaults({ ...options, eachCell: true, cells: ['nand*', 'inv'] });
    const { cells } = readFaultList(path('out.json'));
    expect(cells.map(({ top }) => top)).toEqual(['inv', 'nand2', 'nand3']);
    await findFaults({ ...options, top: 'nand2' });
    expect(readFaultList(path('out.json'))).toMatchObject(cells[1]);
  });
});

describe('the command', () => {
  test('writes every format, and keeps names as text', () => {
    const cell = nand(1);
    const { drc, read, list, path } = project({
      ...cell,
      name: '=<b>',
      texts: [...cell.texts, text(M1, 9000, 9000, 'lost')],
    });
    const { status, stdout, stderr } = drc(
      'faults',
      'rules.rul',
      'in.gds',
      'out',
      '--html',
      '--reports',
      'csv,pro,sim,spice',
    );
    expect([status, stderr]).toEqual([0, 'warning: the label lost at (9, 9) is on no shape of its layer\n']);
    expect(
      list()
        .filter((name) => name.startsWith('out'))
        .join(' '),
    ).toBe('out.break.sim out.bridge.sim out.csv out.html out.json out.pro out.sim out.spice');
    const { faults } = readFaultList(path('out.json'));
    expect(stdout).toContain(`=<b>: ${faults.length} faults`);
    expect(read('out.html')).not.toContain('<b>');
    const { markers } = dataOf(read('out.html'), 'contents');
    for (const [rule, { by }] of faults.slice(0, 10).entries()) {
      const [likeliest] = Object.keys(by).sort((a, b) => by[b] - by[a]);
      expect(by[markers.find((marker) => marker.rule === rule).cell.split(',')[0]]).toBe(by[likeliest]);
    }
    expect(read('out.csv').split('\r\n')[1]).toContain(`"'=<b>",1,${faults[0].id},`);
    const { id } = faults.find(({ kind, nets }) => kind === 'bridge' && nets.join() === 'A,GND,Y');
    expect(read('out.bridge.sim')).toContain(`n ${id} A GND 200 4000 0 0 g="Sim:In"\nn ${id} GND Y `);
    expect(read('out.pro')).toContain(`fault: ${id} brg: (A to GND to Y)\n`);

    expect(drc('faults', 'rules.rul', 'in.gds', 'out', '--inject', id, '--show', id).stdout).toMatch(
      /A = GND = Y\nMechanism +Size µm +Area µm²\nextra /,
    );
    expect(read('out.fault.spice')).toContain(`R${id}_1 GND Y {rbridge}`);
  });

  test.each([
    [{ only: ['m7'] }, 'no mechanism of the deck matches m7'],
    [{ inject: 'brg_0' }, 'no listed fault has the id brg_0'],
    [{ eachCell: true, html: true }, '--each-cell cannot go with --html'],
    [{ eachCell: true, cells: ['xor*'] }, 'matches xor*'],
    [{ sizes: [3], largest: 2 }, 'the size 3 is above --largest'],
    [{ reports: ['spice'] }, 'out.spice is not from Floe'],
  ])('refuses %j, and writes nothing', async (flags, message) => {
    const { options, path, read } = project(nand(1), { 'out.spice': '* a schematic' });
    await expect(findFaults({ ...options, ...flags })).rejects.toThrow(message);
    expect([existsSync(path('out.json')), read('out.spice')]).toEqual([false, '* a schematic']);
  });

  test('a list that names a stranger is refused', async () => {
    const { options, path, read, write } = project(nand(1));
    await findFaults(options);
    write('out.json', read('out.json').replace('"M0.g"', '"M7.g"'));
    expect(() => readFaultList(path('out.json'))).toThrow('the circuit has no terminal M7.g on A');
  });
});

test('an analysis that outgrows its memory limit while it measures is stopped', async () => {
  const deck = await loadDeck('scmos');
  const scheme = schemeOf(deck, { only: ['extra:metal2'] });
  const layout = readLayout(join(ROOT, 'samples/adder/adder.cmd'));
  const { extraction } = (await Analysis.of(deck, scheme, { layout, top: topCell(layout) })).mesh;
  await expect(new Analysis(scheme, extraction, { memory: 1 }).measure([[3]])).rejects.toThrow(
    '--memory 1 is too little: with the graph of the chip and its faults',
  );
});
