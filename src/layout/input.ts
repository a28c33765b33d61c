import { readSync } from 'node:fs';
import { Gunzip } from 'minizlib';
import { InputError } from '../support/errors.js';
import { checkUnpackedSize } from './limits.js';

/** Gives the next piece of a stream, valid until the next call, or nothing at its end. */
type Chunks = () => Uint8Array | undefined;

/** Runs `read` on a file from its start. */
export type Reopen = <Result>(read: (input: Input) => Result) => Result;

const CHUNK_BYTES = 1 << 17;
/** Small, because a piece is inflated at once and may grow a thousand times. */
const PACKED_CHUNK_BYTES = 1 << 16;
const GUNZIP_OPTIONS = { chunkSize: 1 << 18, async: false };

export function fileChunks(descriptor: number): Chunks {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  return () => {
    const length = readSync(descriptor, buffer, 0, CHUNK_BYTES, null);
    return length > 0 ? buffer.subarray(0, length) : undefined;
  };
}

export function listedChunks(pieces: Iterable<Uint8Array>): Chunks {
  const iterator = pieces[Symbol.iterator]();
  return () => iterator.next().value;
}

export function gunzipped(packed: Input): Chunks {
  const ready: Uint8Array[] = [];
  let fault: Error | undefined;
  let ended = false;
  let unpacked = 0;
  const gunzip = new Gunzip(GUNZIP_OPTIONS);
  gunzip.on('data', (chunk) => ready.push(chunk));
  gunzip.on('error', (error) => {
    fault ??= error as Error;
  });
  return () => {
    while (ready.length === 0 && !ended && !fault) {
      ended = !packed.has(1);
      if (ended) gunzip.end();
      else gunzip.write(packed.take(Math.min(packed.end - packed.at, PACKED_CHUNK_BYTES)));
    }
    if (fault) throw new InputError(`the gzip data is truncated or damaged (${fault.message})`);
    unpacked += ready[0]?.length ?? 0;
    checkUnpackedSize(unpacked, packed.offset);
    return ready.shift();
  };
}

/** A window on a stream. The bytes from `at` up to `end` are yet to be read; readers move `at` themselves. */
export class Input {
  bytes: Buffer = Buffer.alloc(0);
  view = new DataView(this.bytes.buffer);
  at = 0;
  end = 0;
  /** The stream's bytes before the window. */
  private passed = 0;

  constructor(private readonly next: Chunks) {}

  get offset(): number {
    return this.passed + this.at;
  }

  /** Whether `count` more bytes exist. If so, they are in the window, which may have moved. */
  has(count: number): boolean {
    while (this.end - this.at < count) {
      const chunk = this.next();
      if (!chunk) return false;
      this.append(chunk);
    }
    return true;
  }

  need(count: number): void {
    if (!this.has(count)) throw new InputError('the file is truncated');
  }

  /** The next bytes, valid until more are asked for. */
  take(count: number): Buffer {
    this.need(count);
    this.at += count;
    return this.bytes.subarray(this.at - count, this.at);
  }

  skip(count: number): void {
    for (let left = count; left > 0; ) {
      this.need(1);
      left -= this.take(Math.min(left, this.end - this.at)).length;
    }
  }

  startsWith(text: string): boolean {
    return this.has(text.length) && this.bytes.toString('latin1', this.at, this.at + text.length) === text;
  }

  /** Reads to the end, which is where gzip keeps its checksum. */
  skipRest(visit?: (bytes: Buffer) => void): void {
    while (this.has(1)) {
      visit?.(this.bytes.subarray(this.at, this.end));
      this.at = this.end;
    }
  }

  private append(chunk: Uint8Array): void {
    const left = this.end - this.at;
    const old = this.bytes;
    if (left + chunk.length > old.length) {
      this.bytes = Buffer.allocUnsafeSlow(2 * left + chunk.length);
      this.view = new DataView(this.bytes.buffer);
    }
    if (this.at > 0 || this.bytes !== old) old.copy(this.bytes, 0, this.at, this.end);
    this.bytes.set(chunk, left);
    this.passed += this.at;
    this.at = 0;
    this.end = left + chunk.length;
  }
}

/** Names are ASCII by the standards, and UTF-8 or Latin-1 in practice. */
export function nameFrom(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString('utf8', start, end);
  return text.includes('\ufffd') ? bytes.toString('latin1', start, end) : text;
}

/** Runs `read`, adding the place to any complaint about the input. */
export function placing<Result>(place: (cause: string) => string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) error.message = place(error.message);
    throw error;
  }
}
