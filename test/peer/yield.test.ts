import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { folder, ROOT } from '../cli/command.js';
import { launch } from './viewer-browser.js';

const SHARED = join(ROOT, '../shared');
const design = (name) => join(SHARED, 'corpus/sky130/designs', name);

test('short areas are those of growing each net in KLayout', () => {
  const [input, sizes, layers] = [design('tt_um_urish_simon.oas'), '0.2,0.5,1', 'poly,li,m1,m2,m3,m4'];
  const { drc, read } = folder();
  const options = ['--sizes', sizes, '--largest', '1', '--kinds', 'short'];
  expect(drc('yield', join(SHARED, 'peer/nets.rul'), input, 'out', ...options).status).toBe(0);
  const variables = Object.entries({ input, sizes, layers }).flatMap(([name, value]) => ['-rd', `${name}=${value}`]);
  const script = join(ROOT, 'test/peer/yield-shorts.py');
  const theirs = JSON.parse(execFileSync('klayout', ['-b', '-r', script, ...variables], { encoding: 'utf8' }));

  const { curves } = JSON.parse(read('out.json'));
  expect(curves.map(({ layer }) => layer).join()).toBe(layers);
  expect(theirs.m1[0]).toBeGreaterThan(100);
  for (const { layer, points } of curves) {
    expect(
      points.map(({ area }) => area),
      layer,
    ).toEqual(theirs[layer].map((area) => expect.closeTo(area, 6)));
  }
});

test('the page needs no network, and switches its heat map by layer', async () => {
  const { drc, path } = folder();
  expect(drc('yield', 'sky130', design('tt_um_factory_test.oas'), 'out', '--only', 'met1,via,met2').status).toBe(0);
  const browser = await launch();
  onTestFinished(() => browser.close());
  const page = await (await browser.newContext({ offline: true })).newPage();
  const complaints = [];
  page.on('console', (message) => complaints.push(message.text()));
  page.on('requestfailed', (request) => complaints.push(request.url()));
  await page.goto(pathToFileURL(path('out.html')).href);
  expect(await page.locator('polyline').count()).toBe(8);
  await page.locator('label', { hasText: /^met2$/ }).click();
  expect(await page.locator('figure:visible').getAttribute('id')).toBe('map2');
  expect(complaints).toEqual([]);
});
