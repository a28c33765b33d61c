import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import type { WatchOptions } from '../report/live/watch.js';
import { addShared, asOptions, type DeckFlags, parsed, RESOURCES } from './options.js';
import { warn } from './print.js';
import { liveCommand } from './serve.js';
import { count } from './values.js';

interface Flags extends Partial<Omit<WatchOptions, 'cache'>>, DeckFlags {
  cache?: string;
  view?: boolean;
  port?: number;
}

const EXAMPLES = `
Examples:
  drc watch sky130 chip.gds
  drc watch rules.rul chip.gds --view --out out/chip

Ctrl-C ends it.`;

export function registerWatch(program: Command): void {
  addShared(liveCommand(program, 'watch'), ...RESOURCES)
    .description('check again whenever the layout or the deck is saved, and print the errors gained and cleared')
    .option('--out <path>', 'keep the output files of the latest check, as drc run writes them')
    .option('--view', 'serve the viewer on 127.0.0.1, and keep it up to date')
    .addOption(parsed('--port <n>', 'the port for --view; by default any that is free', count).implies({ view: true }))
    .option('--cache <folder>', 'keep results here, so that the next start is quick too')
    .addHelpText('after', EXAMPLES)
    .action(watchAction);
}

async function watchAction(rules: string, layout: string, flags: Flags): Promise<void> {
  const { cache, view, port = 0, ...same } = await asOptions(flags);
  const [{ watch }, { changesOf }] = await Promise.all([
    import('../report/live/watch.js'),
    import('../report/live/changes.js'),
  ]);
  const options = { ...same, rules, layout, html: view };
  const server = view ? new (await import('../report/live/page-server.js')).PageServer() : undefined;
  if (server) process.stdout.write(`The viewer is at ${await server.listen(port)}\n`);

  let warned: string[] = [];
  await watch({ ...options, ...(cache !== undefined && { cache: { directory: cache } }) }, (watched) => {
    if ('failure' in watched) {
      process.stderr.write(`not checked: ${watched.failure}\n`);
      server?.fail(watched.failure);
      return;
    }
    const { report, isFirst } = watched;
    warn(report.warnings.filter((warning) => !warned.includes(warning)));
    warned = report.warnings;
    const page = report.files.find((file) => file.endsWith('.html'));
    if (page) server?.show(readFileSync(page));
    process.stdout.write(changesOf(report, watched, isFirst));
  }).finally(() => server?.close());
}
