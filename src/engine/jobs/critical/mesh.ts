/**
 * Joins the panels' tiles into one graph, in memory that every thread can read, so that each panel can then measure
 * by itself. It knows nets and no devices. The fault list has a graph of the circuit: faults/areas/circuit-mesh.ts.
 */
import { sharedLength } from '../../../geometry/tiles.js';
import type { Box } from '../../../support/box.js';
import { flowsOf } from '../../../support/flows.js';
import { IntList } from '../../../support/int-list.js';
import { type Ported, withPorts } from '../../../support/ports.js';
import { UnionFind } from '../../../support/union-find.js';
import { coreOf, originOf, type Panels, panelsMeeting } from '../../panels.js';
import { type PanelRecord, section } from '../../record.js';
import { sharedCopy, sharedInts } from '../../store.js';
import { type Contacts, contactsOf, FLOW, LOOP } from './contacts.js';

import { FIRSTS, LINKS, TILES } from './tiles.js';

export interface Role {
  via: boolean;
  /** Whether each polygon is something that its net must reach. */
  terminal: boolean;
}

export interface Graph {
  layerCount: number;
  /** x0, y0, x1, y1 in the design. Those of a panel's layer start at `firsts[panel * layerCount + layer]`. */
  tiles: Int32Array;
  firsts: Int32Array;
  nets: Int32Array;
  netCount: number;
  /** Two tiles each. */
  links: Int32Array;
  flows: Int32Array;
}

export interface Mesh extends Graph, Ported, Contacts {
  terminalCount: number;
  /** The nets with fewer than two terminals. */
  idleNets: number;
}

export function meshOf(panels: Panels, records: PanelRecord[], roles: Role[]): Mesh {
  const layerCount = roles.length;
  const count = records.reduce((sum, record) => sum + section(record, TILES).length / 4, 0);
  const tiles = sharedInts(4 * count);
  const firsts = sharedInts(records.length * layerCount + 1);
  const layerOf = new Uint16Array(count);
  const list = new IntList(records.reduce((sum, record) => sum + section(record, LINKS).length, count >> 2));
  records.forEach((record, panel) => {
    const [origin, first] = [originOf(panels, panel), firsts[panel * layerCount]];
    const [own, starts, links] = [TILES, FIRSTS, LINKS].map((each) => section(record, each));
    for (let i = 0; i < own.length; i++) tiles[4 * first + i] = own[i] + origin[i & 1];
    for (let i = 0; i < links.length; i++) list.push(links[i] + first);
    for (let layer = 0; layer < layerCount; layer++) {
      firsts[panel * layerCount + layer + 1] = first + starts[layer + 1];
      layerOf.fill(layer, first + starts[layer], first + starts[layer + 1]);
    }
  });
  linkSeams(panels, { tiles, firsts, layerCount }, list);
  const links = sharedCopy(list.view());

  const sets = new UnionFind(count);
  for (let i = 0; i < links.length; i += 2)
    if (layerOf[links[i]] === layerOf[links[i + 1]]) sets.join(links[i], links[i + 1]);
  const terminals = new IntList();
  for (let tile = 0; tile < count; tile++)
    if (roles[layerOf[tile]].terminal && sets.find(tile) === tile) terminals.push(tile);
  const polygons = sets.number();
  for (let i = 0; i < links.length; i += 2)
    if (layerOf[links[i]] !== layerOf[links[i + 1]]) sets.join(links[i], links[i + 1]);
  const { numbers: nets, count: netCount } = sets.number();
  const served = new Int32Array(netCount);
  for (const tile of terminals.view()) served[nets[tile]]++;

  const ported = withPorts(count, links, sharedInts);
  const words = { loopWords: LOOP, runWords: FLOW - LOOP };
  const flows = flowsOf(ported, { ...words, terminals: terminals.view(), allocate: sharedInts }).values;
  const graph = { layerCount, tiles, firsts, nets: sharedCopy(nets), netCount, links, flows };
  return {
    ...graph,
    ...contactsOf(graph, panels, roles, layerOf, polygons),
    ...ported,
    terminalCount: terminals.length,
    idleNets: served.filter((each) => each < 2).length,
  };
}

type Tiling = Pick<Graph, 'tiles' | 'firsts' | 'layerCount'>;

function linkSeams(panels: Panels, { tiles, firsts, layerCount }: Tiling, links: IntList): void {
  const columns = panels.xs.length - 1;
  const along = (slot: number, edge: number, seam: number): number[] => {
    const found: number[] = [];
    for (let tile = firsts[slot]; tile < firsts[slot + 1]; tile++)
      if (tiles[4 * tile + edge] === seam) found.push(tile);
    return found.sort((a, b) => tiles[4 * a + (edge ^ 1)] - tiles[4 * b + (edge ^ 1)]);
  };
  for (let slot = 0; slot + 1 < firsts.length; slot++) {
    const panel = Math.floor(slot / layerCount);
    const { x0, y0 } = coreOf(panels, panel);
    for (const axis of [0, 1]) {
      if (axis === 0 ? panel % columns === 0 : panel < columns) continue;
      const high = along(slot, axis, axis === 0 ? x0 : y0);
      const low = along(slot - layerCount * (axis === 0 ? 1 : columns), axis + 2, axis === 0 ? x0 : y0);
      for (let i = 0, k = 0; i < low.length && k < high.length; ) {
        if (sharedLength(tiles, low[i], tiles, high[k], 1 - axis) > 0) links.push2(low[i], high[k]);
        if (tiles[4 * low[i] + 3 - axis] < tiles[4 * high[k] + 3 - axis]) i++;
        else k++;
      }
    }
  }
}

/** The tiles of a layer that meet a box. */
export function tilesMeeting(
  { tiles, firsts, layerCount }: Tiling,
  panels: Panels,
  layer: number,
  box: Box,
): Int32Array {
  const found = new IntList();
  for (const panel of panelsMeeting(panels, box)) {
    const slot = panel * layerCount + layer;
    for (let tile = firsts[slot], at = 4 * tile; tile < firsts[slot + 1]; tile++, at += 4) {
      if (tiles[at] <= box.x1 && tiles[at + 1] <= box.y1 && tiles[at + 2] >= box.x0 && tiles[at + 3] >= box.y0)
        found.push(tile);
    }
  }
  return found.view();
}
