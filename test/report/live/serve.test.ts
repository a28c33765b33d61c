import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { Drawing } from '../../../src/engine/live/drawing.js';
import { serve } from '../../../src/report/live/serve.js';
import { shapesIn } from '../../../src/report/live/shapes.js';
import { readSources } from '../../../src/report/sources.js';
import { DRC, folder } from '../../cli/command.js';
import { box, designOf, flat, polygon } from '../../support/scenes.js';
import { fullRun, seeded, sorted } from './edits.js';

const FILES = {
  'deck.rul': `INPUT LAYER 1 metal; 2 via
    CONNECT metal via
    RULE m.1 "Width of metal" MIN_WIDTH(metal, 1)
    RULE m.2 "Space between nets" MIN_SPACING(metal, metal, 2 /~CONN)`,
  'chip.cif':
    'DS 2;9 part;L L1D0;B 200 200 2100 100;DF;DS 1;9 top;C 2;L L1D0;B 200 400 100 200;L L9D0;B 20 20 10 10;DF;C 1;E',
};
const THIN = { op: 'add', shapes: [{ layer: 'metal', box: [3, 0, 3.5, 4] }] };

/** The greeting, and then the answers. */
async function talk(files, requests, options = {}) {
  const answers = [];
  const lines = requests.map((request) => (typeof request === 'string' ? request : JSON.stringify(request)));
  await serve(
    { rules: files.path('deck.rul'), layout: files.path('chip.cif'), ...options },
    () => lines,
    (answer) => answers.push(JSON.parse(JSON.stringify(answer))),
  );
  return answers;
}

test('each edit answers with the errors gained and cleared, and with what is put off', async () => {
  const [greeting, added, explained, moved, undone, removed] = await talk(folder(FILES), [
    { id: 'a', version: 1, ...THIN },
    { op: 'explain', at: [3.5, 1], within: 0.1 },
    { op: 'move', ids: [2], by: [-1, 0] },
    { op: 'undo' },
    { op: 'remove', ids: [2] },
  ]);
  expect(greeting).toMatchObject({ version: 1, ready: true, top: 'top', count: 0, deferred: ['m.2'] });
  const wire = (x) => ({ rule: 'm.1', kind: 'wire', points: [x, 0, x, 4], measured: 0.5, limit: 1 });
  const gained = [wire(3), wire(3.5)];
  expect(added).toMatchObject({ id: 'a', ok: true, ids: [2], gained, cleared: [], count: 2, deferred: ['m.2'] });
  expect(explained).toMatchObject({
    errors: [wire(3.5)],
    rules: [{ rule: 'm.1', description: 'Width of metal', layers: ['metal'] }],
    shapes: [{ id: 2, layer: '1/0', box: [3, 0, 3.5, 4] }],
  });
  expect(moved).toMatchObject({ gained: [], cleared: added.gained, count: 0 });
  expect(undone).toMatchObject({ gained: added.gained, cleared: [] });
  expect(removed).toMatchObject({ gained: [], cleared: added.gained });
});

test('explain looks as far as the command of that name does', async () => {
  const at = (x) => ({ op: 'explain', at: [x, 1] });
  const [, , near, far] = await talk(folder(FILES), [THIN, at(3.95), at(4.05)]);
  expect([near.errors.length, far.errors.length]).toEqual([1, 0]);
});

test('a refused edit changes nothing', async () => {
  const state = [{ op: 'query', window: [-99, -99, 99, 99] }, { op: 'check' }];
  const requests = [...state, THIN, ...state, { op: 'undo' }, { ...THIN, refuse: false }];
  const [, shapes, errors, refused, ...after] = await talk(folder(FILES), requests, { refuse: true });
  expect(refused).toMatchObject({ ok: true, refused: true, ids: [], count: 0, gained: { length: 2 } });
  expect(after).toMatchObject([shapes, errors, { error: 'there is no edit to undo' }, { refused: false, count: 2 }]);
});

test('the closing check, whole or in a window, agrees with a run on the saved layout, which keeps every layer', async () => {
  const files = folder(FILES);
  const more = [
    { layer: '1/0', path: [10, 0, 10, 5, 14, 5], width: 0.6, extensions: [0.3, 0] },
    { layer: 2, polygon: [0, 0, 1, 0, 0, 1] },
  ];
  const [, , , all, edit, closing, window, saved] = await talk(files, [
    THIN,
    { op: 'add', shapes: more },
    ...['all', 'edit', 'closing'].map((phase) => ({ op: 'check', phase })),
    { op: 'check', window: [1.5, 1, 2.5, 2] },
    { op: 'save', path: files.path('saved.gds') },
  ]);
  const { plan, design } = await readSources({ rules: files.path('deck.rul'), layout: saved.path });
  expect(sorted(all.errors)).toEqual(sorted(await fullRun(plan, design)));
  expect([...edit.errors, ...closing.errors]).toEqual(all.errors);
  expect([all.deferred, edit.deferred]).toEqual([[], ['m.2']]);
  expect(window.errors).toMatchObject([{ rule: 'm.2' }]);
  expect(design.layout.layers.map(({ layer }) => layer).sort()).toEqual([1, 2, 9]);
  expect(design.layout.cells.map(({ name }) => name).sort()).toEqual(['part', 'top']);
});

