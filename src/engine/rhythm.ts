/**
 * Seams that keep step with an array, so that its panels repeat. Each run of equal steps is entered at its first anchor,
 * which puts the seams at the same places in every bank of a memory.
 *
 *     anchors   ' '' '' '' '' '      ' '' '' '' '' '
 *     seams     |     |     |        |     |     |
 */

/** Only the panels round an array's rim differ from the rest, so a small array is best cut into small panels. */
const STEPS_WANTED = 16;
const MOST_SHRUNK = 4;
const MOST_TRIED = 64;

export class Rhythm {
  private readonly anchors: Set<number>;
  private readonly step: number;
  /** The anchors that have another a step further on, and those of them that have none a step back. */
  private readonly inRuns: number[];
  private readonly starts: number[];

  /** `anchors` are sorted, and `usual` is the size that a panel would otherwise have. */
  constructor(
    anchors: number[],
    usual: number,
    private readonly narrowest: number,
  ) {
    this.anchors = new Set(anchors);
    const span = anchors[anchors.length - 1] - anchors[0];
    const least = Math.max(0.7 * Math.min(usual, Math.max(usual / MOST_SHRUNK, span / STEPS_WANTED)), narrowest);
    const recurrences = (step: number): number => anchors.filter((at) => this.anchors.has(at + step)).length;
    const sample = anchors[anchors.length >> 2];
    const [best] = anchors
      .map((at) => at - sample)
      .filter((step) => step >= least && step <= 2 * usual)
      .slice(0, MOST_TRIED)
      .map((step) => ({ step, count: recurrences(step) }))
      .sort((a, b) => b.count - a.count);
    this.step = best?.step ?? Number.NaN;
    this.inRuns = anchors.filter((at) => this.anchors.has(at + this.step));
    this.starts = this.inRuns.filter((at) => !this.anchors.has(at - this.step));
  }

  /** The seam after `last`, if that is in a run or near one. `size` is how far its weight would take the panel. */
  after(last: number, size: number): number | undefined {
    if (this.step > 1.5 * size) return undefined;
    if (this.anchors.has(last) && this.anchors.has(last + this.step)) {
      // Over thin ground, as where fill surrounds a block, a panel takes several steps.
      let step = this.step;
      while (2 * MOST_SHRUNK * step <= size && this.anchors.has(last + 2 * step)) step *= 2;
      return last + step;
    }
    const nearest = last + Math.max(this.narrowest, size / MOST_SHRUNK ** 2);
    // A long way over thin ground may end at a dense block, which must not be swallowed.
    const farthest = last + size + Math.min(0.3 * size, this.step);
    const isInReach = (at: number): boolean => at >= nearest && at <= farthest;
    return this.starts.find(isInReach) ?? this.inRuns.findLast(isInReach);
  }
}
