import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { grade } from '../../../src/faults/grade/run.js';
import { summaryOf } from '../../../src/faults/grade/summary.js';
import { folder } from '../../cli/command.js';
import { Builder, faultOf, listOf, series } from './circuits.js';

/** y = not(a b), and a flip-flop takes in c. The weights add up to 100. */
function files(more = {}) {
  const made = new Builder();
  made.gate(series('a', 'b'), 'y');
  made.flipFlop('c', 'clock', 'q');
  const faults = [
    faultOf({ joins: [['y', 'VDD']] }, 30),
    faultOf({ joins: [['q', 'GND']] }, 10),
    faultOf({ breaks: [{ net: 'y', parts: [['M2.d']] }] }, 20),
    faultOf({ joins: [['a', 'y']] }, 25),
    faultOf({ devices: [{ change: 'changed', device: 'M0' }] }, 5),
  ];
  const list = listOf(made.circuit(['a', 'b', 'c', 'clock', 'y', 'q']), faults, { count: 7, weight: 10 });
  const all = folder({ 'faults.json': JSON.stringify(list), ...more });
  const run = (options = {}) => grade({ faults: all.path('faults'), out: all.path('out'), ...options }).report;
  const given = (text) => {
    all.write('given.txt', text);
    return run({ patterns: all.path('given.txt') });
  };
  return { ...all, list, run, given };
}

test('the report accounts for all weight, and ranks what the patterns miss', () => {
  const report = files().given('a b c q\n0 1 0 1\n1 1 1 0\n');
  expect(report.faults.map(({ weight, status, pattern, reason }) => [weight, status, pattern ?? reason])).toEqual([
    [30, 'detected', 2],
    [25, 'ungraded', 'feedback'],
    [20, 'undetected', undefined],
    [10, 'detected', 1],
    [5, 'ungraded', 'device'],
  ]);
  expect(report.coverage.all).toMatchObject({ graded: { count: 3, weight: 60 }, detected: { count: 2, weight: 40 } });
  expect(report.ungraded.map(({ reason, weight }) => [reason, weight])).toEqual([
    ['feedback', 25],
    ['unlisted', 10],
    ['device', 5],
  ]);
  expect(report.curve.map(({ byWeight }) => Math.round(60 * byWeight))).toEqual([10, 40]);
  expect(report.undetectedStuckAt).toEqual([{ net: 'b', level: 1 }]);
  expect(summaryOf(report).join('\n')).toMatch(/^Likeliest undetected .* Effect\n.* 20.000% +y loses \(M2.d\)$/m);
  expect(summaryOf(report).slice(-2)).toEqual([
    'Coverage of 2 patterns: 66.66% of the graded weight, with opens non-robust.',
    'Of all weight, 40.00% is detected, 20.00% undetected, 0.00% undetectable and 40.00% ungraded.',
  ]);
});

test('saved random patterns grade as they did, and follow from the seed', () => {
  const { run, read, path } = files();
  const random = run({ random: 70, seed: 5, savePatterns: true });
  const saved = read('out.patterns');
  expect(run({ patterns: path('out.patterns') })).toEqual({ ...random, patterns: { count: 70 } });
  run({ random: 33, seed: 5, savePatterns: true });
  expect(saved.startsWith(read('out.patterns'))).toBe(true);
  run({ random: 33, seed: 6, savePatterns: true });
  expect(saved.startsWith(read('out.patterns'))).toBe(false);
});

test('patterns may come from a spreadsheet, and an input that is left out or X is unknown', () => {
  const { given } = files();
  const plain = given('a b c q\n0101\n1110\n');
  expect(given(Buffer.from('\ufeff"q";"a";"b";"c"\r\n1;0;1;0 # first\r\n;;;\r\n0;1;1;1\r\n', 'utf16le'))).toEqual(
    plain,
  );
  for (const report of [given('a c q\n110'), given('a b c q\n1x10')])
    expect(report.coverage.all.detected.count).toBe(0);
  expect(given('a c q\n110').warnings).toEqual([
    expect.stringContaining('leave out 1 of the inputs and scan points (b)'),
  ]);
});

test.each([
  ['a b\n01\n011', /given.txt:3: the pattern has 3 levels for 2 names/],
  ['a b\n0Z', /:2: a pattern holds 0, 1 and X, not "Z"/],
  ['01\n10', /:1: the circuit has no net 01/],
  ['a y\n01', /:1: y is no input and no scan point/],
  ['a a\n01', /a and a are one input/],
  ['a b\n', /has no patterns/],
  ['# Floe patterns, version 2\na\n0', /reads version 1 of patterns, not 2/],
])('the patterns %j are refused', (text, message) => {
  expect(() => files().given(text)).toThrow(message);
});

test.each([
  [{ patterns: 'p', random: 5 }, '--patterns cannot go with --random'],
  [{ models: 'm' }, '--models needs --bridge-model spice'],
  [{ outputs: ['z*'] }, '--outputs: the circuit has no net z*'],
  [{ power: ['GND'] }, 'GND is both power and ground'],
  [{ supply: 1, vt: 0.6 }, '--vt must be under half'],
  [{ low: 3, high: 2 }, '--levels must rise'],
  [{ top: 'other' }, 'has no cell other'],
])('the options %j are refused', (options, message) => {
  expect(() => files().run(options)).toThrow(message);
});

test('no input is overwritten, nor any file that a grading did not write', () => {
  const { run, path, read, list } = files({ 'other.json': '{}' });
  expect(() => run({ out: path('faults') })).toThrow('would overwrite the input');
  expect(() => run({ faults: path('other'), out: path('faults') })).toThrow('faults.json is a fault list');
  expect(() => run({ out: path('other') })).toThrow('is not from Floe');
  expect(() => run({ bridgeModel: 'spice', tables: path('other.json') })).toThrow('is no whole file of bridge tables');
  expect([JSON.parse(read('faults.json')), read('other.json')]).toEqual([list, '{}']);
});

test('a list for each cell needs --top', () => {
  const { run, write, list } = files();
  write('faults.json', JSON.stringify({ ...list, cells: ['one', 'two'].map((top) => ({ ...list, top })) }));
  expect(() => run()).toThrow('Choose one with --top: one, two');
  expect(run({ top: 'two' }).top).toBe('two');
});

test('without ngspice, the spice model says how to go on and leaves no old report', () => {
  const { run, drc, write, list, path } = files();
  write('faults.json', JSON.stringify({ ...list, faults: [faultOf({ joins: [['y', 'q']] })] }));
  run();
  expect(drc('grade', 'faults.json', 'out', '--bridge-model', 'spice', '--ngspice', path('absent'))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/needs ngspice .* apt-get install ngspice.* --bridge-model strength/),
  });
  expect(existsSync(path('out.json'))).toBe(false);
});
