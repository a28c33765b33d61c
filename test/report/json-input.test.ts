import { expect, test } from 'vitest';
import { readProject } from '../../src/cli/project.js';
import { readFaultList } from '../../src/faults/read.js';
import { readBaseline } from '../../src/report/gate/baseline.js';
import { readStatistics } from '../../src/yield/statistics.js';
import { folder } from '../cli/command.js';

async function complaint(read: (file: string) => unknown, text: string | Uint8Array): Promise<string> {
  const { path } = folder({ 'a.json': text });
  const error = await (async () => read(path('a.json')))().catch((thrown) => thrown);
  return error.message.replaceAll(path('a.json'), 'a.json');
}

test.each([
  ['{\n  "version": 1,\n}', 'a.json:3:1: this is not JSON: Expected double-quoted property name'],
  ['{\n  "version": 1,\n  "list": [1, 2,]\n}', "a.json:3:17: this is not JSON: Unexpected token ']'"],
  ['{\r\n"a": tru}', "a.json:2:9: this is not JSON: Unexpected token '}'"],
  ['{\n  "version":', 'a.json:2:13: this is not JSON: Unexpected end of JSON input'],
  [Buffer.from('\ufeff// mine\n{}', 'utf16le'), "a.json:1:1: this is not JSON: Unexpected token '/'"],
])('every reader names the line and column at which %j stops being JSON', async (text, message) => {
  for (const read of [readProject, readFaultList, readBaseline, readStatistics])
    expect(await complaint(read, text)).toBe(message);
});

test.each([
  [readProject, {}],
  [readStatistics, {}],
  [readFaultList, { format: 'Floe faults' }],
  [readBaseline, { format: 'Floe results' }],
])('%o says only that it cannot read a later version', async (read, head) => {
  const text = JSON.stringify({ ...head, version: 2, novel: true });
  expect(await complaint(read, text)).toBe('a.json: version: this Floe reads version 1');
});

test('a field is named by its path, and a long list of problems is cut short', async () => {
  const project = { version: 1, rules: 'a', layout: 'b', out: 'c', reports: ['csv', ...'abcdefg'] };
  const lines = (await complaint(readProject, JSON.stringify(project))).split('\n');
  expect(lines.map((line) => line.split(': ')[1])).toEqual([
    ...[1, 2, 3, 4, 5].map((n) => `reports[${n}]`),
    'and 2 more',
  ]);
  const statistics = { version: 1, sizes: { law: 'power', peak: 1 }, defects: [{ fault: 'short', perCm2: -1 }] };
  expect(await complaint(readStatistics, JSON.stringify(statistics))).toMatch(
    /^a.json: defects\[0\].perCm2: Too small/,
  );
});
