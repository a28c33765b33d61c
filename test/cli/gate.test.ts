import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readLayout } from '../../src/layout/read.js';
import { box, polygon } from '../support/scenes.js';
import { AWKWARD, at, chip, DECK, gds, MACRO, waivers } from './chips.js';
import { ROOT } from './command.js';

const CLEAN = { name: 'chip', shapes: [box(1, 0, 0, 1000, 1000)] };
const items = (text) => text.match(/<item>.*/g) ?? [];

test('a cell in eight orientations has one fault, eight times, in the same bytes on any number of threads', () => {
  const places = [0, 1, 2, 3, 4, 5, 6, 7].map((i) => at(1, 5000 * i, 0, { angle: 90 * (i % 4), mirror: i > 3 }));
  const { check, read } = chip([
    { name: 'chip', places },
    { name: 'thin', shapes: [box(1, 0, 0, 150, 1000)] },
  ]);
  const lists = () => read('out.json').replace(/^.*?\n {2}"faults": \[/s, '') + read('out.lyrdb');
  const { stdout, report } = check('--jobs', '1');
  expect(report.faults).toMatchObject([
    { rule: 'width', cell: 'thin', times: 8, markers: 16, measured: 0.15, box: [0, 0, 0.15, 1] },
  ]);
  expect(new Set(report.markers.map(({ path }) => path))).toEqual(new Set(places.map(({ x }) => `thin@${x / 1000},0`)));
  expect(report.rules[0].inputs).toEqual([{ name: 'metal', layers: ['1'] }]);
  for (const text of [stdout, read('out.dlo')])
    expect(text).toMatch(/^width +thin +8 +0\.15 +0,0,0\.15,1 +first in thin@/m);
  const first = lists();
  check('--jobs', '2', '--panel-x', '4');
  expect(lists()).toBe(first);
});

test('10,000 copies read as one fault, siblings are both named, and the marker file goes by cell on request', () => {
  const lattice = { columns: 100, rows: 1, columnX: 3000, columnY: 0, rowX: 0, rowY: 0 };
  const rows = { ...lattice, columnX: 0, columnY: 2000 };
  const { check, read } = chip([
    { name: 'chip', places: [at(1, 0, 0, { lattice: rows }), at(2, 500_000), at(2, 502_300)] },
    { name: 'row', places: [at(2, 0, 0, { lattice })] },
    MACRO,
  ]);
  const { stdout, report } = check('--by-cell');
  expect(report.faults).toMatchObject([
    { cell: 'macro', times: 10_002, box: [1, 0, 1.15, 1] },
    { cell: 'chip', times: 1, path: '', between: ['macro@500,0', 'macro@502.3,0'] },
  ]);
  expect(report.markers.some(({ path }) => path === 'row@0,198/macro@297,0')).toBe(true);
  expect(stdout).toMatch(/^space +macro +10,002 .*\nspace +chip +1 .*between macro@500,0 and macro@502.3,0$/m);
  expect(items(read('out.lyrdb')).map((item) => /<cell>(\w+)<\/cell>(<multiplicity>\d+)?/.exec(item)[0])).toEqual([
    ...Array(2).fill('<cell>macro</cell><multiplicity>10002'),
    ...Array(2).fill('<cell>chip</cell>'),
  ]);
});

test("a waiver on a foundry macro hides its inner gap, and not a top-level wire's gap to it", () => {
  const { check, read } = chip([{ name: 'chip', shapes: [box(1, 2300, 0, 3000, 1000)], places: [at(1, 0)] }, MACRO], {
    w: waivers('space cell mac* "Foundry macro"', 'width cell macro "Nothing here"', 'spcae cell macro "Mistyped"'),
  });
  // Waivers do not depend on the errors being given to cells.
  const { status, stdout, stderr, report } = check('--waivers', 'w', '--attribute-limit', '1');
  expect([status, report.violations, report.waived, report.rules[1].faults]).toEqual([1, 2, 2, undefined]);
  expect(report.waivedMarkers.map(({ wire, waiver }) => [wire[0], waiver]).sort()).toEqual([
    [1, 0],
    [1.15, 0],
  ]);
  expect(report.markers.map(({ wire }) => wire[0]).sort()).toEqual([2.15, 2.3]);
  expect([items(read('out.lyrdb')).length, read('out.cmd').match(/ADD WIRE/g).length]).toEqual([2, 2]);
  expect(stdout).toContain('2 violations of 1 rule (2 checks run), 2 waived');
  expect(stderr).toMatch(
    /w:3: unused waiver: width.*\n.*w:4: unused waiver, as the deck has no such rule.*\n.*not given to cells/,
  );
});

test("a cell's waiver hides nothing that a far net, a magnification or a placement off the grid causes", () => {
  const bridge = polygon(1, 0, 9000, 0, 0, 300, 0, 300, 8700, 1850, 8700, 1850, 0, 2150, 0, 2150, 9000);
  const { check } = chip(
    [
      { name: 'chip', shapes: [bridge], places: [at(1, 0), at(1, 10_003), at(1, 20_000, 0, { magnification: 0.2 })] },
      MACRO,
    ],
    {
      'rules.rul': `${DECK}CONNECT metal metal\nRULE net "" MIN_GAP(metal, 0.2 /CONN)\nRULE grid "" OFF_GRID(metal, 0.01)`,
      w: waivers('* cell macro "Foundry macro"'),
    },
  );
  const { rules } = check('--waivers', 'w').report;
  expect(rules.map(({ name, count, waived }) => `${name} ${count} ${waived}`)).toEqual([
    'width 0 0',
    'space 2 4',
    'net 2 0',
    'grid 2 0',
  ]);
});

test('regions and markers waive exactly what they name, in the top cell or in a cell', () => {
  const shapes = [10_000, 20_000].map((x) => box(1, x, 0, x + 150, 1000));
  const { check, write } = chip([{ name: 'chip', shapes, places: [at(1, 0, 0, { angle: 90 })] }, MACRO]);
  const lines = ['width region 9,0,11,1 "a"', 'width marker 20,0,20,1 "b"', 'space cell macro region 1,0,1.15,1 "c"'];
  write('w', waivers(...lines, 'width region 19,0,21,0.9 "too low"', 'width marker 19,0,21,1 "too wide"'));
  expect(check('--waivers', 'w').report).toMatchObject({
    passed: false,
    waivers: [2, 1, 2, 0, 0].map((count) => ({ count })),
  });
  write('more', waivers('width marker 20.15,0,20.15,1 "d"'));
  expect(check('--waivers', 'w', '--waivers', 'more')).toMatchObject({
    status: 0,
    report: { passed: true, waived: 6 },
  });
});

test('a baseline lets a faulty cell move, fails on one more copy, and lists what was fixed', () => {
  const { check, read, write } = chip([
    { name: 'chip', shapes: [box(1, -900, 0, -750, 1000)], places: [at(1, 0)] },
    MACRO,
  ]);
  check();
  write('old.json', JSON.stringify(JSON.parse(read('out.json'))));
  write('chip.gds', gds({ name: 'chip', places: [at(1, 7000, 0, { angle: 90 })] }, MACRO));
  const moved = check('--baseline', 'old.json');
  expect(moved).toMatchObject({ status: 0, report: { violations: 2, baseline: { new: 0, fixed: 2 } } });
  expect(moved.stdout).toMatch(/^width +chip +-0\.9,0,-0\.9,1$/m);

  write('chip.gds', gds({ name: 'chip', places: [at(1, 0), at(1, 7000)] }, MACRO));
  const { status, report } = check('--baseline', 'old.json', '--do', 'space', '--reports', 'junit,sarif');
  expect([status, report.failures, report.fixed]).toEqual([1, ['2 new violations'], []]);
  expect(report.markers.filter((marker) => marker.new).map(({ path }) => path)).toEqual(['macro@7,0', 'macro@7,0']);
  expect(read('out.junit.xml')).toMatch(
    /name="width".*<skipped.*\n.*name="space".*<failure message="2 new violations">/,
  );
  expect(JSON.parse(read('out.sarif')).runs[0].results).toMatchObject([{ baselineState: 'new', occurrenceCount: 2 }]);
});

test('a marker of the baseline that the run did not look for has neither moved nor been fixed', () => {
  const { check, read, write } = chip([{ name: 'chip', places: [at(1, 0)] }, MACRO]);
  check();
  write('flat.json', read('out.json'));
  check('--each-cell');
  write('each.json', read('out.json'));
  expect(check('--baseline', 'flat.json', '--scope', 'cell').report.baseline).toEqual({ new: 0, fixed: 0 });
  expect(check('--baseline', 'each.json', '--each-cell', '--cells', 'macro').report.fixed).toEqual([]);
  write('chip.gds', gds({ name: 'chip', places: [at(1, 0), at(1, 7000)] }, MACRO));
  expect(check('--baseline', 'flat.json', '--window', '5,-1,10,2')).toMatchObject({
    status: 1,
    report: { baseline: { new: 2, fixed: 0 } },
  });
});

test('signoff names every shortcut, refuses a small border, and fails on a bad polygon', () => {
  const optional = `${DECK}OPTIONAL_SET extra\nextra ON\nRULE area "" MIN_AREA(metal, 9)\nextra OFF\n`;
  const bowTie = polygon(1, 0, 0, 1000, 0, 1000, 500, 1500, 500, 1000, 500, 1000, 1000, 0, 1000);
  const { check, write } = chip([{ name: 'chip', shapes: [bowTie] }], {
    'rules.rul': `${optional}NO_WARN_ACUTE\nBAD_POLY=0\n`,
  });
  const refused = check('--signoff', '--quick-pass', '--window', '0,0,1,1', '--do', '-width');
  expect([refused.status, refused.report]).toEqual([2, undefined]);
  for (const cause of [
    'quick pass',
    'window',
    'NO_WARN_ACUTE',
    'BAD_POLY',
    'out width',
    'decline it with --do -extra',
  ]) {
    expect(refused.stderr).toContain(cause);
  }
  write('rules.rul', optional);
  expect(check('--signoff', '--do', '-extra', '--border', '0.01')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('border'),
  });
  const failed = check('--signoff', '--do', '-extra');
  expect(failed).toMatchObject({ status: 1, report: { complete: true, violations: 0, passed: false } });
  expect(failed.stdout).toMatch(/1 bad polygon.*\nchip: SIGNOFF FAILED/);
});

