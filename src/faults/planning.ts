/** Chooses the mechanisms, and the sizes and their weights, from the deck and either kind of statistics. */
import { basename } from 'node:path';
import type { Deck } from '../rules/deck.js';
import { InputError } from '../support/errors.js';
import { readStatistics, starterFile } from '../yield/statistics.js';
import { type Scheme, type SchemeOptions, schemeOf } from './areas/scheme.js';
import { type Fab, fabOf, readFab, sizeOf, weightingByFab } from './fab.js';
import type { FaultReport } from './formats.js';
import { type SizeOptions, type Weighting, weightingOf } from './weights.js';

export interface PlanningOptions extends SchemeOptions, SizeOptions {
  /** The statistics: a .fab file, or the JSON that `drc yield` reads. */
  defects?: string;
}

export function planned(
  deck: Deck,
  options: PlanningOptions,
): { scheme: Scheme; weighting: Weighting; fab: () => Fab; statistics: FaultReport['statistics'] } {
  const { defects, sizes, steps, only, layers } = options;
  const plan = (weigh: (scheme: Scheme) => Weighting, largest?: number): { scheme: Scheme; weighting: Weighting } => {
    const scheme = schemeOf(deck, { only, layers, largest: options.largest ?? largest });
    const weighting = weigh(scheme);
    if (weighting.sizes.some((own) => own.length > 0)) return { scheme, weighting };
    throw new InputError([`${defects} gives no weight to any mechanism of the deck`, ...weighting.warnings].join('; '));
  };
  if (defects !== undefined && /\.fab$/i.test(defects)) {
    if (sizes || steps) throw new InputError('a .fab file has its own sizes, so it cannot go with --sizes or --steps');
    const fab = readFab(defects);
    const largest = sizeOf(fab.radii[fab.radii.length - 1].radius);
    const statistics = { name: fab.name, illustrative: fab.name === 'illustrative', relative: true };
    return { ...plan((scheme) => weightingByFab(scheme, fab), largest), fab: () => fab, statistics };
  }
  const read = readStatistics(defects ?? starterFile());
  const tabled = [read, ...read.defects].flatMap(({ sizes: law }) =>
    law?.law === 'table' ? law.table.map(({ size }) => size) : [],
  );
  const named = sizes ?? (read.sizes.law === 'table' ? tabled : undefined);
  const both = plan((scheme) => weightingOf(scheme, read, options), named && Math.max(...named));
  const statistics = {
    name: read.description ?? basename(read.file),
    illustrative: read.illustrative,
    relative: false,
  };
  return { ...both, fab: () => fabOf(both.scheme, read, options), statistics };
}
