/** V8's optimising compiler, which in a check of a few seconds takes a third of all the processor time. */
import { channel } from 'node:diagnostics_channel';
import { setFlagsFromString } from 'node:v8';

/** Is told when a large check starts. */
export const largeChecks: { publish(nothing: undefined): void; subscribe(listener: () => void): void } =
  channel('floe:large-check');

/**
 * Cuts that by a third, at little cost since the hottest loops are WebAssembly. Flags hold for the whole process, so this is
 * for the command and not the library. It waits for a large check because any flag voids Node's own code cache.
 */
export function compileLightly(): void {
  // Later versions have a quick compiler between the two that this one has.
  if (!process.versions.v8.startsWith('11.')) return;
  setFlagsFromString(
    '--max-inlined-bytecode-size=100 --max-inlined-bytecode-size-cumulative=200 --no-turbo-loop-peeling',
  );
}
