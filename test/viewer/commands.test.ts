import { renameSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { dataOf, MARKUP, project, projectWithMarkup } from './project.js';

test('--html and drc view write the same page, and a run without --html removes it', () => {
  const { drc, read, list } = project();
  expect(drc('run', 'deck', 'chip', 'out/a', '--html').status).toBe(1);
  expect(drc('view', 'out/a.json', '-o', 'new/b.html')).toMatchObject({
    status: 0,
    stdout: 'new/b.html\n',
    stderr: '',
  });
  expect(read('new/b.html')).toBe(read('out/a.html'));

  const { rules, layers, markers, leftOut } = dataOf(read('out/a.html'), 'contents');
  expect(rules.map(({ name, count, layers }) => [name, count, layers])).toEqual([
    ['m1.1', 0, [0]],
    ['m1.2', 6, [0]],
    ['m2.4', 1, [1]],
  ]);
  expect(layers.map(({ name }) => name)).toEqual(['m1', 'm2']);
  expect(markers.map(({ cell }) => cell)).toEqual([...Array(6).fill('pair'), 'chip']);
  expect(leftOut).toEqual([]);

  drc('run', 'deck', 'chip', 'out/a');
  expect(list('out')).not.toContain('a.html');
});

test('drc explain tells the rule and the cells at a point, and its waiver lines work', () => {
  const { drc, write, read } = project();
  drc('run', 'deck', 'chip', 'out');
  const { stdout } = drc('explain', 'out', '--at', '21.5,1', '--within', '0.1');
  expect(stdout).toMatch(/^1 marker within 0.1 µm of 21.5, 1\n\nm1.2:\d {2}Space between metal 1\n/);
  expect(stdout).toMatch(/Measured +0.2, limit 0.3\n +Cell +pair \(pair@20,0\)\n/);
  expect(stdout).toMatch(/\nm1 +1\/0 +pair +pair@20,0\nm2 +2\/0 +pair +pair@20,0\n$/);

  const inside = JSON.parse(drc('explain', 'out', '--at', '0.25,5.25', '--within', '0', '--json').stdout);
  expect(inside).toMatchObject({
    errors: [{ marker: 'm2.4:1', measured: 0.25 }],
    shapes: [{ cell: 'chip', path: '' }],
  });

  write('waivers.txt', `floe-waivers 1\n${/Waiver +(.*)/.exec(stdout)[1]}\n${inside.errors[0].waiver}\n`);
  expect(drc('run', 'deck', 'chip', 'out', '--waivers', 'waivers.txt', '--html').status).toBe(0);
  const { markers } = dataOf(read('out.html'), 'contents');
  expect(markers.map(({ waived }) => waived)).toEqual(Array(7).fill('why this is safe'));
});

test("of a library, the page shows one cell in that cell's coordinates", () => {
  const { drc, read } = project();
  expect(drc('run', 'deck', 'chip', 'out', '--each-cell', '--html').status).toBe(1);
  expect(drc('view', 'out', '--top', 'pair').stderr).toContain("one of the run's 2 cells");
  const { top, markers } = dataOf(read('out.html'), 'contents');
  expect(top).toBe('pair');
  expect(markers.map(({ wire }) => wire[1]).sort()).toEqual([1, 1.2]);
});

test('names stay text in the page and in pictures, and steer no file name', () => {
  const { drc, read, list } = projectWithMarkup();
  expect(read('out.html')).not.toContain('<img');
  expect(dataOf(read('out.html'), 'contents').top).toBe(`chip${MARKUP}`);
  expect(drc('view', 'out', '--svg', 'pictures').status).toBe(0);
  expect(list('pictures')).toEqual(['m1-2-1.svg', 'm2-4-1.svg']);
  const picture = read('pictures/m1-2-1.svg');
  expect(picture).not.toMatch(/<img|<script/);
  for (const text of ['&lt;img src=x', '>0.2 µm<', '>limit 0.3 µm<']) expect(picture).toContain(text);
});

test('a page keeps to its size, holds every rule, and says what it left out', () => {
  // Boxes at places that do not compress, each too small, and every 500th too narrow as well.
  const boxes = Array.from({ length: 6000 }, (_, at) => {
    const [x, y] = [(at % 80) * 9, Math.floor(at / 80) * 9].map((n, k) => n + ((at * at * (k + 7919)) % 4999) / 1000);
    return `ADD BOX LAYER=${at % 500 ? 2 : 1} AT (${x.toFixed(3)},${y.toFixed(3)}) (${(x + 0.1).toFixed(3)},${(y + 0.9).toFixed(3)})`;
  });
  const { drc, read, path } = project({ 'chip.cmd': boxes.join('\n') });
  drc('run', 'deck', 'chip', 'out');
  const { status, stderr } = drc('view', 'out', '--max-size', String(80_000 / 2 ** 20));
  expect(status).toBe(0);
  expect(statSync(path('out.html')).size).toBeLessThanOrEqual(80_000);
  const { markers, leftOut, violations } = dataOf(read('out.html'), 'contents');
  expect(violations).toBe(5988 + 24);
  expect(markers.filter(({ rule }) => rule === 0)).toHaveLength(24);
  expect(leftOut).toEqual([
    expect.stringContaining(`holds ${markers.length.toLocaleString('en-US')} of the 6,012 markers`),
    expect.stringContaining('drawn only within 4 µm'),
  ]);
  expect(stderr).toBe(leftOut.map((note) => `note: ${note}\n`).join(''));
});

test('what cannot be shown is refused with its cause', () => {
  const { drc, read, write, path } = project();
  drc('run', 'deck', 'chip', 'out');
  write('cut.json', read('out.json').replace(/\]\n\}\n$/, ''));
  const refusal = (...words) => {
    const { status, stderr } = drc(...words);
    expect(status).toBe(2);
    return stderr;
  };
  expect(refusal('view', 'nothing')).toContain('there is no nothing.json');
  expect(refusal('view', 'cut')).toContain('cut.json is damaged');
  expect(refusal('view', 'out', '-o', 'chip.cmd')).toContain('would overwrite the input');
  expect(refusal('view', 'out', '--svg', 'p', '--error', 'm1.2:7')).toMatch(
    /there is no marker m1.2:7\. .* as in \S+:1\./,
  );
  renameSync(path('chip.cmd'), path('moved.cmd'));
  expect(refusal('explain', 'out', '--at', '0,0')).toContain('--layout');
});
