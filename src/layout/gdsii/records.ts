import { InputError } from '../../support/errors.js';

/** How the HEADER record, and so a library, starts. */
export const GDSII_MAGIC = '\x00\x06\x00\x02';

/** GDSII record types. A record is its length (2 bytes), its type, a data type and the data, all big-endian. */
export const Gds = {
  HEADER: 0x00,
  BGNLIB: 0x01,
  LIBNAME: 0x02,
  UNITS: 0x03,
  ENDLIB: 0x04,
  BGNSTR: 0x05,
  STRNAME: 0x06,
  ENDSTR: 0x07,
  BOUNDARY: 0x08,
  PATH: 0x09,
  SREF: 0x0a,
  AREF: 0x0b,
  TEXT: 0x0c,
  LAYER: 0x0d,
  DATATYPE: 0x0e,
  WIDTH: 0x0f,
  XY: 0x10,
  ENDEL: 0x11,
  SNAME: 0x12,
  COLROW: 0x13,
  NODE: 0x15,
  TEXTTYPE: 0x16,
  PRESENTATION: 0x17,
  STRING: 0x19,
  STRANS: 0x1a,
  MAG: 0x1b,
  ANGLE: 0x1c,
  PATHTYPE: 0x21,
  ELFLAGS: 0x26,
  ELKEY: 0x27,
  NODETYPE: 0x2a,
  PROPATTR: 0x2b,
  PROPVALUE: 0x2c,
  BOX: 0x2d,
  BOXTYPE: 0x2e,
  PLEX: 0x2f,
  BGNEXTN: 0x30,
  ENDEXTN: 0x31,
  STRCLASS: 0x34,
} as const;

/** The bits of STRANS. */
export const MIRROR = 0x8000;
export const ABSOLUTE_MAGNIFICATION = 4;
export const ABSOLUTE_ANGLE = 2;

/** The values of PATHTYPE. */
export const PathEnds = { FLUSH: 0, ROUND: 1, SQUARE: 2, GIVEN: 4 } as const;

/** A real is a sign bit, a power of 16 in excess 64, and a 56-bit fraction. */
export function getReal(view: DataView, at: number): number {
  const high = view.getUint32(at);
  const fraction = ((high & 0xffffff) * 2 ** 32 + view.getUint32(at + 4)) / 2 ** 56;
  return (high >>> 31 ? -1 : 1) * fraction * 16 ** (((high >>> 24) & 0x7f) - 64);
}

/** For values above zero. */
export function setReal(bytes: Buffer, at: number, value: number): void {
  let exponent = 0;
  let fraction = value;
  for (; fraction >= 1; fraction /= 16) exponent++;
  for (; fraction < 1 / 16; fraction *= 16) exponent--;
  if (Math.abs(exponent) > 63) throw new InputError(`GDSII cannot hold the number ${value}`);
  bytes.writeBigUInt64BE(BigInt(fraction * 2 ** 56), at);
  bytes[at] = exponent + 64;
}
