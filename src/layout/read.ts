import { closeSync, openSync, statSync } from 'node:fs';
import { InputError } from '../support/errors.js';
import { explained, isFile } from '../support/files.js';
import { decodeText } from '../support/text.js';
import { type LayerFilter, LayoutBuilder } from './builder.js';
import { readCif } from './cif/read.js';
import { namedFormat, sniffedFormat } from './formats.js';
import { readGdsii } from './gdsii/read.js';
import { GDSII_MAGIC } from './gdsii/records.js';
import { type Survey, survey } from './gdsii/survey.js';
import { onFittingGrid } from './grid.js';
import { readIced } from './iced/read.js';
import { fileChunks, gunzipped, Input, listedChunks, placing, type Reopen } from './input.js';
import { LIMITS } from './limits.js';
import { readMagic } from './magic/read.js';
import type { LayerId, Layout } from './model.js';
import { readOasis } from './oasis/read.js';
import { OASIS_MAGIC } from './oasis/records.js';

export interface ReadOptions {
  /** Shapes and texts on other layers are not stored. The layers are still listed, and the shapes count in `Cell.box`. */
  keep?: LayerFilter;
  /** Micrometres per lambda, for Magic. */
  lambda?: number;
  /** The only cell that is wanted, with those under it. The others may be left undefined. */
  only?: string;
}

/** A larger file is a chip, of which all is needed, and not a library. */
const LARGEST_SURVEYED = 64e6;

/** Reads a layout in any format that we know, gzipped or not, going by its content. */
export function readLayout(path: string, options: ReadOptions = {}): Layout {
  const known = options.only === undefined ? undefined : surveyOf(path, options.only);
  return readKeeping(options, (pass) => readInput((read) => fromFile(path, read), path, pass, known));
}

/** Only a plain file is cheap to go through twice. */
function surveyOf(path: string, top: string): Survey | undefined {
  if (!isFile(path) || statSync(path).size > LARGEST_SURVEYED) return undefined;
  return fromStored(path, (input) => (input.startsWith(GDSII_MAGIC) ? survey(input, top) : undefined));
}

/** Whoever gives it for other layouts means the deck's lambda, and would get the rules of another process. */
export function refuseIdleLambda(lambda: number | undefined, layouts: Layout[]): void {
  if (lambda === undefined || layouts.some((layout) => layout.lambda !== undefined)) return;
  throw new InputError(
    "--lambda scales Magic layouts only, and no input is one. A deck's own lambda is set with --define, as in -D LAMBDA=0.3.",
  );
}

/** As `readLayout`, for a file that is already in memory. */
export function parseLayout(bytes: Uint8Array, path: string, options: ReadOptions = {}): Layout {
  return readKeeping(options, (pass) =>
    readInput((read) => read(unpacked(new Input(listedChunks([bytes])))), path, pass),
  );
}

function fromFile<Result>(path: string, read: (file: Input) => Result): Result {
  return fromStored(path, (stored) => read(unpacked(stored)));
}

function fromStored<Result>(path: string, read: (file: Input) => Result): Result {
  return explained(`read ${path}`, () => {
    const descriptor = openSync(path, 'r');
    try {
      return read(new Input(fileChunks(descriptor)));
    } finally {
      closeSync(descriptor);
    }
  });
}

/** A file may name a layer after its shapes. If the name makes the layer wanted, the file is read again. */
function readKeeping(options: ReadOptions, read: (options: ReadOptions) => Layout): Layout {
  const { keep } = options;
  if (!keep) return read(options);
  const dropped = new Set<LayerId>();
  const keepAndNote = (id: LayerId): boolean => {
    if (!keep(id)) dropped.add(id);
    return !dropped.has(id);
  };
  const layout = read({ ...options, keep: keepAndNote });
  const missed = layout.layers.filter((id) => dropped.has(id) && keep(id));
  if (missed.length === 0) return layout;
  const wasMissed = (id: LayerId): boolean =>
    missed.some(({ layer, datatype }) => layer === id.layer && datatype === id.datatype);
  return read({ ...options, keep: (id) => keep(id) || wasMissed(id) });
}

function unpacked(file: Input): Input {
  return file.startsWith('\x1f\x8b') ? new Input(gunzipped(file)) : file;
}

function readInput(open: Reopen, path: string, options: ReadOptions, known?: Survey): Layout {
  const read = (input: Input): Layout => {
    if (input.startsWith(GDSII_MAGIC)) return readGdsii(input, new LayoutBuilder(0.001, options.keep), known);
    if (input.startsWith(OASIS_MAGIC)) return readOasis(input, new LayoutBuilder(0.001, options.keep), open);
    return readText(input, path, options);
  };
  return open((input) =>
    placing(
      (cause) => `${path}: ${cause}`,
      () => read(input),
    ),
  );
}

function readText(input: Input, path: string, { keep, lambda }: ReadOptions): Layout {
  const named = namedFormat(path);
  if (!input.has(1)) throw new InputError('the file is empty');
  if (input.startsWith('version https://git-lfs'))
    throw new InputError('this is a Git LFS pointer: run "git lfs pull"');
  const text = textOf(input);
  const textual = named.format !== 'gdsii' && named.format !== 'oasis';
  const format = sniffedFormat(text) ?? (textual ? named.format : undefined);
  if (!format && (named.extension === '.pok' || named.extension === '.cel')) {
    throw new InputError(
      "this is ICED's own format, which is not documented: export the cell as GDSII (STREAM) or CIF",
    );
  }
  if (!format) throw new InputError('this is not a GDSII, OASIS, CIF, Magic or ICED command file');
  const load = (other: string): string => fromFile(other, textOf);
  return onFittingGrid(keep, (builder, grid) => {
    if (format === 'cif') return readCif(text, named.stem, builder, grid);
    if (format === 'magic') {
      return { ...readMagic({ path, text, load }, named.stem, builder, grid, lambda), ...(lambda && { lambda }) };
    }
    return readIced({ path, text, load }, named.stem, builder, grid);
  });
}

function textOf(input: Input): string {
  const parts: Buffer[] = [];
  input.skipRest((bytes) => {
    if (input.offset + bytes.length > LIMITS.textFile) {
      throw new InputError(`this is not GDSII or OASIS, and is over the limit of ${LIMITS.textFile / 1e6} MB for text`);
    }
    parts.push(Buffer.from(bytes));
  });
  return decodeText(Buffer.concat(parts));
}
