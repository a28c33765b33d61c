import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { Budget } from '../../src/engine/budget.js';
import { compiled } from '../support/decks.js';
import { forAll, run } from '../support/harness.js';
import { A, B, planOf } from '../support/plans.js';
import { anyRule, derived, several } from '../support/random-rules.js';
import { hierarchies, STYLES } from '../support/random-scenes.js';
import { box } from '../support/scenes.js';

function folder() {
  const path = mkdtempSync(join(tmpdir(), 'floe-'));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

const shapesOf = ({ outputs }) => outputs.map(({ polygons, wires }) => JSON.stringify([polygons, wires]));
const total = ({ statistics }, how) => statistics.passes.reduce((sum, pass) => sum + pass[how], 0);
const count = ({ polygons, wires }) => polygons.firstRing.length + wires.starts.length - 2;

/** An array of a cell with one gap of 100, and whatever else is in the top cell. */
function memory(size, ...shapes) {
  const lattice = { columns: size, rows: size, columnX: 1000, columnY: 0, rowX: 0, rowY: 1000 };
  const cell = { shapes: [box(1, 0, 0, 300, 700), box(1, 400, 0, 700, 700), box(2, 0, 800, 1000, 900)] };
  return { cells: [{ shapes, places: [{ cell: 1, x: 0, y: 0, lattice }] }, cell] };
}

const RULES = 'E = MIN_SPACING(A, A, 0.2); F = MIN_AREA(B, 0.2 /BORDER=0)';
const SMALL = { panelX: 4, panelY: 4 };

describe('reuse', () => {
  test('the panels of an array fall into step with it, so few are worked out', async () => {
    const plan = compiled('PANEL_VERTICES = 100; E = MIN_WIDTH(A, 0.2); F = MIN_WIDTH(B, 0.1)');
    const result = await run(plan, memory(100), {});
    expect(result.outputs.map(count)).toEqual([0, 0]);
    expect(total(result, 'reused')).toBeGreaterThan(2 * total(result, 'computed'));
  });

  test('banks of an array are cut at the same places, whatever the gaps between them', async () => {
    const plan = compiled('PANEL_VERTICES = 100; E = MIN_WIDTH(A, 0.2); F = MIN_WIDTH(B, 0.1)');
    const [top, cell] = memory(40).cells;
    const banks = (...xs) => ({ cells: [{ shapes: [], places: xs.map((x) => ({ ...top.places[0], x })) }, cell] });
    const [two, five] = [banks(0, 41_300), banks(0, 41_300, 83_900, 126_100, 167_700)];
    const [few, many] = [await run(plan, two, {}), await run(plan, five, {})];
    expect(total(many, 'reused')).toBeGreaterThan(4 * total(many, 'computed'));
    expect(total(many, 'computed')).toBeLessThan(2 * total(few, 'computed'));
  });

  test('thin fill round a dense block gets panels by its weight, not one for each tile', async () => {
    const plan = compiled('PANEL_VERTICES = 100; E = MIN_WIDTH(A, 0.2)');
    const pitch = (count, step) => ({ columns: count, rows: count, columnX: step, columnY: 0, rowX: 0, rowY: step });
    const block = Array.from({ length: 20_000 }, (_, at) => [500 * (at % 141), 500 * Math.floor(at / 141)]);
    const shapes = block.map(([x, y]) => box(1, x + 1e6, y + 1e6, x + 1e6 + 300, y + 1e6 + 300));
    const places = [{ cell: 1, x: 0, y: 0, lattice: pitch(100, 20_000) }];
    const { statistics } = await run(
      plan,
      { cells: [{ shapes, places }, { shapes: [box(1, 0, 0, 15_000, 15_000)] }] },
      {},
    );
    expect(statistics.columns * statistics.rows).toBeLessThan(2000);
  });

  test('a parent cures an error in one copy of a cell, and causes one in another', async () => {
    const plan = compiled(`PANEL_VERTICES = 100; ${RULES}`);
    const [plain, changed] = [
      memory(60),
      memory(60, box(1, 30_300, 30_000, 30_400, 30_700), box(2, -900, 0, -800, 100)),
    ];
    const [before, after] = [await run(plan, plain, {}), await run(plan, changed, {})];
    expect(before.outputs.map(count)).toEqual([2 * 60 * 60, 0]);
    expect(after.outputs.map(count)).toEqual([2 * 60 * 60 - 2, 1]);
    expect(total(after, 'reused')).toBeGreaterThan(0);
  });
});

describe('the cache', () => {
  test.each(STYLES)('random %s hierarchies give the same result with and without it and reuse', (style) => {
    const cache = { directory: folder() };
    const layers = fc.constantFrom(A, B);
    const cases = fc.record({ scene: hierarchies(style), rules: several(anyRule(derived(1, layers), layers), 3) });
    return forAll(cases, 8, async ({ scene, rules }) => {
      const [plan, panels] = [planOf(rules), { panelX: 1.5, panelY: 1.5 }];
      const wanted = shapesOf(await run(plan, scene, { ...panels, reuse: false }));
      const [cold, warm] = [await run(plan, scene, { ...panels, cache }), await run(plan, scene, { ...panels, cache })];
      expect([shapesOf(cold), shapesOf(warm)]).toEqual([wanted, wanted]);
      expect(total(warm, 'computed')).toBe(0);
    });
  });

  test('only what an edit to the layout or the deck touches is worked out again', async () => {
    const options = { ...SMALL, reuse: false, cache: { directory: folder() } };
    const first = await run(compiled(RULES), memory(12), options);
    const edited = memory(12, box(2, 5850, 5300, 5950, 5400));
    const second = await run(compiled(RULES), edited, options);
    expect(total(second, 'computed')).toBe(1);
    expect(count(second.outputs[1])).toBe(count(first.outputs[1]) + 1);

    const looser = compiled(RULES.replace('0.2)', '0.1)'));
    const third = await run(looser, edited, options);
    expect(count(third.outputs[0])).toBe(0);
    expect(total(third, 'cached')).toBe(third.statistics.columns * third.statistics.rows);
  });

  test('damaged and half-written files are worked out again, and two runs may share it', async () => {
    const directory = folder();
    const check = () => run(compiled(RULES), memory(12), { ...SMALL, reuse: false, cache: { directory } });
    const [first, second] = await Promise.all([check(), check()]);
    expect(shapesOf(second)).toEqual(shapesOf(first));
    readdirSync(join(directory, 'panels')).forEach((name, i) => {
      const path = join(directory, 'panels', name);
      const bytes = readFileSync(path);
      bytes[bytes.length - 40] ^= 4;
      writeFileSync(path, i % 2 ? bytes : bytes.subarray(0, i * 7));
    });
    const third = await check();
    expect(shapesOf(third)).toEqual(shapesOf(first));
    expect(total(third, 'cached')).toBe(0);
  });

  test('it keeps within its size, and leaves other files alone', async () => {
    const directory = folder();
    const check = (megabytes) =>
      run(compiled(RULES), memory(12), { ...SMALL, reuse: false, cache: { directory, megabytes } });
    const panels = join(directory, 'panels');
    const size = () => readdirSync(panels).reduce((sum, name) => sum + statSync(join(panels, name)).size, 0);
    await check(1);
    const full = size();
    writeFileSync(join(panels, 'notes.txt'), '');
    await check(full / 2 ** 21);
    expect(size()).toBeGreaterThan(0);
    expect(size()).toBeLessThanOrEqual(full / 2);
    expect(readdirSync(panels)).toContain('notes.txt');
  });
});

describe('the memory limit', () => {
  afterEach(() => vi.restoreAllMocks());
  const shapes = Array.from({ length: 3000 }, (_, i) => {
    const [x, y] = [500 * (i % 60), 500 * Math.floor(i / 60)];
    return box(1 + (i % 7 === 0 ? 1 : 0), x, y, x + 300 + 50 * (i % 5), y + 300);
  });
  const plan = compiled('F = A TOUCHING B; E = MIN_SPACING(F, A, 0.21)');

  test('spilling the scene and the layers between passes changes no result, and leaves no file', async () => {
    const wanted = await run(plan, { cells: [{ shapes }] }, SMALL);
    vi.spyOn(Budget.prototype, 'hasRoomFor').mockReturnValue(false);
    const scratchDirectory = folder();
    const spilled = await run(plan, { cells: [{ shapes }] }, { ...SMALL, jobs: 2, scratchDirectory });
    expect(count(wanted.outputs[0])).toBeGreaterThan(50);
    expect(shapesOf(spilled)).toEqual(shapesOf(wanted));
    expect(spilled.statistics.spilledBytes).toBeGreaterThan(16 * 2500);
    expect(readdirSync(scratchDirectory)).toEqual([]);
  });

  test('a limit that cannot be kept is refused, with what is needed', () =>
    expect(run(plan, { cells: [{ shapes }] }, { memory: 10 })).rejects.toThrow(
      /--memory 10 is too little.*at least \d+ MB/,
    ));
});
