import { expect, test } from 'vitest';
import { choosePanels } from '../../src/engine/panels.js';

test.each([1000, 2000, 3500])('a dense block at %i in an array of fill is shared among the panels', (start) => {
  const profile = new Float64Array(4096).fill(10).fill(5000, start, start + 100);
  const anchors = Array.from({ length: 512 }, (_, at) => 8000 * at);
  const axis = { from: 0, to: 4_096_000, profile, anchors };
  const { xs } = choosePanels(axis, axis, 5400);
  const weights = xs
    .slice(1)
    .map((to, at) => profile.slice(Math.max(0, xs[at] / 1000), to / 1000).reduce((a, b) => a + b, 0));
  expect(Math.max(...weights)).toBeLessThan(2 * 54_000);
  expect(xs.length).toBeLessThan(60);
});
