/** A question is one kind of test on whole polygons. */

import type { Pieces } from '../../geometry/pieces.js';
import type { Region } from '../../geometry/region.js';
import type { PolygonTest, Ref } from '../../rules/plan.js';
import { doubles } from '../../support/int-list.js';
import type { JoinContext } from '../jobs/job.js';
import type { Panel } from '../panel.js';
import { originOf } from '../panels.js';
import type { Joined } from '../seams.js';

export const NO = 0;
export const UNSURE = 1;
export const YES = 2;

export type TestOf<Kind extends PolygonTest['kind']> = PolygonTest & { kind: Kind };

export interface Question<Test> {
  /** Runs in a panel, and ignores the test's `not`. */
  ask(test: Test, subject: Subject): Answer;
  /** Runs once, and gives the answer for each polygon that is still unsure. */
  decide(test: Test, wholes: Wholes): Decision | Promise<Decision>;
}

type Decision = (polygon: number) => boolean;

interface Subject {
  panel: Panel;
  layer: Ref;
  pieces: Pieces;
  /** 1 for each piece that goes on in another panel. */
  open: Uint8Array;
}

interface Answer {
  /** By piece: the verdict on its whole polygon. */
  verdicts: Uint8Array;
  /** What `decide` needs to know of the pieces that are handed over. `ids` has each piece's place in `listed`, or -1. */
  facts(listed: Int32Array, ids: Int32Array): Int32Array | Float64Array;
}

/** The polygons that the listed pieces make up. */
export interface Wholes extends Joined {
  ref: Ref;
  layer: Ref;
  context: JoinContext;
  /** By panel. */
  facts: Int32Array[];
  unsure(polygon: number): boolean;
  /** Puts each unsure polygon together, however large: a last resort. */
  shapes(): Map<number, Region>;
}

/** How a polygon's figure comes from those of its pieces. The last four are coordinates. */
type Combine = 'sum' | 'x0' | 'y0' | 'x1' | 'y1';

/** Tells of one piece's or polygon's figures, which start at `at`. */
type Predicate = (figures: Float64Array, at: number) => boolean;

interface Figures<Test> {
  combine: Combine[];
  /** The figures of each piece in turn. */
  measure(test: Test, subject: Subject): Float64Array;
  /** `final` tells whether the rest of a piece's polygon cannot change the verdict. */
  judge(test: Test, perMicron: number): { passes: Predicate; final?: Predicate };
}

/** A question that a few figures answer, without the polygon ever being put together. */
export function byFigures<Test>({ combine, measure, judge }: Figures<Test>): Question<Test> {
  const width = combine.length;
  return {
    ask(test, subject) {
      const figures = measure(test, subject);
      const { passes, final } = judge(test, subject.panel.setting.perMicron);
      const { open } = subject;
      const verdicts = new Uint8Array(open.length);
      for (let piece = 0, at = 0; piece < open.length; piece++, at += width) {
        verdicts[piece] = open[piece] && !final?.(figures, at) ? UNSURE : passes(figures, at) ? YES : NO;
      }
      const facts = (listed: Int32Array): Float64Array => {
        const out = new Float64Array(listed.length * width);
        for (let i = 0; i < out.length; i++) out[i] = figures[listed[(i / width) | 0] * width + (i % width)];
        return out;
      };
      return { verdicts, facts };
    },

    decide(test, { count, of, facts, context }) {
      const totals = new Float64Array(count * width);
      combine.forEach((how, figure) => {
        const sign = how === 'sum' ? 0 : how.endsWith('0') ? -1 : 1;
        for (let at = figure; at < totals.length && sign !== 0; at += width) totals[at] = -sign * Infinity;
        facts.forEach((values, panel) => {
          const origin = originOf(context.setting.panels, panel)[how.startsWith('x') ? 0 : 1];
          const figures = doubles(values);
          for (let i = figure, id = 0; i < figures.length; i += width, id++) {
            const at = of(panel, id) * width + figure;
            if (sign === 0) totals[at] += figures[i];
            else totals[at] = sign * Math.max(sign * totals[at], sign * (figures[i] + origin));
          }
        });
      });
      const { passes } = judge(test, context.setting.perMicron);
      return (polygon) => passes(totals, polygon * width);
    },
  };
}

/** A question that passes a polygon once any piece of it is hit. */
export function byHits<Test>(
  find: (test: Test, subject: Subject, hit: (piece: number) => void) => void,
): Question<Test> {
  const isHit: Predicate = (hits, at) => hits[at] > 0;
  return byFigures({
    combine: ['sum'],
    measure(test, subject) {
      const hits = new Float64Array(subject.pieces.count);
      find(test, subject, (piece) => {
        if (piece >= 0) hits[piece] = 1;
      });
      return hits;
    },
    judge: () => ({ passes: isHit, final: isHit }),
  });
}
