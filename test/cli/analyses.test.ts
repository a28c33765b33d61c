/** What extract, yield, faults and grade have in common. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { box } from '../support/scenes.js';
import { gds } from './chips.js';
import { folder, ROOT } from './command.js';

const ADDER = ['scmos', join(ROOT, 'samples/adder/adder.cmd')];
const METAL = ['--only', 'metal2'];

test.each([
  ['extract', [], []],
  ['yield', METAL, ['a.areas']],
  ['faults', [...METAL, '--reports', 'csv,fab'], ['a.fab']],
])('a mistyped option of %s leaves no older report', (command, options, left) => {
  const { drc, list } = folder();
  expect(drc(command, ...ADDER, 'a', ...options).status).toBe(0);
  expect(drc(command, ...ADDER, 'a', '--help').status).toBe(0);
  expect(list()).toContain('a.json');
  expect(drc(command, ...ADDER, 'a', '--jobs', 'many').status).toBe(2);
  expect(list()).toEqual(left);
});

test('a fault list takes the place of all the last one, and a failed grading spares it', () => {
  const { drc, list, write } = folder();
  drc('faults', ...ADDER, 'a', ...METAL, '--html', '--reports', 'csv,pro,sim,spice,gates');
  write('a.v', 'module mine; endmodule\n');
  expect(drc('faults', ...ADDER, 'a', ...METAL).status).toBe(0);
  expect(drc('grade', 'a', 'g').status).toBe(0);
  expect(drc('grade', 'g', 'g').status).toBe(2);
  expect(list()).toEqual(['a.json', 'a.v', 'g.json']);
  expect(drc('grade', 'a', 'g', '--random', '0').status).toBe(2);
  expect(list()).toEqual(['a.json', 'a.v']);
});

test('a list option that is given again adds to its items', () => {
  const { drc, read, list } = folder();
  drc('faults', ...ADDER, 'a', '--only', 'extra:metal2', '--only', 'via1', '--reports', 'csv', '--reports', 'pro');
  expect(list()).toEqual(['a.csv', 'a.json', 'a.pro']);
  expect(JSON.parse(read('a.json')).mechanisms).toHaveLength(2);
  const { stdout } = drc('yield', ...ADDER, 'y', ...METAL, '--only', 'poly', '--kinds', 'short', '--kinds', 'break');
  for (const row of [/^metal2 +short/m, /^poly +break/m]) expect(stdout).toMatch(row);
});

test.each([
  ['faults', '--lambda', '--lambda scales Magic layouts only'],
  ['yield', '--samples', '--samples needs --shape circle'],
])('%s refuses a %s that would do nothing', (command, option, message) => {
  const { status, stderr } = folder().drc(command, ...ADDER, 'a', option, '3');
  expect(stderr).toContain(message);
  expect(status).toBe(2);
});

test('a missing cell is told of, also when the areas are kept', () => {
  const { drc, write } = folder();
  write('holed.cmd', `${readFileSync(ADDER[1], 'utf8')}\nADD CELL gone AT (0,0)\n`);
  const holed = ['scmos', 'holed.cmd', 'a', '--allow-missing', 'gone'];
  const faults = ['faults', ...holed, ...METAL, '--reports', 'areas'];
  const told = [['extract', ...holed], faults, faults].map((words) => drc(...words).stderr);
  for (const stderr of told) expect(stderr).toContain('1 missing cell taken as empty: gone');
  for (const stderr of told) expect(stderr.match(/missing cell/g)).toHaveLength(1);
  expect(told[2]).toContain('the geometry is unchanged');
});

test.each(['run', 'lint', 'faults'])('%s words a bad item of --reports as the others do', (command) => {
  const { stderr } = folder().drc(command, ...ADDER, 'a', '--reports', 'CSV,pdf');
  expect(stderr).toMatch(/^drc: option '--reports <formats>' .* It takes .*csv.*, not "pdf"/);
});

test('run and faults take the same list for --cells', () => {
  const cells = ['a (1)', 'b', 'c'].map((name) => ({ name, shapes: [box(49, 0, 0, 3000, 3000)] }));
  const { drc, read } = folder({ 'cells.gds': gds(...cells) });
  for (const command of ['run', 'faults']) drc(command, 'scmos', 'cells', command, '--each-cell', '--cells', 'a (1),c');
  expect(JSON.parse(read('run.json')).cells).toEqual(['a (1)', 'c']);
  expect(JSON.parse(read('faults.json')).cells.map(({ top }) => top)).toEqual(['a (1)', 'c']);
});

test.each(['lint', 'match', 'extract', 'yield', 'faults'])('%s spills to --scratch-dir', (command) => {
  const many = Array.from({ length: 3000 }, (_, at) => box(49, 5000 * at, 0, 5000 * at + 2000, 2000 + at));
  const bend = [box(49, 0, 0, 1000, 3000), box(49, 0, 0, 3000, 1000)];
  const { drc } = folder({
    'chip.gds': gds({ name: 'chip', shapes: many }),
    'bend.gds': gds({ name: 'bend', shapes: bend }),
  });
  const names = command === 'match' ? ['chip', 'bend', 'a', '--layer', '49'] : ['scmos', 'chip', 'a'];
  // So many threads leave the scene no room.
  const { stderr } = drc(command, ...names, '--memory', '600', '--jobs', '16', '--scratch-dir', 'gone');
  expect(stderr).toContain('cannot write a scratch file in gone');
});
