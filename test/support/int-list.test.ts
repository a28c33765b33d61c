import { expect, test } from 'vitest';
import { ints } from '../../src/support/int-list.js';

test('sending one small array to another thread leaves those that share its buffer whole', () => {
  const [sent, kept] = [ints(4), ints(4).fill(7)];
  try {
    structuredClone(sent, { transfer: [sent.buffer] });
  } catch {
    // Node 20 copies such a buffer, and later versions refuse.
  }
  expect([...kept, ...ints(2)]).toEqual([7, 7, 7, 7, 0, 0]);
});
