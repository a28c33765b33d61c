/** The page as one file, cut down until it fits. */

import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { type Box, grown } from '../../support/box.js';
import { InputError } from '../../support/errors.js';
import { builtFile } from '../../support/package.js';
import { STAMP } from '../paths.js';
import { groupedBy } from '../report.js';
import { SIGNATURES } from '../signatures.js';
import { counted, escapedXml, grouped } from '../words.js';
import { type Artwork, boxOf, sizeOf } from './artwork.js';
import { artworkNear } from './artwork-of.js';
import { byFault, type Contents, linesOf, type Marker, markerBox } from './contents.js';
import { packed } from './packing.js';

/** However well they compress, more numbers than this make a browser slow. */
const MOST_NUMBERS = 30e6;
const MOST_SURROUNDS = 20_000;
/** In micrometres: how much layout is kept round an error, and how long a marker is still surrounded whole. */
const SURROUND = 4;
const LONGEST_SURROUNDED = 40;
/** For the title and the notes on what was left out. */
const SPARE_BYTES = 2000;
export const MEGABYTE = 2 ** 20;

/** `total` is the number of markers that the run had. Gives the page, and what is not in it. */
export function pageOf(
  all: Contents,
  whole: Artwork,
  total: number,
  bytes: number,
): { html: string; leftOut: string[] } {
  const [script, style, body] = ['js', 'css', 'html'].map((kind) => readFileSync(builtFile(`page.${kind}`), 'utf8'));
  const room = bytes - Buffer.byteLength(script + style + body) - SPARE_BYTES;
  const encodedWith = (markers: Marker[], leftOut: string[]): string => {
    const faults = markers.flatMap(({ fault }) => (fault === undefined ? [] : [[fault, all.faults[fault]]]));
    return encoded({ ...all, markers, leftOut, faults: Object.fromEntries(faults) });
  };

  let { markers } = all;
  let listed = encodedWith(markers, all.leftOut);
  while (listed.length > room / 2) {
    if (markers.length === 0) throw new InputError(`the page cannot be made as small as ${bytes / MEGABYTE} MB`);
    markers = fairShare(markers, Math.floor(markers.length * Math.min(0.8, room / 2 / listed.length)));
    listed = encodedWith(markers, all.leftOut);
  }
  const leftOut = [...all.leftOut];
  if (markers.length < total) {
    leftOut.push(
      `This page holds ${grouped(markers.length)} of the ${grouped(total)} markers, so a part that looks clean may not be.`,
    );
  }

  const fitting = (artwork: Artwork): string | undefined => {
    const text = numbersIn(artwork) <= MOST_NUMBERS ? encoded(packed(artwork)) : undefined;
    return text && text.length <= room - listed.length ? text : undefined;
  };
  let drawn = fitting(whole);
  for (let count = Math.min(markers.length, MOST_SURROUNDS); !drawn; count = Math.floor(count / 3)) {
    drawn = fitting(artworkNear(whole, fairShare(markers, count).map(surround)));
    if (!drawn) continue;
    const which = count < markers.length ? `${grouped(count)} of the markers` : counted(count, 'marker');
    leftOut.push(`The layout is too large for this page, and is drawn only within ${SURROUND} µm of ${which}.`);
  }
  if (leftOut.length > all.leftOut.length) listed = encodedWith(markers, leftOut);

  const hash = createHash('sha256').update(script).digest('base64');
  const html = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="generator" content="${all.heading ? SIGNATURES.faults : STAMP}">
<meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'">
<title>${escapedXml(all.top.slice(0, 100))}: ${all.heading ?? counted(all.violations, 'violation')}</title>
<style>${style}</style>
${body}
<script type="text/plain" id="contents">${listed}</script>
<script type="text/plain" id="artwork">${drawn}</script>
<script>${script}</script>
</html>
`;
  return { html, leftOut };
}

/** Base64 holds no character that HTML gives a meaning, whatever the names inside. */
function encoded(data: object): string {
  return deflateSync(JSON.stringify(data), { level: 5 }).toString('base64');
}

function numbersIn({ cells }: Artwork): number {
  const parts = cells.flatMap(({ sheets, placements }) => [
    ...sheets.map(({ points }) => points.length),
    8 * placements.length,
  ]);
  return parts.reduce((sum, part) => sum + part, 0);
}

/** Takes from each rule in turn, and a marker of each fault before any repeat. The order stays. */
function fairShare(markers: Marker[], count: number): Marker[] {
  const ranked = [...groupedBy(markers, ({ rule }) => rule).values()].flatMap((own) =>
    byFault(own)
      .flatMap((fault) => fault.map((marker, repeat) => ({ marker, repeat })))
      .sort((a, b) => a.repeat - b.repeat)
      .map(({ marker }, rank) => ({ marker, rank })),
  );
  const taken = new Set(
    ranked
      .sort((a, b) => a.rank - b.rank)
      .slice(0, count)
      .map(({ marker }) => marker),
  );
  return markers.filter((marker) => taken.has(marker));
}

function surround(marker: Marker): Box {
  const box = markerBox(marker);
  return grown(sizeOf(box) <= LONGEST_SURROUNDED ? box : boxOf(linesOf(marker)[0], 0, 2), SURROUND);
}
