import { type Command, Option } from 'commander';
import type { RunOptions } from '../report/options.js';
import { compileLightly, largeChecks } from '../support/compiler.js';
import { InputError } from '../support/errors.js';
import { isFile } from '../support/files.js';
import { addClusterOptions, type ClusterFlags, withCluster } from './cluster-options.js';
import { VIOLATIONS } from './exit.js';
import type { Shared } from './options.js';
import { addShared, asOptions, DECK, type DeckFlags, LAYOUT, NAMES, parsed, RESOURCES } from './options.js';
import { warn } from './print.js';
import { PROJECT_FILE, type Project, readProject } from './project.js';
import { retireRun } from './retire.js';
import { box, count, notNegative, positive } from './values.js';

/** The flags whose names or shapes differ from the library's options. */
interface Flags extends Partial<Omit<RunOptions, 'cache' | 'cluster'>>, ClusterFlags, DeckFlags {
  project?: string;
  slow?: boolean;
  scratchDir?: string;
  cache?: string;
  cacheSize?: number;
}

const EXAMPLES = `
After the three names, options may also be written as ICED spells them. Flags win over those.

Examples:
  drc run sky130 chip.gds out/chip
  drc run rules.rul chip.oas out --top core --window 0,0,200,150
  drc run wells.rul chip.gds out --hierarchical _WELL --masks wells.gds
  drc run sky130 chip.gds out/chip --signoff --do all,-recommended --waivers chip.waivers
  drc run sky130 cells.gds out/cells --each-cell
  drc run --project floe.json --no-signoff --baseline main.json --reports junit,markdown
  drc run MYRULES XCHIP XOUT SLOW "DO=(A,-8)" LEFT=410 @opts.txt

Exit codes: 0 no violations, 1 violations, 2 could not check.`;

export function registerRun(program: Command): void {
  const command = program
    .command('run')
    .description('check a layout against a deck, and write OUT.dlo, OUT.cmd, OUT.lyrdb and OUT.json')
    .usage('<rules> <layout> <out> [iced...] [options]\n       drc run [--project FILE] [options]')
    .argument('[rules]', NAMES.rules)
    .argument('[layout]', NAMES.layout)
    .argument('[out]', NAMES.out)
    .argument('[iced...]', "options in ICED's spelling, and @files of them")
    .addHelpText('after', EXAMPLES);
  addFlags(command);
  addClusterOptions(command);
  command.on('option:slow', () => command.setOptionValue('quickPass', false));
  command.action(runAction);
}

function addFlags(command: Command): void {
  const group = (title: string, ...shared: Shared[]): Command => addShared(command.optionsGroup(title), ...shared);
  group('What to check (lengths are in micrometres):', ...LAYOUT, 'allowEmpty', 'do', ...DECK, 'eachCell', 'cells')
    .option('--project <file>', `the names and options of the run; with no names given, ${PROJECT_FILE}`)
    .addOption(parsed('--window <x0,y0,x1,y1>', 'report only what lies in this box', box))
    .addOption(
      new Option('--scope <scope>', "cell: only the cell's own shapes, and how they and its children meet").choices([
        'flat',
        'cell',
      ]),
    )
    .option('--second-cell <layout>', "the layout for the deck's layers from 1000 up")
    .option('--second-top <cell>', 'its top cell')
    .option('--slow', 'run every rule (the default)')
    .option('--quick-pass', 'leave out the rules that need nets or whole polygons')
    .option('--allow-quick', 'accept that --quick-pass leaves rules out')
    .addOption(parsed('--border <um>', 'override the panel border; too small a one misses errors', notNegative));

  group('The gate:', 'waivers', 'baseline')
    .option('--signoff', 'refuse every shortcut, fail on bad polygons, and record the hashes of the inputs')
    .option('--no-signoff', "undo a project file's signoff")
    .option('--allow-partial', 'let a run pass that the deck makes partial');

  group('Outputs:', 'html', 'reports')
    .option('--by-cell', 'give OUT.lyrdb each fault once, in its cell')
    .addOption(parsed('--attribute-limit <n>', 'give at most n markers to cells (default 200000)', count))
    .option('--masks <file>', 'write the generated layers as .gds or .oas')
    .option('--markers <file>', 'write the error layers as .gds or .oas')
    .option('--hierarchical <suffix>', "nest polygons in cells named as the layout's, with this suffix")
    .addOption(parsed('--flatten-small <n>', 'nest nothing in cells of at most n parts', count))
    .addOption(parsed('--flatten-rare <n>', 'nest nothing in cells used at most n times', count))
    .addOption(parsed('--wire-width <um>', 'the width of error wires', notNegative))
    .option('--start-cmd <command>', 'the first line of OUT.cmd')
    .option('--end-cmd <command>', 'the last line of OUT.cmd')
    .option('--list-rules', "put the deck's listing in the log")
    .option('--show-border', "put each layer's border in the log")
    .option('--show-scales', 'put the units and grid in the log')
    .option('--log-json', 'write the log as one JSON record a line');

  group('Resources (these never change the result):', ...RESOURCES)
    .option('--cache <folder>', 'keep results here, and check again only what has changed')
    .addOption(parsed('--cache-size <mb>', 'the largest size of the cache', positive))
    .option('--no-reuse', 'check identical panels separately');
}

