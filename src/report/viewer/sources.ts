/** Puts a run's results together with its layout. */
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { Design } from '../../engine/result.js';
import { topCell } from '../../layout/hierarchy.js';
import { layerLabel } from '../../layout/layer-map.js';
import type { LayerId } from '../../layout/model.js';
import { readLayout } from '../../layout/read.js';
import { InputError } from '../../support/errors.js';
import { isFile } from '../../support/files.js';
import { counted } from '../words.js';
import type { Artwork } from './artwork.js';
import { artworkOf } from './artwork-of.js';
import type { Contents } from './contents.js';
import { layoutPathOf, type Results, type ResultsOptions, type StoredRule } from './results.js';

interface Shown {
  contents: Contents;
  artwork: Artwork;
  /** The files that were read. */
  files: string[];
}

type Input = NonNullable<StoredRule['inputs']>[number];

/** `design` saves reading the layout again. */
export function shownOf(results: Results, options: ResultsOptions, design?: Design): Shown {
  const { head, top, markers } = results;
  const path = options.layout ?? layoutPathOf(results);
  if (!design && !isFile(path))
    throw new InputError(`the run's layout is not at ${path}: give its place with --layout`);
  const inputs = head.rules.flatMap((rule) => rule.inputs ?? []);
  // An input of one layer names it better than one that gathers several.
  inputs.sort((a, b) => a.layers.length - b.layers.length);
  const inputOf = (id: LayerId): Input | undefined => inputs.find((input) => takes(input, id));
  const layout = design?.layout ?? readLayout(path, { keep: (id) => !!inputOf(id), lambda: head.inputs.lambda });
  const drawn = new Set(layout.cells.flatMap(({ shapes }) => [...shapes.keys()]));
  const layers = [...layout.layers.entries()]
    .filter(([index, id]) => drawn.has(index) && inputOf(id))
    .sort(([, a], [, b]) => a.layer - b.layer || a.datatype - b.datatype);
  const artwork = artworkOf(
    { layout, top: topCell(layout, top, ['*']) },
    layers.map(([index]) => index),
  );

  // The verdict has the count already, and `partial` the reasons for a partial run.
  const failures = head.failures?.filter((text) => !/violations?$|^the run is partial/.test(text)) ?? [];
  const caveats = [...failures, ...head.partial.map((reason) => `Partial run: ${reason}`)];
  if (!design && statSync(path).mtimeMs > statSync(results.file).mtimeMs) {
    caveats.push('The layout file is newer than the results, so the markers may not fit it.');
  }
  const leftOut = [];
  if (head.inputs.second) leftOut.push('The second layout is not drawn.');
  if (head.cells && head.cells.length > 1)
    leftOut.push(`This is one of the run's ${counted(head.cells.length, 'cell')}; --top shows another.`);
  const box = artwork.cells.at(-1)?.box;
  const [x0, y0, x1, y1] = box ? [box.x0, box.y0, box.x1, box.y1].map((at) => at * layout.unit) : (head.extent ?? []);
  const contents: Contents = {
    top,
    deck: basename(head.inputs.rules),
    layout: basename(path),
    extent: x0 === undefined ? undefined : { x0, y0, x1, y1 },
    violations: head.violations,
    waived: head.waived ?? 0,
    passed: head.passed ?? head.violations === 0,
    added: head.baseline?.new,
    complete: head.complete,
    notChecked: head.notChecked,
    caveats,
    leftOut,
    rules: head.rules.map(({ name, description, text, limit, count, skipped, notes, inputs = [] }) => {
      const read = [...layers.keys()].filter((layer) => inputs.some((input) => takes(input, layers[layer][1])));
      return { name, description, text, limit, count, skipped, notes, layers: read };
    }),
    layers: layers.map(([, id]) => ({ name: inputOf(id)?.name ?? '', number: layerLabel(id) })),
    faults: results.faults,
    markers,
  };
  return { contents, artwork, files: [results.file, path, ...(layout.includes ?? [])] };
}

/** OUT.json writes a layer as 68/20, as 68 for any datatype, or as a name in quotes. */
function takes({ layers, second }: Input, id: LayerId): boolean {
  const forms = [`${id.layer}/${id.datatype}`, `${id.layer}`, `"${id.name?.toUpperCase()}"`];
  return !second && layers.some((layer) => forms.includes(layer.toUpperCase()));
}
