/** The geometry of a whole run: one cell flat, each cell of a library, or a design with its cells taken once. */
import type { EngineOptions } from '../circuit/trace.js';
import type { Design } from '../engine/result.js';
import { meetingBoxes } from '../geometry/envelope.js';
import { sharedLength } from '../geometry/tiles.js';
import { alone } from '../report/instances.js';
import type { Deck } from '../rules/deck.js';
import type { Box } from '../support/box.js';
import { Analysis, type Measurement } from './areas/measure.js';
import type { Mechanism, Scheme } from './areas/scheme.js';
import { type Instance, instancesOf, packedBoxes } from './instances.js';

/** Plain data. */
export interface Study {
  /** One for each cell that was asked for. */
  measurements: Measurement[];
  instances?: Instance[];
  /** `copies` counts, by mechanism, the instances that the cell's own analysis stands for. */
  library?: { measurement: Measurement; instances: number; copies: number[] }[];
}

interface Brief {
  deck: Deck;
  scheme: Scheme;
  /** By mechanism. */
  sizes: number[][];
  engine: EngineOptions;
}

export async function studyEach({ deck, scheme, sizes, engine }: Brief, designs: Design[]): Promise<Study> {
  const measurements: Measurement[] = [];
  for (const { layout, top } of designs) {
    const analysis = await Analysis.of(deck, scheme, alone(layout, top), {
      ...engine,
      allowEmpty: true,
      onProgress: undefined,
    });
    measurements.push(await analysis.measure(sizes));
    engine.onProgress?.({ pass: 1, passes: 1, done: measurements.length, total: designs.length });
  }
  return { measurements };
}

export async function studyOne(
  brief: Brief,
  design: Design,
  wanted: { instances?: boolean; hierarchical?: boolean },
): Promise<{ study: Study; analysis: Analysis }> {
  const { deck, scheme, sizes, engine } = brief;
  const analysis = await Analysis.of(deck, scheme, design, engine);
  const instances = wanted.instances || wanted.hierarchical ? instancesOf(design, analysis.mesh) : undefined;
  const library =
    instances && wanted.hierarchical ? await takeCellsOnce(brief, design, analysis, instances) : undefined;
  const measurement = await analysis.measure(sizes);
  return { study: { measurements: [measurement], instances, library }, analysis };
}

/**
 * A defect that lies wholly in a cell's room is left to the cell's own analysis, provided that the room holds nothing
 * else on the layers that the mechanism looks at. What remains for the design is its routing and its cells' borders.
 */
async function takeCellsOnce(
  brief: Brief,
  { layout }: Design,
  chip: Analysis,
  all: Instance[],
): Promise<Study['library']> {
  const { deck, scheme, sizes, engine } = brief;
  const instances = apart(all);
  const seen = scheme.mechanisms.map((mechanism) => placesSeen(scheme, mechanism));
  const places = [...new Set(seen.flat())];
  const contents = new Map(
    places.map((place) => [
      place,
      areasIn(
        chip,
        place,
        instances.map(({ room }) => room),
      ),
    ]),
  );
  const holes = scheme.mechanisms.map((): Box[] => []);
  const library: NonNullable<Study['library']> = [];
  for (const index of new Set(instances.map((instance) => instance.index))) {
    const own = [...instances.keys()].filter((i) => instances[i].index === index);
    const window = instances[own[0]].own;
    const cell = await Analysis.of(deck, scheme, alone(layout, index), {
      ...engine,
      allowEmpty: true,
      onProgress: undefined,
    });
    const drawn = new Map(places.map((place) => [place, areasIn(cell, place, [window])[0]]));
    const isAsDrawn = (i: number, place: number): boolean =>
      Math.abs((contents.get(place)?.[i] ?? 0) - (drawn.get(place) ?? 0)) < 1e-9;
    const copies = seen.map((looked, mechanism) => {
      const clean = own.filter((i) => looked.every((place) => isAsDrawn(i, place)));
      for (const i of clean) holes[mechanism].push(instances[i].room);
      return clean.length;
    });
    cell.window = packedBoxes([window], cell.mesh.extraction.perUnit);
    library.push({
      measurement: await cell.measure(sizes),
      instances: all.filter((each) => each.index === index).length,
      copies,
    });
  }
  chip.holes = holes.map((boxes) => packedBoxes(boxes, chip.mesh.extraction.perUnit));
  return library;
}

/** Those that have a room, and share it with no other. */
function apart(instances: Instance[]): Instance[] {
  const roomy = instances.filter(({ room }) => room.x0 < room.x1 && room.y0 < room.y1);
  const pairs = meetingBoxes(packedBoxes(roomy.map(({ room }) => room)));
  const crowded = new Set<number>();
  for (let n = 0; n < pairs.length; n += 2) {
    const [a, b] = [roomy[pairs[n]].room, roomy[pairs[n + 1]].room];
    if (a.x0 < b.x1 && b.x0 < a.x1 && a.y0 < b.y1 && b.y0 < a.y1) crowded.add(pairs[n]).add(pairs[n + 1]);
  }
  return roomy.filter((_, i) => !crowded.has(i));
}

function placesSeen({ connections }: Scheme, { actions }: Mechanism): number[] {
  return actions.flatMap(({ effect, places, other, blocker }) => {
    const cuts = effect === 'break' || effect === 'new_device';
    const joined = cuts ? connections.filter(({ a, b }) => places.includes(a) || places.includes(b)) : [];
    const beside = blocker ?? other;
    return [...places, ...(beside === undefined ? [] : [beside]), ...joined.flatMap(({ a, b, by }) => by ?? [a, b])];
  });
}

/** The square micrometres of a layer in each of some boxes, which are in layout units. */
function areasIn({ mesh }: Analysis, place: number, boxes: Box[]): Float64Array {
  const { perUnit, perMicron } = mesh.extraction;
  const [rooms, tiles] = [packedBoxes(boxes, perUnit), mesh.tiles.on(place)];
  const pairs = meetingBoxes(rooms, tiles);
  const areas = new Float64Array(boxes.length);
  for (let n = 0; n < pairs.length; n += 2)
    areas[pairs[n]] +=
      sharedLength(rooms, pairs[n], tiles, pairs[n + 1], 0) * sharedLength(rooms, pairs[n], tiles, pairs[n + 1], 1);
  return areas.map((area) => area / perMicron ** 2);
}
