/** What each option on ICED's command line means here. */
import { closest, distance } from 'fastest-levenshtein';
import type { RunOptions } from '../report/options.js';
import { InputError } from '../support/errors.js';
import { findFile } from '../support/text.js';
import { type IcedOption, icedOptions } from './iced-words.js';
import { count, list, notNegative, number, type Parse, positive } from './values.js';

/** Some of ICED's options only make sense together, so they are gathered first. */
interface Gathered extends Partial<RunOptions> {
  left?: number;
  right?: number;
  upper?: number;
  lower?: number;
  panelArea?: number;
  panelRatio?: number;
}

interface Keyword {
  takesValue: boolean;
  /** The options that it sets, or why it has no effect. */
  meaning: (value: string, name: string) => Gathered | string;
}

/** Budgets from the days of DOS lie below what Node needs to start. */
const LEAST_MEGABYTES = 256;

const text: Parse<string> = (value) => value;
const flag = (meaning: Gathered | string): Keyword => ({ takesValue: false, meaning: () => meaning });
const unused = (why: string): Keyword => ({ takesValue: true, meaning: () => why });

function sets<K extends keyof Gathered>(key: K, parse: Parse<Gathered[K]>): Keyword {
  return { takesValue: true, meaning: (value, name) => ({ [key]: parse(value, name) }) };
}

function memory(perMegabyte: number): Keyword {
  return {
    takesValue: true,
    meaning(value, name) {
      const megabytes = positive(value, name) / perMegabyte;
      return megabytes < LEAST_MEGABYTES ? `a budget below ${LEAST_MEGABYTES} MB is too small` : { memory: megabytes };
    },
  };
}

const scratch: Keyword = {
  takesValue: true,
  meaning(value) {
    const scratchDirectory = value.split(';').map(findFile).find(Boolean);
    return scratchDirectory ? { scratchDirectory } : 'no such folder exists here';
  },
};

const area = (scale: number): Keyword => sets('panelArea', (value, name) => positive(value, name) * scale);

const ONE_BUDGET = 'memory is one budget, set by --memory';
const ONE_BAR = 'progress is one bar, on a terminal';
const NO_MACROS = 'the command file has no macros';

export const KEYWORDS: Record<string, Keyword> = {
  SECOND_CELL: sets('secondCell', text),
  QUICK_PASS: flag({ quickPass: true }),
  ALLOW_QUICK: flag({ allowQuick: true }),
  SLOW: flag({ quickPass: false }),
  QUICK_SPACING: flag('spacing is always checked in full'),
  USE: memory(1000),
  HOG: memory(1),
  NO_VIRTUAL_MEMORY: flag(ONE_BUDGET),
  MAIN_MEMORY: unused(ONE_BUDGET),
  MAIN_USE: unused(ONE_BUDGET),
  MAIN_HOG: unused(ONE_BUDGET),
  SCRATCH_DIR: scratch,
  FILESIZE: unused('scratch files have no size limit'),
  SHORTRUN: flag(ONE_BAR),
  LONGCASE: flag(ONE_BAR),
  DISPLAY_OPERATIONS: unused(ONE_BAR),
  NO_FLASH_PANELS: unused(ONE_BAR),
  PAUSE: unused('the program never waits for a key'),
  LAYERS: sets('layers', list),
  DO: sets('do', list),
  SHOW_BORDER: flag({ showBorder: true }),
  BORDER: sets('border', notNegative),
  NO_RUL: flag({ noRul: true }),
  LIST_RULES: flag({ listRules: true }),
  SHOW_SCALES: flag({ showScales: true }),
  LEFT: sets('left', number),
  RIGHT: sets('right', number),
  TOP: sets('upper', (value, name) => number(value, `${name} is the window's upper edge (--top names a cell), so it`)),
  BOTTOM: sets('lower', number),
  FLATTEN: flag({ flattenRare: Infinity }),
  NO_FLATTEN: flag({ flattenSmall: 0, flattenRare: 0 }),
  CFLATTEN: sets('flattenSmall', count),
  NFLATTEN: sets('flattenRare', count),
  HIERARCHICAL: sets('hierarchical', text),
  NO_HIER_WARNING: flag({}),
  WIRE_WIDTH: sets('wireWidth', notNegative),
  START_CMD: sets('startCmd', text),
  END_CMD: sets('endCmd', text),
  OBSOLETE: flag(NO_MACROS),
  MACROS: unused(NO_MACROS),
  PANEL_X: sets('panelX', positive),
  PANEL_Y: sets('panelY', positive),
  PANEL_A: area(1),
  PANEL_KA: area(1e3),
  PANEL_MA: area(1e6),
  PANEL_X_BY_Y: sets('panelRatio', positive),
  PANEL_Y_BY_X: sets('panelRatio', (value, name) => 1 / positive(value, name)),
};

interface IcedCommand {
  options: Partial<RunOptions>;
  /** One for each option that has no effect. */
  notes: string[];
}

/** Of two options that conflict, the later wins. The option files are added to `files` as they are read. */
export function parseIced(words: string[], files: string[] = []): IcedCommand {
  const gathered: Gathered = {};
  const notes = new Set<string>();
  for (const option of icedOptions(words, files)) {
    const name = fullName(option);
    const { takesValue, meaning } = KEYWORDS[name];
    if (takesValue !== (option.value !== undefined)) {
      throw new InputError(`${option.place}${name} ${takesValue ? `needs a value, as ${name}=...` : 'takes no value'}`);
    }
    const effect = meaning(option.value ?? '', option.place + name);
    if (typeof effect === 'string') notes.add(`${name} is ignored: ${effect}`);
    else Object.assign(gathered, effect);
    // An area replaces earlier sides. Later sides win by themselves.
    if (typeof effect !== 'string' && effect.panelArea) Object.assign(gathered, { panelX: 0, panelY: 0 });
  }
  return { options: combined(gathered), notes: [...notes] };
}

function combined({ left, right, upper, lower, panelArea, panelRatio = 1, ...options }: Gathered): Partial<RunOptions> {
  if ([left, right, upper, lower].some((edge) => edge !== undefined)) {
    options.window = { x0: left ?? -Infinity, y0: lower ?? -Infinity, x1: right ?? Infinity, y1: upper ?? Infinity };
  }
  if (panelArea) {
    options.panelX ||= Math.sqrt(panelArea * panelRatio);
    options.panelY ||= Math.sqrt(panelArea / panelRatio);
  }
  return options;
}

/** Underscores and letter case do not count, and a keyword may be cut short while only one begins that way. */
function fullName({ keyword, place }: IcedOption): string {
  const bare = (name: string): string => name.replaceAll('_', '').toUpperCase();
  const typed = bare(keyword);
  const names = Object.keys(KEYWORDS);
  const exact = names.filter((name) => bare(name) === typed);
  const matches = exact.length > 0 ? exact : names.filter((name) => bare(name).startsWith(typed));
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) throw new InputError(`${place}${keyword} could be ${matches.join(' or ')}`);
  const near = closest(keyword.toUpperCase(), names);
  const advice = distance(bare(near), typed) <= 2 ? `Did you mean ${near}?` : 'See drc run --help.';
  throw new InputError(`${place}unknown option "${keyword}". ${advice}`);
}
