/**
 * The extracted circuit as a graph. Its nodes are the tiles and then the terminals, and each link has a zone where
 * they meet. Yield has a lighter graph, by panel and with no devices: engine/jobs/critical/mesh.ts.
 */
import type { Extraction } from '../../circuit/extract.js';
import { byPosition } from '../../circuit/nets.js';
import { TILE } from '../../engine/jobs/graph-tiles.js';
import { meetingBoxes } from '../../geometry/envelope.js';
import { Tiles } from '../../geometry/tiles.js';
import { type Box, include, noBox } from '../../support/box.js';
import { type Flows, flowsOf } from '../../support/flows.js';
import { IntList } from '../../support/int-list.js';
import { withPorts } from '../../support/ports.js';
import { UnionFind } from '../../support/union-find.js';
import type { Scheme } from './scheme.js';
import { DRAIN, GATE, SOURCE, type Terminal, terminalsOf } from './terminals.js';

/** A flow is LOOP words for the loops, and then two that hash the run. */
export const [LOOP, FLOW] = [4, 6];

interface Channel {
  box: Box;
  tiles: number[];
  /** The sides that it shares with its source, and with its drain. */
  sides: [Box[], Box[]];
  /** The axis that the current runs along, or -1 if the channel is no plain rectangle. */
  axis: number;
}

export class CircuitMesh {
  /** Its layers are the recipe's places. */
  readonly tiles: Tiles;
  /** By tile, its polygon in the extraction's graph, or -1. */
  readonly polygons: Int32Array;
  readonly terminals: Terminal[];
  /** Three terminals for each device, or -1. */
  readonly pins: Int32Array;
  readonly channels: Channel[];
  /** By node. */
  readonly nets: Int32Array;
  /** By tile, the first tile of its polygon; and its device, if it is part of a body, or -1. */
  readonly heads: Int32Array;
  readonly devices: Int32Array;
  /** Two nodes, and four coordinates, for each link. */
  readonly links = new IntList();
  readonly zones = new IntList();

  constructor(
    private readonly scheme: Scheme,
    readonly extraction: Extraction,
  ) {
    const { circuit, netOf, sites } = extraction;
    const { tiles, polygons } = inOneList(extraction.graph.tiles);
    const { count } = tiles;
    [this.tiles, this.polygons] = [tiles, polygons];
    this.terminals = terminalsOf(circuit);
    this.pins = new Int32Array(3 * circuit.devices.length).fill(-1);
    this.nets = new Int32Array(count + this.terminals.length);
    this.terminals.forEach(({ net, device, pin }, terminal) => {
      this.nets[count + terminal] = net;
      if (device >= 0) this.pins[3 * device + pin] = terminal;
    });

    this.heads = this.linkTiles();
    const bodies = new Map(sites.map(({ body }, device) => [body, device]));
    this.devices = polygons.map((polygon) => bodies.get(polygon) ?? -1);
    for (let tile = 0; tile < count; tile++) this.nets[tile] = polygons[tile] < 0 ? -1 : netOf[polygons[tile]];
    for (const connection of scheme.connections) tiles.eachConnection(connection, this.link);
    this.channels = sites.map(() => ({ box: noBox(), tiles: [], sides: [[], []], axis: -1 }));
    this.linkEnds();
    this.linkGates();
    this.linkPorts();
  }

  /** The terminals are marked, and so are the `watched` tiles. */
  flows(watched?: number[]): Flows {
    const terminals = Int32Array.from(this.terminals, (_, terminal) => this.tiles.count + terminal);
    const graph = withPorts(this.nets.length, this.links.view());
    return flowsOf(graph, { loopWords: LOOP, runWords: FLOW - LOOP, terminals, watched });
  }

  private readonly link = (i: number, k: number, x0: number, y0: number, x1: number, y1: number): void => {
    this.links.push2(i, k);
    this.zones.push4(x0, y0, x1, y1);
  };

  private linkTiles(): Int32Array {
    const { tiles, scheme } = this;
    const sets = new UnionFind(tiles.count);
    const conducting = new Set([...scheme.conductors, ...scheme.connections.map(({ by }) => by)]);
    for (let place = 0; place < scheme.recipe.refs.length; place++) {
      tiles.eachTouch(place, place, (i, k, x0, y0, x1, y1) => {
        sets.join(i, k);
        if (conducting.has(place)) this.link(i, k, x0, y0, x1, y1);
      });
    }
    const { polygons } = this;
    const heads = polygons.map((_, tile) => sets.find(tile));
    // A stair may have missed its polygon.
    for (let tile = 0; tile < tiles.count; tile++)
      if (polygons[heads[tile]] < 0) polygons[heads[tile]] = polygons[tile];
    for (let tile = 0; tile < tiles.count; tile++) if (polygons[tile] < 0) polygons[tile] = polygons[heads[tile]];
    return heads;
  }

