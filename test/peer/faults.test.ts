/** Fault lists of a foundry's cells against painted defects and `drc yield`, and their netlists against ngspice. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { injectedSpiceLines } from '../../src/faults/netlists.js';
import { extract, findFaults, loadDeck, predictYield, readLayout, topCell } from '../../src/index.js';
import { findDeck } from '../../src/rules/load.js';
import { folder, ROOT } from '../cli/command.js';
import { analysed, nand, project } from '../faults/helpers.js';
import { namerOf, paint } from '../faults/painting.js';
import { type Rect, Wafer } from '../oracle/faults.js';

const LIBRARY = join(ROOT, '../shared/corpus/sky130/stdcells/sky130_fd_sc_hd.gds');
const MASKS = { active: '65/20', poly: '66/20', licon: '66/44', li: '67/20', mcon: '67/44', met1: '68/20' };
const PINS = { '67/5': 'li', '68/5': 'met1' };
const PROCESS = {
  widths: { junction: 0, poly: 150, li: 170, met1: 140 },
  vias: [
    ['licon', 'poly', 'li'],
    ['licon', 'junction', 'li'],
    ['mcon', 'li', 'met1'],
  ],
};

/** KLayout reads the masks and the labels for the oracle. */
const DUMP = `
import json, pya
layout = pya.Layout()
layout.read(source)
cell = layout.cell(top)
shapes = lambda name: cell.shapes(layout.layer(*map(int, name.split('/'))))
corners = lambda box: [box.left, box.bottom, box.right, box.top]
masks = {key: [corners(part.bbox()) for polygon in pya.Region(shapes(name)).merged().each() for part in polygon.decompose_trapezoids()]
         for key, name in ${JSON.stringify(MASKS)}.items()}
labels = [dict(layer=key, x=each.text.x, y=each.text.y, text=each.text.string)
          for name, key in ${JSON.stringify(PINS)}.items() for each in shapes(name).each() if each.is_text()]
print(json.dumps(dict(masks=masks, labels=labels, extent=corners(cell.bbox()))))
`;

test.each(['inv_1', 'nand2_1', 'dfxtp_1'])(
  '10,000 defects of each mechanism, painted into %s, give the predicted faults',
  async (name) => {
    const top = `sky130_fd_sc_hd__${name}`;
    const { path } = folder({ 'dump.py': DUMP });
    const { masks, labels, extent } = JSON.parse(
      execFileSync('klayout', ['-b', '-r', path('dump.py'), '-rd', `source=${LIBRARY}`, '-rd', `top=${top}`], {
        encoding: 'utf8',
      }),
    );
    const layout = readLayout(LIBRARY);
    const only = ['junction', 'poly', 'licon', 'li', 'mcon', 'met1', '*/li', 'li/met1'];
    const deck = await loadDeck(findDeck('sky130'));
    // One pinhole in both kinds of gate, as the oracle has it.
    const gate = deck.layers.find((layer) => layer.name === 'gate').ref;
    const defects = [
      ...deck.defects,
      { kind: 'pinhole', layer: 'gate', material: gate, on: gate, onName: 'gate', effect: 'bridge', sigma: 0 },
    ];
    const found = await analysed({ layout, top: topCell(layout, top) }, [0.19, 0.33, 0.56, 0.98], {
      deck: { ...deck, defects },
      only: [...only, 'gate'],
    });
    const result = paint(found, new Wafer(PROCESS, masks, labels, namerOf(found)), extent as Rect, 10_000);
    expect(result.wrong.slice(0, 2)).toEqual([]);
    expect(result.tried).toBeGreaterThan(140_000);
    expect(result.worstError).toBeLessThan(4);
    expect([result.confirmed.size, result.distinct]).toEqual([found.faults.length, found.faults.length]);
  },
);

