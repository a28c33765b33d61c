import type { Command } from 'commander';
import { counted } from '../report/words.js';
import { InputError } from '../support/errors.js';
import { isFile } from '../support/files.js';
import { addShared } from './options.js';
import { print, warn, wrote } from './print.js';

/** The compiler's options for memory, scratch files and the console window under DOS. */
const DOS_ONLY = /^(HOG|USE|PAUSE|SCR[A-Z]*)$/;

/** The BB_FILE among ICED's own options, if there is one. */
function readIcedOptions(words: string[]): string | undefined {
  let bbFile: string | undefined;
  for (const word of words
    .join('\n')
    .replace(/\n?([=#])\n?/g, '$1')
    .split('\n')
    .filter(Boolean)) {
    const [, given = '', value] = /^(\w+)[=#](.+)$/.exec(word) ?? [];
    const name = given.replaceAll('_', '').toUpperCase();
    if (name.length >= 2 && 'BBFILE'.startsWith(name)) bbFile = value;
    else if (DOS_ONLY.test(name)) warn([`${given} has no effect in Floe`], 'note');
    else throw new InputError(`drc compile takes one deck, and does not know the option ${word}`);
  }
  return bbFile;
}

export function registerCompile(program: Command): void {
  addShared(program.command('compile'), 'define')
    .description('check a deck, and write its compiled form (.bb) and its listing (.rlo)')
    .argument('<rules>', 'a .rul file, with or without the extension, or a built-in deck')
    .argument('[iced...]', "options in ICED's spelling, such as BB_FILE=out")
    .option('--bb-file <path>', 'another name or folder for the .bb file')
    .addHelpText('after', '\nExamples:\n  drc compile rules.rul\n  drc compile rules -D METALS=4 --bb-file build')
    .action(async (rules: string, iced: string[], options: { bbFile?: string; define?: string[] }) => {
      const { compileFiles } = await import('../rules/compile-files.js');
      const { compileFailure, parseDefines } = await import('../rules/load.js');
      const { formatDiagnostic } = await import('../rules/diagnostics.js');
      const bbFile = readIcedOptions(iced) ?? options.bbFile;
      const { deck, diagnostics, files } = compileFiles(rules, { bbFile, defines: parseDefines(options.define) });
      if (!deck) throw compileFailure(diagnostics);
      for (const warning of diagnostics) console.error(formatDiagnostic(warning));
      const checks = deck.outputs.filter(({ error }) => error).length;
      const layers = deck.outputs.length - checks;
      const counts = [
        counted(checks, 'check'),
        ...(layers > 0 ? [counted(layers, 'generated layer')] : []),
        counted(diagnostics.length, 'warning'),
      ];
      print([`${deck.name}: ${counts.join(', ')}`, wrote(files)]);
      const { builtInDecks } = await import('../rules/sources.js');
      if (bbFile === undefined && builtInDecks().includes(rules) && !isFile(`${rules}.rul`)) {
        warn([`in this folder, ${rules} now means ${rules}.bb. Remove that to use the built-in deck.`], 'note');
      }
    });
}