  private linkEnds(): void {
    const { tiles, extraction, channels, nets } = this;
    const { recipe, circuit, graph } = extraction;
    const met = channels.map((): [number, Box][] => []);
    this.devices.forEach((device, tile) => void channels[device]?.tiles.push(tile));
    for (const { body, ends } of recipe.devices) {
      tiles.eachTouch(body, recipe.relations[ends].b, (i, k, x0, y0, x1, y1) => {
        if (nets[k] >= 0) met[this.devices[i]]?.push([k, { x0, y0, x1, y1 }]);
      });
    }
    const order = byPosition(graph);
    channels.forEach((channel, device) => {
      const { source, drain } = circuit.devices[device];
      const polygons = met[device].map(([tile]) => this.polygons[tile]).sort(order);
      for (const [tile, side] of met[device]) {
        const isFirst = source !== drain || this.polygons[tile] === polygons[0];
        const isLast = source !== drain || !isFirst || polygons[0] === polygons.at(-1);
        for (const pin of [SOURCE, DRAIN]) {
          if (pin === SOURCE ? !isFirst || nets[tile] !== source : !isLast || nets[tile] !== drain) continue;
          channel.sides[pin].push(side);
          this.link(tile, tiles.count + this.pins[3 * device + pin], side.x0, side.y0, side.x1, side.y1);
        }
      }
      measureChannel(channel, tiles);
    });
  }

  /**
   * A gate is held by a line from source to drain. A defect that covers the line has shorted the transistor, and one
   * that cuts across it leaves the gate in one piece.
   */
  private linkGates(): void {
    const { tiles } = this;
    const { recipe } = this.extraction;
    for (const { body, gate } of recipe.devices) {
      if (gate === undefined) continue;
      tiles.eachOverlap(body, recipe.relations[gate].b, (i, k, x0, y0, x1, y1) => {
        if (this.devices[i] < 0) return;
        const { box, axis } = this.channels[this.devices[i]];
        const node = tiles.count + this.pins[3 * this.devices[i] + GATE];
        const [x, y] = [(box.x0 + box.x1) >> 1, (box.y0 + box.y1) >> 1];
        if (this.nets[k] !== this.nets[node]) return;
        if (axis < 0) this.link(k, node, x0, y0, x1, y1);
        else if (axis === 0 && y0 <= y && y < y1) this.link(k, node, x0, y, x1, y);
        else if (axis === 1 && x0 <= x && x < x1) this.link(k, node, x, y0, x, y1);
      });
    }
  }

  /** A port takes up a square of the least width round each of its texts, so that a pinprick does not cut it off. */
  private linkPorts(): void {
    const { tiles, extraction } = this;
    const { graph, netOf, labels, perMicron, perUnit } = extraction;
    const nodes = new Map<string, number>();
    this.terminals.forEach(({ net, port }, terminal) => {
      if (port !== undefined) nodes.set(`${net} ${port}`, tiles.count + terminal);
    });
    for (const place of this.scheme.conductors) {
      const own = labels.filter(({ polygon }) => polygon >= 0 && graph.layer[polygon] === place);
      const half = Math.max(1, Math.round(((this.scheme.widths[place] ?? 0) * perMicron) / 2));
      const squares = own.map(({ spots: [{ x, y }] }) =>
        [x, y, x, y].map((at, i) => at * perUnit + (i < 2 ? -half : half)),
      );
      const pairs = meetingBoxes(Int32Array.from(squares.flat()), tiles.on(place));
      for (let n = 0; n < pairs.length; n += 2) {
        const [{ polygon, text }, square, tile] = [
          own[pairs[n]],
          squares[pairs[n]],
          tiles.firsts[place] + pairs[n + 1],
        ];
        const [x0, y0, x1, y1] = square.map((at, i) => Math[i < 2 ? 'max' : 'min'](at, tiles.boxes[4 * tile + i]));
        const node = nodes.get(`${netOf[polygon]} ${text}`);
        if (node !== undefined && this.polygons[tile] === polygon && x0 < x1 && y0 < y1)
          this.link(tile, node, x0, y0, x1, y1);
      }
    }
  }
}

function inOneList(places: Int32Array[]): { tiles: Tiles; polygons: Int32Array } {
  const firsts = new Int32Array(places.length + 1);
  for (const [place, own] of places.entries()) firsts[place + 1] = firsts[place] + own.length / TILE;
  const [boxes, polygons] = [new Int32Array(4 * firsts[places.length]), new Int32Array(firsts[places.length])];
  places.forEach((own, place) => {
    for (let at = 0, tile = firsts[place]; at < own.length; at += TILE, tile++) {
      for (let i = 0; i < 4; i++) boxes[4 * tile + i] = own[at + i];
      polygons[tile] = own[at + 4];
    }
  });
  return { tiles: new Tiles(boxes, firsts), polygons };
}

function measureChannel(channel: Channel, tiles: Tiles): void {
  const { box, sides } = channel;
  let area = 0;
  for (const tile of channel.tiles) {
    const { x0, y0, x1, y1 } = tiles.boxOf(tile);
    include(box, x0, y0);
    include(box, x1, y1);
    area += (x1 - x0) * (y1 - y0);
  }
  if (area !== (box.x1 - box.x0) * (box.y1 - box.y0)) return;
  const all = sides[SOURCE].concat(sides[DRAIN]);
  channel.axis = all.every(({ x0, x1 }) => x0 === x1) ? 0 : all.every(({ y0, y1 }) => y0 === y1) ? 1 : -1;
}