test.each([
  ['an error layer 0', 'OUTPUT ERROR LAYER 0 bad\nbad = metal\nRULE w "" MIN_WIDTH(metal, 0.2)', [], 'drops: bad'],
  ['no error layer', 'OUTPUT LAYER 9 bad\nbad = metal', [], 'a deck with no checks'],
  [
    'a check that another overwrites',
    'OUTPUT LAYER 9 bad\nbad = MIN_GAP(metal, 0.2)\nbad = MIN_WIDTH(metal, 0.2)',
    [],
    'drops: bad is written again',
  ],
  [
    'a check sent to layer 0',
    'OUTPUT LAYER %1 gap; 9 thin\ngap = MIN_GAP(metal, 0.2)\nthin = MIN_WIDTH(metal, 0.2)',
    ['--layers', '0'],
    'leaving out gap',
  ],
])('signoff refuses a deck with %s', (_, rules, options, message) => {
  const { check } = chip([MACRO], { 'rules.rul': `INPUT LAYER 1 metal\n${rules}` });
  expect(check('--signoff', ...options)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test('a mistyped layer shows in the log and the report, with a warning if the checks read nothing else', () => {
  const shapes = [box(1, 0, 0, 100, 1000), box(2, 0, 0, 100, 1000)];
  const { check, read } = chip([{ name: 'chip', shapes }], { 'rules.rul': DECK.replace('1 metal', '11 metal; 2 via') });
  const { stderr, report } = check();
  expect(stderr).toContain('every layer that the checks read is empty');
  expect(report).toMatchObject({ emptyInputs: ['metal'], unreadLayers: ['1/0'] });
  expect(read('out.dlo')).toMatch(/^Empty inputs: +metal\nUnread layers: 1\/0$/m);
});

test.each([
  ['a window beside the design', ['--second-cell', 'chip.gds', '--window', '1000,0,2150,1000'], 'is 0,0,2.15,1 in'],
  ['a comparison with one layout', [], '--second-cell'],
  ['a second layout on other layers', ['--second-cell', 'other.gds'], 'cell other of the second layout'],
])('%s is refused, as it would pass unchecked', (_, options, message) => {
  const { check } = chip([MACRO], {
    'rules.rul': 'INPUT LAYER 1 new; 1001 old\nOUTPUT ERROR LAYER 9 lost\nlost = old AND NOT new',
    'other.gds': gds({ name: 'other', shapes: [box(7, 0, 0, 100, 100)] }),
  });
  expect(check(...options)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test('the CI examples sign off the example project, and find the files that they name', () => {
  const example = (name) => readFileSync(join(ROOT, 'docs/ci', name), 'utf8');
  const { drc, read, path, list } = chip([CLEAN], {
    'floe.json': example('floe.json'),
    'gds/chip.gds': gds({ name: 'chip', places: [at(1, 0)] }, MACRO, { ...MACRO, name: 'other_top' }),
    'chip.waivers': waivers('space cell macro "Foundry macro"'),
  });
  const jobs = example('github.yml') + example('gitlab.yml');
  expect(jobs.match(/npx --no -- drc .*/g)).toEqual(['npx --no -- drc run', 'npx --no -- drc run']);
  expect(drc('run')).toMatchObject({
    status: 0,
    stdout: 'chip: SIGNOFF PASSED, no violations (2 checks run), 2 waived\n',
  });
  expect(list('drc')).toEqual(expect.arrayContaining(jobs.match(/(?<=drc\/)chip[\w.]+/g)));
  const hashed = (name) => [
    {
      path: name,
      sha256: createHash('sha256')
        .update(readFileSync(path(name)))
        .digest('hex'),
    },
  ];
  const { signoff, inputs } = JSON.parse(read('drc/chip.json'));
  expect(signoff).toEqual({
    layout: hashed('gds/chip.gds'),
    deck: hashed('rules.rul'),
    waivers: hashed('chip.waivers'),
  });
  expect(inputs).toMatchObject({ directory: '..', layout: 'gds/chip.gds' });
  expect(read('drc/chip.md')).toMatch(new RegExp(`## DRC passed.*Foundry macro.*${signoff.layout[0].sha256}`, 's'));

  expect(drc('run', '--sginoff').status).toBe(2);
  expect(list('drc')).toEqual(['chip.cm1', 'chip.dl1']);
});

test('paths in a project start from its folder, options win over it, and a field that it does not know is refused', () => {
  const fields = { version: 1, rules: '../rules', layout: '..\\chip.gds', out: 'o', top: 'none', markers: 'm.gds' };
  const { drc, write, list } = chip([CLEAN], { 'ci/p.json': JSON.stringify(fields) });
  expect(drc('run', '--project', 'ci/p.json', '--top', 'chip').status).toBe(0);
  write('ci/p.json', JSON.stringify({ ...fields, waiver: 'w' }));
  expect(drc('run', '--project=ci/p.json')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/p\.json: .*"waiver"/),
  });
  expect(list('ci')).toEqual(['m.gds.stale', 'o.cm1', 'o.dl1', 'p.json']);
});

test('a library is checked cell by cell, with each marker in its own cell', () => {
  const cells = [
    { name: 'pair', places: [at(1, 9000)] },
    MACRO,
    { ...CLEAN, name: 'good' },
    { name: 'thin', shapes: [box(1, -150, 0, 0, 900)] },
  ];
  const { check, read, path } = chip(cells, { w: waivers('width cell thin "Known"') });
  const { status, stdout, report } = check('--each-cell', '--waivers', 'w', '--reports', 'junit', '--markers', 'm.gds');
  expect([status, report.cells, report.waived]).toEqual([1, ['good', 'macro', 'pair', 'thin'], 2]);
  expect(stdout).toContain('4 violations of 1 rule in 2 of 4 cells');
  expect(report.markers.map(({ top, wire }) => `${top} ${wire[0]}`).sort()).toEqual([
    'macro 1',
    'macro 1.15',
    'pair 10',
    'pair 10.15',
  ]);
  expect(report.faults).toMatchObject([{ cell: 'macro', times: 2 }]);
  expect(read('out.junit.xml').match(/\w+(?=" time="[\d.]+"><failure message="breaks space")/g)).toEqual([
    'macro',
    'pair',
  ]);
  expect(read('out.cmd')).toMatch(/EDIT CELL pair\n.*\n.*AT \(10(\.15)?,/);
  expect(
    readLayout(path('m.gds'))
      .cells.map(({ name }) => name)
      .sort(),
  ).toEqual(['macro', 'pair']);
});

test('names stay text in every report, and choose no file', () => {
  const { check, read, list } = chip([{ name: AWKWARD, shapes: MACRO.shapes }], {
    'rules.rul': DECK.replace('"Space"', '"</failure> | <img> [a](b) {1}"'),
  });
  const { report } = check('--reports', 'junit,markdown,sarif,calibre,csv', '--hierarchical', '_X');
  expect(report.faults[0].cell).toBe(AWKWARD);
  expect(list().filter((name) => !name.startsWith('out.'))).toEqual(['chip.gds', 'rules.rul']);

  const junit = read('out.junit.xml');
  expect(new Set(junit.match(/(?<=<)\w+/g))).toEqual(new Set(['testsuites', 'testsuite', 'testcase', 'failure']));
  expect([junit.match(/<\/failure>/g).length, /&(?!amp;|lt;|gt;|quot;)/.test(junit)]).toEqual([1, false]);
  expect(junit).toContain('measured 0.15, limit 0.2');

  const markdown = read('out.md')
    .replace(/^<!--.*/, '')
    .replace(/\\./g, '')
    .replace(/`[^`]*`/g, '');
  expect(markdown).not.toMatch(/[<[`@]/);
  expect(new Set(markdown.match(/^\|.*/gm).map((row) => row.split('|').length))).toEqual(new Set([8]));

  const [result] = JSON.parse(read('out.sarif')).runs[0].results;
  expect(result.message.text).toContain('\\[a\\](b) {{1}}');
  expect(result).toMatchObject({ ruleId: 'space', level: 'error', properties: { measured: 0.15, limit: 0.2 } });
  expect(result.locations[0].physicalLocation.artifactLocation.uri).toBe('chip.gds');

  const [, ...rows] = read('out.csv').trimEnd().split('\r\n');
  const name = `"'${AWKWARD.replace('"', '""').replace('\n', ' ')}"`;
  expect(rows.map((row) => row.replace(/,"\w+",$/, '')).sort()).toEqual(
    [1, 1.15].map((x) => `"space",${name},${name},,${x},0,${x},1,0.15,0.2`).sort(),
  );

  expect(read('out.results')).toMatch(
    /^[\w.]+ 1000\nwidth\n0 0 2 .*\nspace\n2 2 2 .*\ne 1 1\nmeasured 0.15\nlimit 0.2\n1\d+ /s,
  );
  expect(read('out.cmd') + read('out.add')).not.toMatch(/[;<@`]/);
});

test.each([
  ['a waiver file', ['--waivers', 'out.md', '--reports', 'markdown'], 'out.md', waivers('# Floe results, format 1')],
  ['the baseline', ['--baseline', 'out.json'], 'out.json', '{"format":"Floe results","version":1,"markers":[]}'],
  ['the project file', ['--project', 'out.json'], 'out.json', '{"version":1,"rules":"a","layout":"b","out":"c"}'],
])('no output may replace %s', (_, options, name, text) => {
  const { check, read } = chip([CLEAN], { [name]: text });
  expect(check(...options)).toMatchObject({ status: 2, stderr: expect.stringContaining('would overwrite the input') });
  expect(read(name)).toBe(text);
});

test.each([
  ['two top cells', [CLEAN, MACRO], /2 top cells \(chip, macro\).*--top/],
  ['a wrong layer map', [{ name: 'chip', shapes: [box(68, 0, 0, 9, 9)] }], /no input layer.*layers are: 68\/0/],
])("%s: exit 2, and no older mask or report looks current, while another's file stays", (_, cells, message) => {
  const older = { 'm.gds': 'older', 'out.sarif': 'Floe results, format 1', 'out.md': 'Notes of my own' };
  const { check, list } = chip(cells, older);
  expect(check('--markers', 'm.gds')).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(list().filter((name) => name in older)).toEqual(['out.md']);
});

test('a mistyped option puts the older markers aside, but never the layout', () => {
  const { drc, list } = chip([CLEAN], { 'out.gds': 'older' });
  drc('run', 'rules', 'chip', 'out', '--markers', 'out.gds', '--masks=chip.gds', '--tpo');
  expect(list()).toEqual(['chip.gds', 'out.gds.stale', 'rules.rul']);
});

test('--top picks one of two top cells, and an empty cell is not a missing one', () => {
  const { check } = chip([{ ...CLEAN, places: [at(1, 0)] }, { name: 'empty' }, MACRO]);
  expect(check('--top', 'chip')).toMatchObject({ status: 0, report: { complete: true } });
});

test('a run that only the deck makes partial does not pass, even with all that it found waived', () => {
  const { check, write } = chip([{ name: 'chip', shapes: MACRO.shapes }], {
    'rules.rul': `${DECK}MAX_COUNT = 1\nSTOP_ON_MAX_COUNT\n`,
    w: waivers('space cell chip "All of them"'),
  });
  expect(check('--waivers', 'w')).toMatchObject({ status: 2, report: { violations: 0, passed: false } });
  write('rules.rul', `${DECK}OUTPUT ERROR LAYER 9 forgotten\n`);
  expect(check('--waivers', 'w')).toMatchObject({
    status: 2,
    stdout: expect.stringContaining('forgotten: no rule writes it'),
  });
  expect(check('--waivers', 'w', '--allow-partial')).toMatchObject({ status: 0, report: { complete: false } });
});
