/**
 * Rewrites a plan for one layout. Most of a foundry deck is about layers that a given chip does not use, and a step
 * that is known to be empty costs no pass and widens no border.
 */
import type { Plan, PolygonTest, Ref, Step } from '../rules/plan.js';
import { isJoined, mapNets, mapOperands, operands, reach, usesNets, valueType } from '../rules/steps.js';

/** Rebuilds the plan step by step. `rewrite` gives each step's new ref, and may `add` steps to get it. */
function rewritten(plan: Plan, rewrite: (step: Step, add: (step: Step) => Ref, steps: Step[]) => Ref): Plan {
  const steps: Step[] = [];
  const refs: Ref[] = [];
  const to = (ref: Ref): Ref => refs[ref];
  for (const step of plan.steps) refs.push(rewrite(mapOperands(step, to), (each) => steps.push(each) - 1, steps));
  const outputs = plan.outputs.map((output) => ({ ...output, parts: output.parts.map(to) }));
  return { ...plan, steps, outputs, nets: mapNets(plan.nets, to) };
}

/** How far beyond the design each step's value can lie, in micrometres. Adds to what is known of the first. */
export function spreadsOf(steps: Step[], spreads: number[] = []): number[] {
  for (const step of steps.slice(spreads.length)) {
    const own = step.op === 'extent' ? step.margin : valueType(step) === 'region' ? reach(step, true) : 0;
    const margins = step.op === 'density' && step.margins ? Object.values(step.margins) : [];
    spreads.push(Math.max(0, ...operands(step).map((ref) => spreads[ref])) + Math.max(own, ...margins));
  }
  return spreads;
}

/** Puts tests into the forms that are cheapest to ask. This needs no layout. */
export function withPlainTests(plan: Plan): Plan {
  const spreads: number[] = [];
  return rewritten(plan, (step, add, steps) => {
    if (step.op === 'density' && step.scope !== undefined) {
      return add({ ...step, scope: add({ op: 'bounds', a: step.scope }) });
    }
    // What a join leaves of sides only tells a panel which of its own sides to take.
    if (step.op === 'sides' && isJoined(step))
      return add({ op: 'sideParts', a: step.a, b: add(step), places: ['flush'] });
    if (step.op !== 'select') return add(step);
    const tests = step.tests.map((test): PolygonTest => {
      const { not } = test;
      if (test.kind === 'labelled') {
        return { kind: 'overlapping', b: add({ op: 'input', layers: test.layers, texts: test.pattern }), not };
      }
      const b = test.kind === 'touching' && !test.count ? steps[test.b] : undefined;
      if (b?.op !== 'boolean' || b.fn !== 'minus') return test;
      const frame = steps[b.a];
      return frame.op === 'extent' && frame.margin > spreadsOf(steps, spreads)[step.a]
        ? { kind: 'exposed', b: b.b, not }
        : test;
    });
    return add({ ...step, tests });
  });
}

/** What a look at the whole layout has shown of the steps that read it. */
interface SourceFacts {
  isEmpty(source: Step): boolean;
  /** Whether the step is a source with no slanted side, and no coordinate off this grid. */
  isOnGrid(step: Step, grid: number): boolean;
}

/** Folds away what must be empty, and shares the work of steps that then become the same. */
export function folded(plan: Plan, facts: SourceFacts): Plan {
  const known = new Map<string, Ref>();
  return rewritten(plan, (written, add, steps) => {
    const original = (ref: Ref): Ref => copiedBy(steps[ref]) ?? ref;
    const step = keepsApart(written, original) ? written : mapOperands(written, original);
    const simpler = simplified(step, steps, facts);
    if (simpler === EMPTY) return add(EMPTY);
    const key = JSON.stringify(simpler);
    const same = typeof simpler === 'number' ? original(simpler) : known.get(key);
    if (same === undefined) {
      known.set(key, steps.length);
      return add(simpler as Step);
    }
    if (steps[same].op === 'empty' || valueType(steps[same]) === 'wires') return same;
    // Still a step of its own: a layer and its copy are two layers to a spacing rule, and to nets.
    return add(valueType(steps[same]) === 'region' ? { op: 'size', a: same, by: 0, angle: 90 } : allSidesOf(same));
  });
}