test('a bad request gets an error, changes nothing, and the next is answered', async () => {
  const files = folder(FILES);
  const adding = (shape) => ({ op: 'add', shapes: [THIN.shapes[0], { layer: 1, ...shape }] });
  const bad = [
    ['{"op":', 'not JSON'],
    ['null', 'whose op is'],
    [{ op: 'rotate' }, 'whose op is'],
    [{ op: 'undo', version: 2 }, 'speaks version 1'],
    [{ ...THIN, refuze: true }, 'refuze'],
    [{ op: 'remove', ids: [0, 9] }, 'no shape 9'],
    [{ op: 'move', ids: [0], by: [1e30, 0] }, 'out of range'],
    [adding({}), 'shapes[1]: needs one of'],
    [adding({ box: [0, 0, 0.00001, 1] }), "not a multiple of the layout's unit"],
    [adding({ box: [0, 0, 0, 1] }), 'no area'],
    [adding({ path: [0, 0, 0, 1] }), 'needs a width'],
    [adding({ polygon: [0, 0, 1, 1, 1, 0, 0, 1] }), 'the polygon is bad'],
    [adding({ layer: 'metl', box: [0, 0, 1, 1] }), 'no layer "metl"'],
    [{ op: 'save', path: files.path('no/folder.gds') }, 'cannot write'],
    [{ op: 'save', path: files.path('flat.cmd') }, 'without its cells'],
    [{ op: 'save', path: files.path('deck.rul') }, 'would overwrite'],
  ];
  const [, ...answers] = await talk(files, [...bad.map(([request]) => request), THIN]);
  expect(answers.pop()).toMatchObject({ ids: [2], count: 2 });
  expect(answers).toEqual(bad.map(([, cause]) => ({ ok: false, error: expect.stringContaining(cause) })));
});

test('the command answers on stdout and ends with its input', () => {
  const input = `nonsense\r\n\n${JSON.stringify(THIN)}`;
  const options = { cwd: folder(FILES).root, input, encoding: 'utf8' } as const;
  const { status, stdout } = spawnSync(process.execPath, [DRC, 'serve', 'deck', 'chip', '--refuse'], options);
  const answers = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect([status, answers]).toMatchObject([0, [{ ready: true }, { ok: false }, { refused: true }]]);
});

test('a layout with nothing on the layers of the deck is refused', async () => {
  const files = folder({ ...FILES, 'deck.rul': 'INPUT LAYER 5 a\nRULE w "" MIN_WIDTH(a, 1)' });
  await expect(talk(files, [])).rejects.toThrow('nothing would be checked');
});

test.each([
  ['uniform', 1000, 60],
  ['clustered', 30, 60],
  ['identical', 1, 1],
])('region queries match a linear scan on %s boxes', (_, span, size) => {
  const random = seeded(span);
  const corners = (within, most) => {
    const [x, y] = [random(within), random(within)];
    return [x, y, x + 1 + random(most), y + 1 + random(most)];
  };
  const boxes = Array.from({ length: 300 }, () => corners(span, size));
  const drawing = new Drawing(designOf(flat(...boxes.map((each) => box(1, ...each)))));
  for (let round = 0; round < 30; round++) {
    // Enough edits for the index to be made again.
    for (let edit = 0; edit < 150; edit++) {
      const id = random(3) > 0 ? boxes.length : random(boxes.length);
      boxes[id] = id < boxes.length && random(2) ? undefined : corners(span, size);
      drawing.put({ id, shape: boxes[id] && { layer: 0, kind: 'box', points: boxes[id] } });
    }
    const [x0, y0, x1, y1] = corners(span + 2, 3 * size);
    const scan = (passes) => [...boxes.keys()].filter((id) => boxes[id] && passes(...boxes[id]));
    const meeting = scan((a, b, c, d) => a <= x1 && b <= y1 && c >= x0 && d >= y0);
    const inside = scan((a, b, c, d) => a >= x0 && b >= y0 && c <= x1 && d <= y1);
    const partly = meeting.filter((id) => !inside.includes(id));
    for (const [mode, ids] of Object.entries({ meeting, inside, partly })) {
      expect(shapesIn(drawing, [0], { x0, y0, x1, y1 }, mode).join()).toBe(ids.join());
    }
  }
});

test('a query goes by the outline of a polygon, not by its box', () => {
  const drawing = new Drawing(designOf(flat(polygon(1, 0, 0, 100, 0, 0, 100))));
  const found = (from, to) => shapesIn(drawing, [0], { x0: from, y0: from, x1: to, y1: to }, 'partly').length;
  expect([found(10, 20), found(50, 90), found(51, 90), found(0, 100)]).toEqual([1, 1, 0, 0]);
});