type Name = string | undefined;

export async function runAction(
  rules: Name,
  layout: Name,
  out: Name,
  iced: string[],
  flags: Flags,
  command: Command,
): Promise<void> {
  const options = await optionsOf([rules, layout, out], iced, flags).catch(async (error) => {
    await retireRun(command);
    throw error;
  });
  const [{ run }, { summaryOf }, { outcomeOf }, { progressBar }, colours] = await Promise.all([
    import('../report/run.js'),
    import('../report/summary.js'),
    import('../report/verdict.js'),
    import('./progress.js'),
    import('picocolors'),
  ]);
  largeChecks.subscribe(compileLightly);
  const bar = await progressBar();
  const commandLine = ['drc', ...process.argv.slice(2)].join(' ');
  const report = await run({ ...options, commandLine, onProgress: bar?.update }).finally(bar?.stop);

  warn(report.warnings);
  process.stdout.write(summaryOf(report, colours.default.createColors(process.stdout.hasColors?.() ?? false)));
  const outcome = outcomeOf(report);
  if (outcome === 'incomplete') throw new InputError('not everything was checked. --allow-partial accepts that.');
  if (outcome === 'failed') process.exitCode = VIOLATIONS;
}

/** Names on the command line take the place of the project's. */
async function projectOf([rules, layout, out]: Name[], file: Name): Promise<Project> {
  if (rules !== undefined && layout !== undefined && out !== undefined) {
    return { ...(file !== undefined && (await readProject(file))), rules, layout, out };
  }
  if (rules === undefined && (file !== undefined || isFile(PROJECT_FILE))) return readProject(file ?? PROJECT_FILE);
  throw new InputError(
    `give the rules, the layout and the output name, or none of them and a ${PROJECT_FILE}. See drc run --help.`,
  );
}

async function optionsOf(names: Name[], iced: string[], flags: Flags): Promise<RunOptions> {
  const { slow, cache, cacheSize, defines, project: file, ...same } = await asOptions(await withCluster(flags));
  const project = await projectOf(names, file);
  const { parseIced } = await import('./iced-options.js');
  const protect = [file ?? PROJECT_FILE];
  const { options, notes } = parseIced(iced, protect);
  warn(notes, 'note');
  if (cacheSize !== undefined && cache === undefined) throw new InputError('--cache-size needs --cache');
  return {
    ...project,
    ...options,
    ...same,
    protect,
    ...(defines && { defines: { ...project.defines, ...defines } }),
    ...(cache !== undefined && { cache: { directory: cache, megabytes: cacheSize } }),
  };
}
