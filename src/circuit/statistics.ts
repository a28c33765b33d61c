/** How closely two series of figures go together. */

interface Line {
  /** Pearson's coefficient. */
  r: number;
  /** The least-squares line of y on x. */
  slope: number;
  intercept: number;
}

/** Undefined if either series is constant. */
export function fitLine(x: number[], y: number[]): Line | undefined {
  if ([x, y].some((values) => values.every((value) => value === values[0]))) return undefined;
  const [meanX, meanY] = [x, y].map((values) => values.reduce((sum, value) => sum + value, 0) / values.length);
  const [dx, dy] = [x.map((value) => value - meanX), y.map((value) => value - meanY)];
  const dot = (a: number[], b: number[]): number => a.reduce((sum, value, i) => sum + value * b[i], 0);
  const slope = dot(dx, dy) / dot(dx, dx);
  const r = Math.max(-1, Math.min(1, slope * Math.sqrt(dot(dx, dx) / dot(dy, dy))));
  return { r, slope, intercept: meanY - slope * meanX };
}

/** Equal values share the mean of their ranks. */
export function ranks(values: number[]): number[] {
  const [firsts, lasts] = [new Map<number, number>(), new Map<number, number>()];
  for (const [rank, value] of values.toSorted((a, b) => a - b).entries()) {
    if (!firsts.has(value)) firsts.set(value, rank);
    lasts.set(value, rank);
  }
  return values.map((value) => ((firsts.get(value) ?? 0) + (lasts.get(value) ?? 0)) / 2);
}

/**
 * The chance that `count` unrelated normal pairs give a coefficient at least as far from 0. For whole degrees of
 * freedom, Student's distribution is a finite series in the angle whose sine is r (Abramowitz and Stegun, 26.7.3-4).
 */
export function chanceOf(r: number, count: number): number {
  const freedom = count - 2;
  const [sine, cosineSquared] = [Math.abs(r), 1 - r * r];
  const odd = freedom % 2;
  let sum = 0;
  for (let power = odd, term = odd ? Math.sqrt(cosineSquared) : 1; power <= freedom - 2; power += 2) {
    sum += term;
    term *= (cosineSquared * (power + 1)) / (power + 2);
  }
  return Math.max(0, 1 - (odd ? (2 / Math.PI) * (Math.asin(sine) + sine * sum) : sine * sum));
}
