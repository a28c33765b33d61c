/**
 * Keeps panel records between runs. A record is found by its key alone, which covers the program, the rule and the
 * geometry. The records for one place share a file only so that there are few files.
 *
 *     SHA-1 of the rest | length of the index | index: JSON of [key, length] per record | records
 */
import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Ref } from '../rules/plan.js';
import { mapNets, mapOperands } from '../rules/steps.js';
import { InputError } from '../support/errors.js';
import { programDigest } from '../support/package.js';
import type { Task } from './jobs/index.js';
import type { Setting } from './prepare.js';
import type { PanelRecord } from './record.js';

/** What a round needs to use the cache. */
export interface CacheAccess {
  folder: string;
  /** Tells this round's files from those of other rounds at the same places. */
  round: string;
  /** By task: what stands for the program and the rule in its keys. */
  signatures: string[];
}

const DEFAULT_MEGABYTES = 1024;
const OURS = /^[0-9a-f]{40}\.(panel|[0-9a-f-]{36})$/;
const HEADER = 24;

function sha1(data: string | Uint8Array): Buffer {
  return createHash('sha1').update(data).digest();
}

export class Cache {
  private readonly folder: string;
  private readonly stepSignatures: string[] = [];

  constructor(
    private readonly options: { directory: string; megabytes?: number },
    { steps, perMicron, rounded }: Setting,
  ) {
    this.folder = join(options.directory, 'panels');
    try {
      mkdirSync(this.folder, { recursive: true });
    } catch (error) {
      throw new InputError(`cannot use ${options.directory} as a cache: ${(error as Error).message}`);
    }
    const base = `${programDigest()} ${perMicron} ${rounded}`;
    steps.forEach((step) => {
      this.stepSignatures.push(this.signatureOf(base, (to) => mapOperands(step, to)));
    });
  }

  access(round: string, tasks: Task[]): CacheAccess {
    const signatures = tasks.map((task) => {
      if (task.kind === 'step') return this.stepSignatures[task.ref];
      if (task.kind === 'graph') throw new Error('polygon graphs are not cached');
      const { layers, connections = [], stamps = [], overlaps, sums = [] } = task.grouping;
      return this.signatureOf('nets', (to) => [
        layers.map(to),
        mapNets({ connections, stamps }, to),
        sums.map(({ layer, measure }) => [to(layer), measure]),
        overlaps,
      ]);
    });
    return { folder: this.folder, round, signatures };
  }

  /** Operands are numbered as they appear, so that a rule's signature survives edits elsewhere in the deck. */
  private signatureOf(base: string, describe: (to: (ref: Ref) => Ref) => unknown): string {
    const refs: Ref[] = [];
    const body = describe((ref) => (refs.includes(ref) ? refs.indexOf(ref) : refs.push(ref) - 1));
    return sha1(JSON.stringify([base, body, refs.map((ref) => this.stepSignatures[ref])])).toString('base64');
  }

  /** Removes the files that were used longest ago, until the rest fit. */
  trim(): void {
    const files = readdirSync(this.folder)
      .filter((name) => OURS.test(name))
      .flatMap((name) => {
        const stats = statSync(join(this.folder, name), { throwIfNoEntry: false });
        return stats ? [{ name, size: stats.size, used: stats.mtimeMs }] : [];
      });
    let room = (this.options.megabytes ?? DEFAULT_MEGABYTES) * 2 ** 20;
    for (const { name, size } of files.sort((a, b) => b.used - a.used)) {
      room -= size;
      if (room < 0) attempt(() => rmSync(join(this.folder, name), { force: true }));
    }
  }
}

/** A cache that cannot be read or written costs time, but never a result. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** One panel's records in one round. */
export class CacheFile {
  private readonly path: string;
  private readonly stored: Map<string, PanelRecord>;
  private readonly used = new Map<string, PanelRecord>();

  constructor(
    private readonly access: CacheAccess,
    place: string,
  ) {
    this.path = join(access.folder, `${sha1(`${access.round} ${place}`).toString('hex')}.panel`);
    this.stored = attempt(() => decode(readFileSync(this.path))) ?? new Map();
  }

  get(task: number, fingerprint: string): PanelRecord | undefined {
    return this.stored.get(`${this.access.signatures[task]} ${fingerprint}`);
  }

  keep(task: number, fingerprint: string, record: PanelRecord): void {
    this.used.set(`${this.access.signatures[task]} ${fingerprint}`, record);
  }

  /** A file appears whole or not at all, so two runs may share the folder. */
  save(): void {
    if ([...this.used.keys()].every((key) => this.stored.has(key))) {
      attempt(() => utimesSync(this.path, new Date(), new Date()));
      return;
    }
    // Some older records stay, for another deck, or for an edit that is taken back.
    const older = [...this.stored].filter(([key]) => !this.used.has(key)).slice(0, 2 * this.used.size + 100);
    const temporary = this.path.replace(/panel$/, randomUUID());
    attempt(() => {
      writeFileSync(temporary, encode([...this.used, ...older]));
      renameSync(temporary, this.path);
    });
    attempt(() => rmSync(temporary, { force: true }));
  }
}

function encode(entries: [string, PanelRecord][]): Buffer {
  const index = Buffer.from(JSON.stringify(entries.map(([key, record]) => [key, record.length])));
  const records = entries.map(([, record]) => new Uint8Array(record.buffer, record.byteOffset, record.byteLength));
  const bytes = Buffer.concat([Buffer.alloc(HEADER), index, ...records]);
  bytes.writeUInt32LE(index.length, HEADER - 4);
  sha1(bytes.subarray(HEADER - 4)).copy(bytes);
  return bytes;
}

function decode(bytes: Buffer): Map<string, PanelRecord> | undefined {
  if (!sha1(bytes.subarray(HEADER - 4)).equals(bytes.subarray(0, HEADER - 4))) return undefined;
  const start = HEADER + bytes.readUInt32LE(HEADER - 4);
  const index: [string, number][] = JSON.parse(bytes.toString('utf8', HEADER, start));
  const data = new Int32Array(new Uint8Array(bytes.subarray(start)).buffer);
  let at = 0;
  return new Map(
    index.map(([key, length]) => {
      at += length;
      return [key, data.subarray(at - length, at)];
    }),
  );
}
