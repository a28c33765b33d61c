/** What the options of `drc faults` choose among. Kept apart, so that the command's help loads nothing heavy. */

/** The files that each choice of `--reports` gives. */
export const OUTPUTS = {
  csv: ['csv'],
  pro: ['pro'],
  sim: ['sim', 'bridge.sim', 'break.sim'],
  spice: ['spice'],
  fab: ['fab'],
  gates: ['v', 'gateBridge', 'gateBreaks', 'bridger', 'ccshort'],
  areas: ['areas'],
} as const;

export type Output = keyof typeof OUTPUTS;

/**
 * `bridge` has only joins, `break` only breaks, and `compound` both. `gate-oxide` is a short through a gate's oxide.
 * `transistor` has any other device change. `flagged` has only the deck's own tags.
 */
export const FAULT_KINDS = ['bridge', 'break', 'compound', 'gate-oxide', 'transistor', 'flagged'] as const;
export type FaultKind = (typeof FAULT_KINDS)[number];
