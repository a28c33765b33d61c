/** The threads. The calling thread is one of them, so a small job never waits for a worker to start. */

import { setImmediate } from 'node:timers/promises';
import { MessageChannel } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { builtFile } from '../support/package.js';
import { type PanelResult, type Round, Shift } from './round.js';

/** How long the calling thread works before it looks at messages and signals, in milliseconds. */
const SLICE = 10;

export type Take = (result: PanelResult) => void;

/** Other machines. They do a round as a crew would, or give undefined to leave it to the crew. */
export interface Cluster {
  run(round: Round, take: Take, pause: () => void): Promise<Float64Array[] | undefined>;
}

export class Crew {
  private pool?: Promise<Piscina>;

  constructor(public threads: number) {}

  /** Starts threads for about so many panels ahead of the first round, as that takes a tenth of a second. */
  async muster(panels: number): Promise<void> {
    if (this.threads > 1) await this.start(Math.min(this.threads, panels));
  }

  /** Does a round; `pause` may throw to stop it. Gives the milliseconds spent on each step by each thread. */
  async run(round: Round, take: Take, pause = (): void => {}): Promise<Float64Array[]> {
    const helpers = Math.min(this.threads, round.order.length) - 1;
    const stop = (): void => void Atomics.store(round.taken, 0, round.order.length);
    const others = Promise.all(Array.from({ length: helpers }, () => this.hire(round, take)));
    others.catch(stop);
    try {
      const shift = new Shift(round);
      for (let since = 0; ; ) {
        if (performance.now() - since > SLICE) {
          await setImmediate();
          since = performance.now();
        }
        pause();
        const result = shift.next();
        if (!result) return [shift.stopwatch.totals, ...(await others)];
        take(result);
      }
    } finally {
      stop();
    }
  }

  private async hire(round: Round, take: Take): Promise<Float64Array> {
    const pool = await this.start();
    const { port1, port2 } = new MessageChannel();
    try {
      const finished = new Promise<Float64Array>((resolve) => {
        port1.on('message', (message) => (message instanceof Float64Array ? resolve(message) : take(message)));
      });
      await pool.run({ round, port: port2 }, { transferList: [port2] });
      return await finished;
    } catch (error) {
      throw new Error(`a worker thread failed: ${error instanceof Error ? error.message : error}`, { cause: error });
    } finally {
      port1.close();
    }
  }

  private start(threads = this.threads): Promise<Piscina> {
    const [minThreads, maxThreads] = [threads - 1, this.threads - 1];
    this.pool ??= import('piscina').then(({ Piscina }) => {
      const filename = builtFile('worker.js');
      const pool = new Piscina({ filename, minThreads, maxThreads, idleTimeout: Infinity, recordTiming: false });
      // A worker that dies with a task fails that task. One that dies idle is replaced.
      return pool.on('error', () => {});
    });
    return this.pool;
  }

  async dismiss(): Promise<void> {
    await (await this.pool)?.destroy();
  }
}
