import { expect, test } from 'vitest';
import { fill } from '../../src/geometry/boolean.js';
import { isEmpty, Soup } from '../../src/geometry/region.js';
import { size } from '../../src/geometry/size.js';

// The quick test for an empty shrink is tightest on a long strip at 45° whose sides come in short parts.
test.each([40, 400, 4000])('a slanted strip survives a shrink of %i exactly when it is wider than twice that', (by) => {
  const strip = (width) => {
    const across = 4 * Math.round((width * Math.SQRT2) / 4);
    const steps = Array.from({ length: 201 }, (_, step) => (step * by) / 10);
    const [right, left] = [steps.flatMap((at) => [at + across, at]), steps.toReversed().flatMap((at) => [at, at])];
    return {
      ...fill(new Soup().addRing([...right, ...left])),
      slants: new Soup().addRing([...right, ...left]).slants.view(),
    };
  };
  expect(isEmpty(size(strip(2 * by + 12), -by, 45))).toBe(false);
  expect(isEmpty(size(strip(2 * by - 12), -by, 45))).toBe(true);
});
