/** Joins polygons into nets, and numbers the nets in an order that no panel can change. */
import type { PolygonGraph } from '../engine/jobs/graph.js';
import { UnionFind } from '../support/union-find.js';
import type { Recipe } from './recipe.js';

export const NO_NET = -1;

interface Wiring {
  /** By polygon. A device's body, and a via that joins nothing, have NO_NET. */
  netOf: Int32Array;
  /** By net, its first polygon. */
  anchors: number[];
}

/** Compares polygons from left to right. Two can start at one vertex only if they meet there in a point. */
export function byPosition({ x, y, area, layer }: PolygonGraph): (a: number, b: number) => number {
  return (a, b) => x[a] - x[b] || y[a] - y[b] || layer[a] - layer[b] || area[a] - area[b];
}

/** Calls `visit` with each pair of polygons that a connection joins. A via is joined to each of its two layers. */
export function eachJoin(graph: PolygonGraph, recipe: Recipe, visit: (a: number, b: number) => void): void {
  for (const [number, { kind }] of recipe.relations.slice(0, recipe.connections).entries()) {
    const links = graph.links[number];
    if (kind !== 'via') for (let at = 0; at < links.length; at += 2) visit(links[at], links[at + 1]);
    else {
      for (let at = 0; at < links.length; at += 3) {
        visit(links[at], links[at + 2]);
        visit(links[at + 1], links[at + 2]);
      }
    }
  }
}

/** For each polygon of a relation's first layer, the leftmost polygon that it meets. */
export function partners(graph: PolygonGraph, relation: number): Map<number, number> {
  const [links, order] = [graph.links[relation], byPosition(graph)];
  const found = new Map<number, number>();
  for (let at = 0; at < links.length; at += 2) {
    const best = found.get(links[at]);
    if (best === undefined || order(links[at + 1], best) < 0) found.set(links[at], links[at + 1]);
  }
  return found;
}

/** The polygons of each list in `tied` are on one net, whatever the layout says. */
export function wiringOf(graph: PolygonGraph, recipe: Recipe, tied: number[][]): Wiring {
  const { layer } = graph;
  const sets = new UnionFind(layer.length);
  eachJoin(graph, recipe, (a, b) => sets.join(a, b));
  for (const stamp of recipe.stamps) for (const [polygon, by] of partners(graph, stamp)) sets.join(polygon, by);
  for (const polygons of tied) for (const polygon of polygons) sets.join(polygons[0], polygon);

  const { count, numbers } = sets.number();
  const position = byPosition(graph);
  const order = (a: number, b: number): number => layer[a] - layer[b] || position(a, b);
  const firsts = new Int32Array(count).fill(-1);
  const conducts = recipe.names.map((_, place) => recipe.conductors.has(place));
  numbers.forEach((set, polygon) => {
    if (conducts[layer[polygon]] && (firsts[set] < 0 || order(polygon, firsts[set]) < 0)) firsts[set] = polygon;
  });
  const anchors = [...firsts.filter((polygon) => polygon >= 0)].sort(order);
  const nets = new Int32Array(count).fill(NO_NET);
  anchors.forEach((polygon, net) => {
    nets[numbers[polygon]] = net;
  });
  return { netOf: numbers.map((set) => nets[set]), anchors };
}
