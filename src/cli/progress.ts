import type { Progress } from '../engine/result.js';

interface ProgressBar {
  update: (progress: Progress) => void;
  stop: () => void;
}

/** A bar on stderr that is erased at the end. There is none unless stderr is a terminal. */
export async function progressBar(): Promise<ProgressBar | undefined> {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return undefined;
  const { SingleBar } = (await import('cli-progress')).default;
  const bar = new SingleBar({
    format: 'pass {pass}/{passes} [{bar}] {value}/{total} panels, {duration_formatted}',
    barsize: 24,
    clearOnComplete: true,
    // Otherwise the bar turns wrapping off, and an interrupted run would leave the terminal so.
    linewrap: true,
  });
  let started = false;
  return {
    update({ pass, passes, done, total }) {
      if (!started) bar.start(total, done, { pass, passes });
      started = true;
      bar.setTotal(total);
      bar.update(done, { pass, passes });
    },
    stop: () => bar.stop(),
  };
}
