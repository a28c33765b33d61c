import type { Command } from 'commander';
import type { ExplainedError, ExplainOptions, Explanation } from '../report/viewer/explain.js';
import { counted, table } from '../report/words.js';
import { InputError } from '../support/errors.js';
import { addShared, parsed } from './options.js';
import { print, printJson } from './print.js';
import { list, notNegative, number } from './values.js';
import { resultsCommand } from './view.js';

const EXAMPLES = `
Examples:
  drc explain out/chip --at 120.5,33.2
  drc explain out/chip --at=-4,12 --within 2 --json`;

const MOST_SHOWN = 20;

function point(text: string, name: string): ExplainOptions['at'] {
  const [x, y, ...more] = list(text, name).map((item) => number(item, name));
  if (y === undefined || more.length > 0)
    throw new InputError(`${name} needs two numbers, as in 12.5,3, not "${text}"`);
  return { x, y };
}

export function registerExplain(program: Command): void {
  addShared(resultsCommand(program, 'explain'), 'json')
    .description('tell which rules are broken at a point, and which cells draw there')
    .addOption(parsed('--at <x,y>', 'the point, in micrometres', point).makeOptionMandatory())
    .addOption(parsed('--within <um>', 'how far off a marker may lie, in micrometres (default 0.5)', notNegative))
    .addHelpText('after', EXAMPLES)
    .action(async (out: string, options: Omit<ExplainOptions, 'out'> & { json?: boolean }) => {
      const { explain } = await import('../report/viewer/explain.js');
      const found = await explain({ ...options, out });
      if (options.json) printJson(found);
      else print(lines(found));
    });
}

function lines({ at, within, errors, shapes, caveats }: Explanation): string[] {
  const more = errors.length > MOST_SHOWN ? ` (the nearest ${MOST_SHOWN} follow; --json lists all)` : '';
  const rows = shapes.map(({ layer, number, cell, path }) => [layer, number, cell, path]);
  return [
    ...caveats,
    `${counted(errors.length, 'marker')} within ${within} µm of ${at.x}, ${at.y}${more}`,
    ...errors.slice(0, MOST_SHOWN).flatMap(errorLines),
    '',
    ...(rows.length > 0
      ? table([['Layer', '', 'Drawn in', ''], ...rows])
      : ['No checked layer is drawn on the point.']),
  ];
}

function errorLines({
  marker,
  description = '',
  text,
  measured,
  limit,
  cell,
  path,
  waived,
  waiver,
}: ExplainedError): string[] {
  const facts = [
    ...(measured === undefined ? [] : [['Measured', `${measured}${limit === undefined ? '' : `, limit ${limit}`}`]]),
    ['Cell', path ? `${cell} (${path})` : cell],
    ['Rule', text],
    waived === undefined ? ['Waiver', waiver] : ['Waived', waived],
  ];
  return ['', `${marker}  ${description}`.trimEnd(), ...table(facts).map((line) => `  ${line}`)];
}
