/** The hot search: parallel sides, square with the axes, that come close to each other. */
import { begin, kernels, put, take } from '../kernels.js';
import { NONE } from '../region.js';

/** Both lists hold c, low, high and weight per side, sorted by c. */
interface ParallelSearch {
  /** The sides with the smaller c, and the weight that they must have. 0 takes any. */
  first: Int32Array;
  firstWeight: number;
  second: Int32Array;
  secondWeight: number;
  /** The largest difference in c. */
  across: number;
  /** The largest gap along the sides. -1 asks for a shared length. */
  along: number;
  /** Sides with a gap along them must be closer than the root of this, corner to corner. */
  squaredLimit: number;
  /** Whether sides on one line are paired. */
  inLine: boolean;
  /** The range that `low` and `high` mostly lie in. */
  low: number;
  high: number;
}

/** Notch and spacing rules on one layer mostly make the same search. */
const searches = new WeakMap<Int32Array, Map<string, Int32Array>>();

/** The array places of each close pair, first then second. */
export function closeParallels(search: ParallelSearch): Int32Array {
  const { first, second, ...rest } = search;
  if (first !== second) return find(search);
  const known = searches.get(first) ?? new Map<string, Int32Array>();
  const key = Object.values(rest).join();
  const found = known.get(key) ?? find(search);
  if (first.length > 0) searches.set(first, known.set(key, found));
  return found;
}

function find(search: ParallelSearch): Int32Array {
  const { first, second } = search;
  if (first.length === 0 || second.length === 0) return NONE;
  const address = begin(first);
  const length = kernels.closeParallels(
    address,
    first.length,
    search.firstWeight,
    second === first ? address : put(second),
    second.length,
    search.secondWeight,
    search.across,
    search.along,
    search.squaredLimit,
    search.inLine ? 1 : 0,
    search.low,
    search.high,
  );
  return length === 0 ? NONE : take(kernels.result(0), length);
}
