import { InputError } from '../support/errors.js';
import { type Fab, fabLines } from './fab.js';
import { csvLines, type FaultReport, jsonLines, proLines } from './formats.js';
import type { Gates } from './gates.js';
import { injectedSpiceLines, simLines, switchedSpiceLines } from './netlists.js';
import type { RankedFault, Ranking } from './ranking.js';
import type { Study } from './study.js';

/** How far apart the rooms of two cells that lie side by side may be, over a room's height. */
const NEIGHBOUR_GAP = 0.1;

export function faultNamed(lists: Ranking[], id: string): RankedFault {
  for (const { faults } of lists) for (const fault of faults) if (fault.id === id) return fault;
  throw new InputError(
    `no listed fault has the id ${id}. A run without --show or --inject lists the ids; --most, --threshold and --kinds limit them.`,
  );
}

/** By extension. None is worked out unless it is written. */
export function linesOf(
  report: FaultReport,
  fab: () => Fab,
  gates: Gates | undefined,
  { instances = [] }: Study,
  inject?: string,
): [string, () => Iterable<string>][] {
  const { deck, faults, cells } = report;
  const injected = inject === undefined ? undefined : faultNamed([report], inject);
  const isBridge = ({ kind }: RankedFault): boolean => kind === 'bridge' || kind === 'gate-oxide';
  const heights = instances.map(({ room }) => room.y1 - room.y0);
  return Object.entries({
    json: () => jsonLines(report),
    csv: () => csvLines(report),
    pro: () => proLines(report),
    fab: () => fabLines(fab()),
    sim: () => simLines(report, deck, []),
    'bridge.sim': () => simLines(report, deck, faults.filter(isBridge)),
    'break.sim': () =>
      simLines(
        report,
        deck,
        faults.filter((fault) => !isBridge(fault)),
      ),
    spice: function* () {
      for (const list of cells ?? [report]) yield* switchedSpiceLines(list);
    },
    'fault.spice': () => (injected ? injectedSpiceLines(report, injected) : []),
    v: () => gates?.verilogLines() ?? [],
    gateBridge: () => gates?.bridgeLines(faults) ?? [],
    gateBreaks: () => gates?.breakLines(faults) ?? [],
    bridger: () => gates?.driverLines(faults) ?? [],
    ccshort: () =>
      gates?.neighbourLines(Math.round(NEIGHBOUR_GAP * heights.reduce((a, b) => Math.min(a, b), heights[0] ?? 0))) ??
      [],
  });
}
