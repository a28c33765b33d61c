import { expect, test } from 'vitest';
import { extract, writeLayout } from '../../src/index.js';
import { DIFF, M1, POLY, RULES } from '../circuit/helpers.js';
import { box, designOf } from '../support/scenes.js';
import { folder } from './command.js';

function project(files = {}) {
  const made = folder({ 'small.rul': RULES, ...files });
  const shapes = [box(DIFF, 0, 0, 1000, 500), box(POLY, 400, -200, 600, 800)];
  const { layout } = designOf({ cells: [{ shapes, texts: [{ layer: M1, x: 0, y: 0, text: 'lost' }] }] });
  made.write('fet.gds', writeLayout(layout, 'gdsii'));
  const run = (more = {}) =>
    extract({ rules: made.path('small.rul'), layout: made.path('fet.gds'), out: made.path('fet'), ...more });
  return { ...made, run };
}

test('drc extract writes four files, and under --strict a warning fails it', () => {
  const { drc, list, read } = project({ 'fet.v': 'module m; inv a(x, y), b(y, z); endmodule' });
  const { status, stdout, stderr } = drc('extract', 'small', 'fet.gds', 'out/fet', '--strict', '--netlist', 'fet.v');
  expect([status, stderr]).toEqual([1, 'warning: the label lost at (0, 0) is on no shape of its layer\n']);
  expect(stdout).toContain('3 nets, 1 transistor, 1 warning, on a die of 1.00 µm²');
  expect(list('out')).toEqual(['fet.attributes.csv', 'fet.json', 'fet.sim', 'fet.spice']);
  expect(JSON.parse(read('out/fet.json')).netlist).toMatchObject({ nets: 3, netDensity: 3e6 });
  expect(read('out/fet.attributes.csv')).toMatch(/^design,die_area,nets,transistors,.*neighbourhood_3\n\w+,1,3,1,/);
});

test('drc netlist and drc correlate print what they find', () => {
  const { drc } = folder({ 'a.v': 'module m; inv a(x, y), b(y, z); endmodule', 'a.csv': 'design,n\na,1\nb,2\nc,4\n' });
  expect(drc('netlist', 'a.v').stdout).toMatch(/Neighbours at 1 hop +1\n/);
  expect(drc('correlate', 'a.csv', '--yields', 'a.csv').stdout).toMatch(/\nn +n +3 +1\.000 /);
});

test('neither an input nor a netlist from elsewhere is overwritten', async () => {
  const { run, read, path } = project({ 'fet.spice': '* from the schematic\n' });
  await expect(run()).rejects.toThrow('fet.spice is not from Floe');
  await expect(run({ netlist: path('fet.spice') })).rejects.toThrow('would overwrite the input');
  expect(read('fet.spice')).toBe('* from the schematic\n');
});

test('a failed extraction leaves none of the last one behind', async () => {
  const { run, list, write } = project();
  await run();
  await run();
  write('small.rul', 'INPUT LAYER 1 a');
  await expect(run()).rejects.toThrow('has no CONNECT, DEVICE or LABEL statement');
  expect(list()).toEqual(['fet.gds', 'small.rul']);
});
