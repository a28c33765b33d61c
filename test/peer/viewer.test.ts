/** The page, in a real browser. */
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { folder, ROOT } from '../cli/command.js';
import { dataOf, MARKUP, project, projectWithMarkup } from '../viewer/project.js';
import { launch, open } from './viewer-browser.js';

let browser: Awaited<ReturnType<typeof launch>>;
beforeAll(async () => {
  browser = await launch();
}, 120_000);
afterAll(() => browser?.close(), 60_000);

async function opened(hash) {
  const made = project();
  made.drc('run', 'deck', 'chip', 'out', '--html');
  const session = await open(browser, made.path('out.html'), hash);
  const { page, painted } = session;
  return {
    ...session,
    text: (selector) => page.locator(selector).textContent(),
    hash: () => page.evaluate(() => location.hash),
    async press(key) {
      await page.keyboard.press(key);
      await painted();
    },
    /** Where a point of the layout is on the screen, going by the page's read-out under the pointer. */
    async pixelOf(x, y) {
      const read = async (px, py) => {
        await page.mouse.move(px, py);
        return (await page.locator('#pointer').textContent()).match(/-?[\d.]+/g).map(Number);
      };
      const [[x0, y0], [x1]] = [await read(400, 400), await read(900, 400)];
      const scale = 500 / (x1 - x0);
      return [400 + (x - x0) * scale, 400 - (y - y0) * scale];
    },
    colourAt: (pixel) =>
      page.evaluate(([x, y]) => {
        const canvas = document.querySelector('canvas');
        const { left, top } = canvas.getBoundingClientRect();
        return [...canvas.getContext('2d').getImageData(x - left, y - top, 1, 1).data].join();
      }, pixel),
  };
}

test('the page opens offline at the first fault, with its distance, limit, rule and waiver', async () => {
  const { page, text, complaints, press } = await opened();
  expect(await text('#verdict')).toBe('7 violations');
  expect(await page.locator('#rows .row').allTextContents()).toEqual([
    'm1.2Space between metal 16',
    'pair6',
    expect.stringMatching(/0.2 µm×3$/),
    'm2.4Area of metal 21',
    'Passed1',
  ]);
  expect(await page.locator('#overlay text').allTextContents()).toEqual(['0.2 µm', 'limit 0.3 µm', expect.any(String)]);
  expect(await text('#text')).toBe('MIN_GAP(m1, 0.3)');
  await press('w');
  const waiver = await page.evaluate(() => navigator.clipboard.readText());
  expect(waiver).toBe('m1.2 cell pair region 0,1,2,1.2 "why this is safe"');
  expect(complaints).toEqual([]);
});

test('keys, links, clicks and the filter choose errors', async () => {
  const { page, text, hash, press, pixelOf, painted } = await opened('#m2.4:1');
  expect(await text('#measured')).toBe('0.25 µm²');
  await press('ArrowRight');
  expect(await hash()).toBe('#m1.2:1');
  await press('ArrowDown');
  expect(await hash()).toBe('#m1.2:2');
  await press('[');
  expect(await hash()).toBe('#m2.4:1');

  await press('a');
  await page.mouse.click(...(await pixelOf(31, 1)));
  await painted();
  expect(await text('#facts')).toContain('pair@30,0');
  await page.evaluate(() => location.assign('#m2.4:1'));
  await page.locator('#rule', { hasText: 'm2.4' }).waitFor();

  await page.fill('#filter', 'PAIR');
  expect(await page.locator('.row.rule b').allTextContents()).toEqual(['m1.2']);
});

test('shapes are painted where they lie, through toggles, a drag and the wheel', async () => {
  const { page, press, pixelOf, colourAt, painted } = await opened();
  await press('a');
  const colours = async () => {
    await painted();
    const found = [];
    // Nothing, metal 1, metal 2, and both.
    for (const [x, y] of [
      [19, 0.5],
      [20.5, 0.5],
      [22.5, 0.5],
      [21.5, 0.5],
    ])
      found.push(await colourAt(await pixelOf(x, y)));
    return found;
  };
  const [ground, m1, m2, both] = await colours();
  expect(new Set([ground, m1, m2, both]).size).toBe(4);

  const [x, y] = await pixelOf(21, 1);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x - 90, y - 60, { steps: 3 });
  await page.mouse.up();
  await page.mouse.wheel(0, -300);
  await expect.poll(async () => (await pixelOf(22, 1))[0] - (await pixelOf(21, 1))[0]).toBeGreaterThan(35);
  const [movedX, movedY] = await pixelOf(21, 1);
  expect(Math.hypot(movedX - (x - 90), movedY - (y - 60))).toBeLessThan(3);
  expect(await colours()).toEqual([ground, m1, m2, both]);

  await page.getByLabel('m1', { exact: true }).uncheck();
  expect(await colours()).toEqual([ground, ground, m2, m2]);
  await page.getByLabel('m1', { exact: true }).dblclick();
  expect(await colours()).toEqual([ground, m1, ground, m1]);
});

