/**
 * OUT.areas keeps what an analysis measured, so that a run with other statistics or limits redoes no geometry.
 *
 *     SIGNATURE: critical areas, format 3 \n | SHA-256 of the rest, in hex | the entries, as V8 serialises them
 */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { type Content, isFile } from './files.js';
import { VERSION } from './package.js';

const FORMAT_VERSION = 3;
const HASH_LENGTH = 64;

interface Entry<Areas> {
  key: string;
  /** The layout's files, and once they are needed the hash of each. */
  files: string[];
  hashes?: string[];
  areas: Areas;
}

const hashOf = (data: string | Uint8Array): string => createHash('sha256').update(data).digest('hex');
const hashOfFile = (path: string): string => (isFile(path) ? hashOf(readFileSync(path)) : '');

export class KeptAreas<Areas> {
  /** Whether any geometry was done. */
  measured = false;
  private readonly head: string;
  private readonly old: Entry<Areas>[];
  private readonly used: Entry<Areas>[] = [];

  /** A file that is missing, damaged or another command's gives nothing, as does no `path`. */
  constructor(signature: string, path?: string) {
    this.head = `${signature}: critical areas, format ${FORMAT_VERSION}\n`;
    this.old = path === undefined ? [] : this.entriesIn(path);
  }

  /** Those of the layouts that were asked about. */
  get files(): string[] {
    return this.used.flatMap(({ files }) => files);
  }

  /** `question` is all that the areas depend on, apart from the files that `measure` reads. */
  async get(question: object, measure: () => Promise<{ areas: Areas; files: string[] }>): Promise<Areas> {
    const key = hashOf(JSON.stringify([VERSION, question]));
    const kept = this.old.find(
      (each) => each.key === key && each.files.every((path, i) => hashOfFile(path) === each.hashes?.[i]),
    );
    const entry = kept ?? { key, ...(await measure()) };
    this.measured ||= !kept;
    this.used.push(entry);
    return entry.areas;
  }

  /** The new file, with the areas that this run asked for. */
  content(isWorthKeeping: (areas: Areas) => boolean = () => true): Content {
    return (write) => {
      const entries = this.used.filter(({ areas }) => isWorthKeeping(areas));
      for (const entry of entries) entry.hashes ??= entry.files.map(hashOfFile);
      const body = serialize(entries);
      write(this.head + hashOf(body));
      write(body);
    };
  }

  private entriesIn(path: string): Entry<Areas>[] {
    try {
      const bytes = readFileSync(path);
      const start = this.head.length + HASH_LENGTH;
      const body = bytes.subarray(start);
      return bytes.toString('latin1', 0, start) === this.head + hashOf(body) ? deserialize(body) : [];
    } catch {
      return [];
    }
  }
}