const EMPTY: Step = { op: 'empty' };

function allSidesOf(a: Ref): Step {
  return { op: 'sides', a, rest: false };
}

function copiedBy(step: Step): Ref | undefined {
  return step.op === 'size' && step.by === 0 ? step.a : undefined;
}

/** Whether it matters to a step which of several copies of a layer it names. */
function keepsApart(step: Step, original: (ref: Ref) => Ref): boolean {
  if (usesNets(step) || (step.op === 'select' && step.tests.some(({ kind }) => kind === 'antenna'))) return true;
  // Chosen sides are on the nets of the layer that they name.
  if (valueType(step) === 'sides') return true;
  return step.op === 'pairs' && step.a.layer !== step.b.layer && original(step.a.layer) === original(step.b.layer);
}

/** A simpler step with the same value, or an earlier step that has it. */
function simplified(step: Step, steps: Step[], facts: SourceFacts): Step | Ref {
  const isEmpty = (ref: Ref): boolean => steps[ref].op === 'empty';
  const isOnGrid = (ref: Ref, grid: number): boolean => facts.isOnGrid(steps[ref], grid);
  switch (step.op) {
    case 'input':
    case 'cellBoxes':
      return facts.isEmpty(step) ? EMPTY : step;
    case 'empty':
      return EMPTY;
    case 'extent':
    case 'density':
      return step;
    case 'match':
      return step.operands.every(isEmpty) ? EMPTY : step;
    case 'cornerPattern':
      return isEmpty(step.a) && isEmpty(step.b) ? EMPTY : step;
    case 'boolean':
      if (step.a === step.b) return step.fn === 'and' || step.fn === 'or' ? step.a : EMPTY;
      if (isEmpty(step.a)) return step.fn === 'and' || step.fn === 'minus' ? EMPTY : step.b;
      return !isEmpty(step.b) ? step : step.fn === 'and' ? EMPTY : step.a;
    case 'size':
      return isEmpty(step.a) || step.by === 0 ? step.a : step;
    case 'pairs':
      return isEmpty(step.a.layer) || isEmpty(step.b.layer) ? EMPTY : step;
    case 'sideParts':
      if (isEmpty(step.a) || (isEmpty(step.b) && !step.places.includes('outside'))) return EMPTY;
      return isEmpty(step.b) ? allSidesOf(step.a) : step;
    case 'vertices':
      return isEmpty(step.a) || isOnGrid(step.a, step.grid) ? EMPTY : step;
    case 'select': {
      const findsNothing = (test: PolygonTest): boolean =>
        ((test.kind === 'touching' || test.kind === 'overlapping') && !test.count && isEmpty(test.b)) ||
        (test.kind === 'marked' && isEmpty(test.check)) ||
        (test.kind === 'offGrid' && isOnGrid(step.a, test.grid));
      const tests = step.tests.filter((test) => !findsNothing(test));
      const allFail = step.tests.some((test) => findsNothing(test) && !test.not);
      if (isEmpty(step.a)) return EMPTY;
      if (!allFail && tests.length > 0) return { ...step, tests };
      return allFail === step.rest ? step.a : EMPTY;
    }
    default:
      return isEmpty(step.a) ? EMPTY : step;
  }
}

/** Whether each step's value may have slanted sides. */
export function slantedSteps(steps: Step[], isSlantedSource: (step: Step) => boolean): boolean[] {
  const slanted: boolean[] = [];
  for (const step of steps) {
    const made = (step.op === 'size' && step.angle > 90) || (step.op === 'brush' && step.shape !== 'box');
    const from = step.op === 'select' ? [step.a] : operands(step);
    slanted.push(made || isSlantedSource(step) || from.some((ref) => slanted[ref]));
  }
  return slanted;
}