test('markup in names is shown as text, in the page and in a picture', async () => {
  const { drc, path } = projectWithMarkup();
  const { page, complaints } = await open(browser, path('out.html'));
  expect(await page.locator('#top').textContent()).toBe(`chip${MARKUP}`);
  expect(await page.locator('#description').textContent()).toBe(MARKUP);
  expect(await page.locator('.row.cell b').textContent()).toBe(`pair${MARKUP}`);
  expect(await page.locator('img').count()).toBe(0);

  drc('view', 'out', '--svg', '.', '--error', 'm1.2:2');
  const picture = await open(browser, path('m1-2-2.svg'));
  expect(await picture.page.locator('svg > text').allTextContents()).toContain(`m1.2:2 ${MARKUP}`);
  expect([...complaints, ...picture.complaints]).toEqual([]);
});

test('under a baseline the page opens at the new error', async () => {
  const { drc, path, read, write } = project();
  drc('run', 'deck', 'chip', 'old');
  write('chip.cmd', `${read('chip.cmd')}ADD BOX LAYER=2 AT (5,5) (5.5,5.6)\n`);
  drc('run', 'deck', 'chip', 'out', '--baseline', 'old.json', '--html');
  const { page } = await open(browser, path('out.html'));
  expect(await page.locator('#verdict').textContent()).toBe('8 violations · 1 new');
  expect(await page.locator('#measured').textContent()).toBe('0.3 µm²');
});

test('a clean run of some rules says that it is partial', async () => {
  const { drc, path } = project();
  drc('run', 'deck', 'chip', 'out', '--do', 'm1.1', '--html');
  const { page, complaints } = await open(browser, path('out.html'));
  expect(await page.locator('#verdict').textContent()).toBe('Partial run · No violations');
  expect(await page.locator('#caveats').textContent()).toContain('2 checks not run');
  expect(complaints).toEqual([]);
});

test('a whole chip with over 100,000 errors fits in 20 MB, and its last error can be reached', async () => {
  const { drc, path, read } = folder({
    'tight.rul': `INPUT LAYER { 65/20 diff; 66/20 poly; 66/44 licon; 67/20 li; 67/44 mcon; 68/20 m1; 68/44 via; 69/20 m2 }
      RULE m1.2 "Space of metal 1, made tighter" MIN_GAP(m1, 0.15)
      RULE rest "Brings the other layers into the page" MIN_WIDTH(diff OR poly OR licon OR li OR mcon OR via OR m2, 0.001)`,
  });
  const chip = join(ROOT, '../shared/corpus/sky130/designs/tt_um_pongsagon_tinygpu_v2.oas');
  expect(drc('run', 'tight', chip, 'out', '--html').status).toBe(1);
  expect(statSync(path('out.html')).size).toBeLessThan(20e6);
  const { markers, leftOut } = dataOf(read('out.html'), 'contents');
  expect(markers.length).toBeGreaterThan(100_000);
  expect(leftOut).toEqual([]);

  const { page, complaints, painted } = await open(browser, path('out.html'));
  for (const key of ['ArrowLeft', 'a']) {
    await page.keyboard.press(key);
    await painted();
  }
  expect(await page.locator('#position').textContent()).toMatch(/^([\d,]+) of \1$/);
  expect(await page.locator('.row[aria-current=true]').isVisible()).toBe(true);
  expect(await page.locator('.row').count()).toBeLessThan(40);
  expect(complaints).toEqual([]);
});

test("a fault list's page speaks of faults, and lists each by what it does", async () => {
  const { drc, path, read } = folder();
  drc('faults', 'scmos', join(ROOT, 'samples/adder/adder.cmd'), 'out', '--only', 'extra:metal2', '--html');
  const [first] = JSON.parse(read('out.json')).faults;
  const { page, complaints } = await open(browser, path('out.html'));
  expect(await page.innerText('.row.rule b')).toBe(first.joins[0].join(' = '));
  expect(await page.innerText('#facts')).toContain(first.id);
  const labels = await page.$$eval('input, button:visible', (all) =>
    all.flatMap((each) => [each.title, each.ariaLabel, each.placeholder]),
  );
  expect([await page.innerText('body'), ...labels].join(' ')).not.toMatch(/error|rule|waiver|violation/i);
  await page.fill('#filter', first.id);
  expect(await page.locator('.row.rule').count()).toBe(1);
  expect(complaints).toEqual([]);
});