test('the weights of bridges are close to those of the exact curves', async () => {
  const { path } = folder();
  const options = {
    rules: 'sky130',
    layout: LIBRARY,
    top: 'sky130_fd_sc_hd__dfxtp_1',
    largest: 0.98,
    only: ['li', 'met1'],
  };
  const { report } = await findFaults({ ...options, out: path('faults') });
  const { curves } = (await predictYield({ ...options, out: path('yield'), kinds: ['short'] })).report;
  for (const { layer, faults } of curves) {
    const { weight } = report.mechanisms.find(({ name }) => name === `extra ${layer}`);
    expect(Math.abs(weight / faults - 1), layer).toBeLessThan(0.01);
  }
  expect(curves.length).toBe(2);
});

test('a chip has the same list with any threads and panels, and nearly the same weight cell by cell', async () => {
  const { path, read } = folder();
  const layout = join(ROOT, '../shared/corpus/sky130/designs/tt_um_factory_test.gds');
  const options = { rules: 'sky130', layout, sizes: [0.5], most: 20_000 };
  const { report } = await findFaults({ ...options, out: path('two'), jobs: 2 });
  await findFaults({ ...options, out: path('one'), jobs: 1, panelX: 13, panelY: 17 });
  expect(read('one.json') === read('two.json')).toBe(true);
  const parts = (await findFaults({ ...options, out: path('parts'), hierarchical: true })).report;
  expect(parts.library.reduce((sum, { total }) => sum + total.weight, 0) / report.total.weight).toBeGreaterThan(0.3);
  expect(parts.total.weight / report.total.weight).toBeCloseTo(1, 3);
});

test('a netlist with switches is the clean one with every fault off, and the injected one with a fault on', async () => {
  const { options, path, read, write } = project(nand(2));
  const { report } = await findFaults({ ...options, reports: ['spice'] });
  await extract({ ...options, out: path('clean') });
  const voltages = (netlist: string, parameters = ''): number[] => {
    // Leaks settle the nodes that a fault leaves floating.
    const copies = [0, 1, 2, 3].flatMap((i) => [
      `X${i} a${i} b${i} 0 vdd y${i} nand2 ${parameters}`,
      ...['a', 'b'].flatMap((pin, bit) => [
        `V${pin}${i} ${pin}s${i} 0 ${(i >> bit) & 1 ? 5 : 0}`,
        `R${pin}${i} ${pin}s${i} ${pin}${i} 1k`,
      ]),
      `Ry${i} y${i} mid 1meg`,
    ]);
    const models = ['.model nfet nmos level=1 vto=0.8 kp=100u is=0', '.model pfet pmos level=1 vto=-0.8 kp=40u is=0'];
    const run = ['.options rshunt=1e10', '.control', 'op', 'print v(y0) v(y1) v(y2) v(y3)', 'quit', '.endc', '.end'];
    write(
      'bench.cir',
      ['bench', netlist, ...models, 'Vdd top 0 5', 'Rdd top vdd 10', 'Vmid mid 0 2', ...copies, ...run, ''].join('\n'),
    );
    const printed = execFileSync('ngspice', ['-b', path('bench.cir')], { encoding: 'utf8', stdio: 'pipe' });
    return [...printed.matchAll(/^v\(y\d\) = (\S+)/gm)].map(([, value]) => Number(value));
  };
  const near = (values: number[]) => values.map((value) => expect.closeTo(value, 1));

  const clean = voltages(read('clean.spice'));
  expect(clean).toEqual(near([5, 5, 5, 0]));
  expect(voltages(read('out.spice'))).toEqual(near(clean));
  const tried = report.kinds.flatMap(({ kind }) => report.faults.filter((fault) => fault.kind === kind).slice(0, 8));
  const harmful = tried.filter((fault) => {
    const injected = voltages([...injectedSpiceLines(report, fault)].join('\n'));
    expect(voltages(read('out.spice'), `fault=${report.faults.indexOf(fault) + 1}`), fault.id).toEqual(near(injected));
    return injected.some((value, i) => Math.abs(value - clean[i]) > 0.5);
  });
  expect(harmful.length).toBeGreaterThan(0.7 * tried.length);
});
