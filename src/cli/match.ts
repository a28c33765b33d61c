import { type Command, Option } from 'commander';
import type { MatchReport } from '../pattern/match.js';
import { counted, grouped, printable, table } from '../report/words.js';
import type { Box } from '../support/box.js';
import { VIOLATIONS } from './exit.js';
import { addShared, asOptions, LAYOUT, moreCells, oneMore, parsed, RESOURCES } from './options.js';
import { box } from './values.js';

const PATTERNS_SHOWN = 40;

interface Flags {
  layer: string[];
  pattern?: string[];
  cells?: string[];
  patternWindow?: Box;
  windowLayer?: string;
  ignore?: string;
  printRules?: boolean;
  scratchDir?: string;
}

const EXAMPLES = `
Examples:
  drc match chip.gds hotspot.gds out/hot --layer 68/20
  drc match chip.oas library.gds out --layer 68/20 --layer 67/44 --window-layer 235/0 --ignore 236/0

Exit codes: 0 no match, 1 matches, 2 could not search.`;

export function registerMatch(program: Command): void {
  const command = program
    .command('match')
    .description('find every exact occurrence of a pattern, in all eight orientations, and write OUT.json')
    .argument('<layout>', 'the layout to search')
    .argument('<pattern>', 'a layout file; each of its top cells is a pattern')
    .argument('<out>', 'the path of the output file, without an extension')
    .addOption(
      parsed(
        '--layer <layer>',
        'a layer to match, such as 68/20; 68/20=1/0 if the pattern has it on 1/0',
        oneMore,
      ).makeOptionMandatory(),
    )
    .addOption(parsed('--pattern <file>', 'a further file of patterns', oneMore))
    .addOption(parsed('--cells <cells>', 'take these cells as the patterns (* is wild)', moreCells))
    .addOption(
      parsed(
        '--pattern-window <x0,y0,x1,y1>',
        "the pattern's window, in micrometres; by default the box round it",
        box,
      ),
    )
    .addOption(
      new Option('--window-layer <layer>', "the pattern's layer that marks its window").conflicts('patternWindow'),
    )
    .option('--ignore <layer>', "the pattern's layer that marks what does not matter")
    .option('--print-rules', 'print the features that the search uses, as a deck')
    .addHelpText('after', EXAMPLES)
    .action(action);
  addShared(command, ...LAYOUT, 'allowEmpty', ...RESOURCES);
}

async function action(layout: string, first: string, out: string, flags: Flags): Promise<void> {
  const { layer, pattern = [], patternWindow, windowLayer, printRules, ...same } = await asOptions(flags);
  const [{ match }, { progressBar }] = await Promise.all([import('../pattern/match.js'), import('./progress.js')]);
  const bar = await progressBar();
  const options = {
    ...same,
    layout,
    patterns: [first, ...pattern],
    out,
    layers: layer,
    patternWindow: patternWindow ?? windowLayer,
  };
  const report = await match({ ...options, onProgress: bar?.update }).finally(bar?.stop);
  // The summary becomes comments, so that the whole output is still a deck.
  const summary = summaryOf(report).map((line) => (printRules ? `! ${line}`.trimEnd() : line));
  process.stdout.write(`${printRules ? `${report.rules}\n` : ''}${summary.map(printable).join('\n')}\n`);
  if (report.matches.length > 0) process.exitCode = VIOLATIONS;
}

function summaryOf({ top, patterns, matches }: MatchReport): string[] {
  const total = matches.length === 1 ? '1 match' : `${grouped(matches.length)} matches`;
  const last = `${top}: ${total} (${counted(patterns.length, 'pattern')} searched)`;
  const rows = patterns
    .filter(({ count }) => count > 0)
    .slice(0, PATTERNS_SHOWN)
    .map(({ name, count }) => [
      name,
      grouped(count),
      matches.find((each) => each.pattern === name)?.box.join(', ') ?? '',
    ]);
  return rows.length > 0 ? [...table([['Pattern', 'Count', 'First window'], ...rows], [1]), '', last] : [last];
}
