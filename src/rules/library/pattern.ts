/** The rule that finds the patterns of a layout file. */
import { readFileSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import type { Expr } from '../../../grammar/tree.js';
import { readLayout } from '../../layout/read.js';
import type { Box } from '../../support/box.js';
import { InputError } from '../../support/errors.js';
import { layerSpecOf } from '../bind.js';
import type { Arguments, RuleDefinition } from '../compiler/arguments.js';
import type { Builder } from '../compiler/builder.js';
import { itemsOf } from '../compiler/constants.js';
import { checkValue } from '../compiler/value.js';
import type { LayerSpec, Ref } from '../plan.js';
import { findRulesFile, hashText } from '../sources.js';
import { type PatternChoice, patternsIn } from './pattern-file.js';

function textOf(args: Arguments, expr: Expr): string {
  return expr.kind === 'string' ? expr.text : args.fail('expected a text in double quotes', expr.at);
}

function specOf(args: Arguments, expr: Expr): LayerSpec {
  return layerSpecOf(textOf(args, expr)) ?? args.fail('expected a layer such as "68/20"', expr.at);
}

function windowOf(args: Arguments, expr: Expr): LayerSpec | Box {
  if (expr.kind === 'string') return specOf(args, expr);
  const items = itemsOf(expr);
  if (items.length !== 4) args.fail('/WINDOW takes a layer such as "235/0", or (x0, y0, x1, y1)', expr.at);
  const [x0, y0, x1, y1] = items.map((item) => args.evaluator.constants.number(item));
  return { x0, y0, x1, y1 };
}

/** An input layer has the same numbers in the file as in the layout. */
function inputSpecs(args: Arguments, steps: Builder, ref: Ref): LayerSpec[] {
  const step = steps.steps[ref];
  if (step.op === 'copy') return inputSpecs(args, steps, step.a);
  if (step.op === 'input' && step.layers.every((spec) => !('layer' in spec) || spec.layer >= 0)) return step.layers;
  return args.fail(
    'a layer that is not an input with a fixed number needs /FROM="68/20", to say where the file has it',
  );
}

export const PATTERN_RULES: Record<string, RuleDefinition> = {
  PATTERN: {
    usage: 'PATTERN("file", layer /FROM="68/20", ... /CELL="name" /WINDOW="235/0" /IGNORE="236/0")',
    lower(args, steps) {
      const { problems, files } = args.evaluator;
      const { at } = args.call;
      const name = textOf(args, args.next());
      const operands: Ref[] = [];
      const layers: LayerSpec[][] = [];
      do {
        const ref = args.region();
        operands.push(ref);
        layers.push(args.option('FROM', (expr) => [specOf(args, expr)], args.attached) ?? inputSpecs(args, steps, ref));
      } while (args.remaining > 0);
      const choice: PatternChoice = {
        layers,
        cells: args.option('CELL', (expr) => [textOf(args, expr)]),
        window: args.option('WINDOW', (expr) => windowOf(args, expr)),
        ignore: args.option('IGNORE', (expr) => specOf(args, expr)),
      };

      const folder = dirname(at.file);
      const path =
        (isAbsolute(name) ? undefined : findRulesFile(join(folder, name), [])) ??
        findRulesFile(name) ??
        problems.fail('pattern', at, `cannot find ${name} in ${folder}, the current folder or DRC_PATH`);
      try {
        const layout = readLayout(path);
        for (const file of [path, ...(layout.includes ?? [])]) files.set(file, hashText(readFileSync(file)));
        const patterns = patternsIn(layout, path, choice).map(({ pattern }) => pattern);
        return checkValue(undefined, steps.add({ op: 'match', operands, patterns }));
      } catch (error) {
        if (error instanceof InputError) problems.fail('pattern', at, error.message);
        throw error;
      }
    },
  },
};
