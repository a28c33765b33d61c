import type { MessagePort } from 'node:worker_threads';
import { type Round, Shift } from './round.js';

/** Posts each panel's result as it is done, and last the milliseconds spent on each step. */
export default function work({ round, port }: { round: Round; port: MessagePort }): void {
  const shift = new Shift(round, true);
  for (let result = shift.next(); result; result = shift.next()) {
    port.postMessage(result, [result.lengths.buffer, result.data.buffer]);
  }
  port.postMessage(shift.stopwatch.totals);
}
