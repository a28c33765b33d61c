import { dirname, join } from 'node:path';
import type { Design } from '../../engine/result.js';
import { InputError } from '../../support/errors.js';
import { makeFolder, type OutputFile, refuseOverwrite, writeTogether } from '../../support/files.js';
import { refuseForeign } from '../make-way.js';
import { groupedBy } from '../report.js';
import { plainNames } from '../words.js';
import { type Contents, type Marker, nameOf } from './contents.js';
import { MEGABYTE, pageOf } from './html.js';
import { pictureOf } from './picture.js';
import { type Head, type ResultsOptions, readResults } from './results.js';
import { shownOf } from './sources.js';

export interface ViewOptions extends ResultsOptions {
  /** The page's path, if not `OUT.html`. */
  output?: string;
  /** The largest page, in megabytes. */
  maxSize?: number;
  /** A folder for SVG pictures, which are then written in place of the page. */
  svg?: string;
  /** The markers to picture, such as `m1.2:3`. By default, the worst of each rule. */
  error?: string[];
}

export interface Viewed {
  files: string[];
  /** What the page could not hold. It says so itself too. */
  leftOut: string[];
}

const MEGABYTES = 20;
const MOST_MARKERS = 300_000;

/** `design` saves reading the layout again. */
export async function view(options: ViewOptions, design?: Design): Promise<Viewed> {
  const { svg, error: names, maxSize = MEGABYTES } = options;
  if (names && svg === undefined) throw new InputError('--error chooses pictures, so it needs --svg');
  const results = await readResults(options.out, options.top, (head) => {
    const inQuota = quotaOf(head);
    return (marker) => inQuota(marker) || !!names?.includes(nameOf(head, marker));
  });
  const { contents, artwork, files: inputs } = shownOf(results, options, design);

  const files: OutputFile[] = [];
  const leftOut: string[] = [];
  if (svg === undefined) {
    const page = pageOf(contents, artwork, results.total, maxSize * MEGABYTE);
    files.push({ path: options.output ?? results.file.replace(/json$/, 'html'), content: page.html });
    leftOut.push(...page.leftOut);
  } else {
    const markers = names ? names.map((name) => markerNamed(contents, name)) : worstOfEachRule(contents);
    // A dot is common in a rule's name, and has no place in a plain one.
    const stems = plainNames(markers.map((marker) => nameOf(contents, marker).replace(/[.:]/g, '-')));
    for (const [at, marker] of markers.entries()) {
      files.push({ path: join(svg, `${stems[at]}.svg`), content: pictureOf(contents, artwork, marker) });
    }
  }
  const paths = files.map(({ path }) => path);
  refuseOverwrite(paths, inputs);
  if (options.output === undefined) refuseForeign(paths);
  for (const folder of new Set(paths.map(dirname))) {
    makeFolder(folder);
  }
  writeTogether(files);
  return { files: paths, leftOut };
}

/** Shares MOST_MARKERS among the rules. Past its share, a rule may add as many again for faults not yet seen. */
function quotaOf({ rules }: Head): (marker: Marker) => boolean {
  const counts = rules.map(({ count, waived = 0 }) => count + waived).sort((a, b) => a - b);
  let [share, left] = [Infinity, MOST_MARKERS];
  for (let at = 0; at < counts.length && share === Infinity; left -= counts[at++]) {
    if (counts[at] * (counts.length - at) > left) share = Math.ceil(left / (counts.length - at));
  }
  const seen = new Set<number | undefined>([undefined]);
  const taken = new Map<string, number>();
  return ({ rule, fault, waived }) => {
    // Waived markers come first in the file, and must not crowd the others out.
    const key = `${rule} ${waived === undefined}`;
    const count = taken.get(key) ?? 0;
    if (count >= (seen.has(fault) ? share : 2 * share)) return false;
    taken.set(key, count + 1);
    seen.add(fault);
    return true;
  };
}

function markerNamed(contents: Contents, name: string): Marker {
  const found = contents.markers.find((marker) => nameOf(contents, marker) === name);
  if (found) return found;
  const [first] = contents.markers;
  const hint = first ? `Name one by its rule and number, as in ${nameOf(contents, first)}.` : 'The run found none.';
  throw new InputError(`there is no marker ${name}. ${hint}`);
}

function worstOfEachRule({ markers }: Contents): Marker[] {
  const open = markers.filter(({ waived }) => waived === undefined);
  return [...groupedBy(open, ({ rule }) => rule).values()].map((own) =>
    own.reduce((worst, marker) => ((marker.measured ?? 0) < (worst.measured ?? 0) ? marker : worst)),
  );
}
