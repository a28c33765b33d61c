/** The cell model that every reader makes and every writer takes. Coordinates are in layout units. */

import type { Box } from '../support/box.js';

export interface Layout {
  /** Micrometres per layout unit, cleared of floating-point noise (0.001, not 0.0009999999999999998). */
  unit: number;
  layers: LayerId[];
  /** Free of cycles. */
  cells: Cell[];
  /** The name of the top cell, where the file says which it is. */
  top?: string;
  /** The other files that were read: Magic's subcells, and the command files that one runs. */
  includes?: string[];
  /** The micrometres per lambda that a Magic file was read with, if they were given. */
  lambda?: number;
}

/** Formats that only name their layers (CIF, Magic) give -1 for both numbers, unless the name is like L68D20. */
export interface LayerId {
  layer: number;
  datatype: number;
  name?: string;
}

export interface Cell {
  name: string;
  /** False for a cell that is placed but not in the file, or that was not read. */
  defined: boolean;
  /** Round the cell's own shapes on every layer, stored or not, in whole units. Texts and placements do not count. */
  box: Box;
  /** By index into `Layout.layers`. */
  shapes: Map<number, Shapes>;
  placements: Placements;
  texts: Text[];
}

/** One cell's shapes on one layer. */
export interface Shapes {
  /** x0, y0, x1, y1 per box, with x0 <= x1 and y0 <= y1. */
  boxes: Int32Array;
  /** Outlines as drawn, in either direction, without the closing point. */
  polygons: PointRuns;
  /** Centre lines. */
  paths: PointRuns;
  /** Per path: width, extension at the start, extension at the end, and 1 for round ends or else 0. */
  pathStyles: Float64Array;
  /** Shapes that repeat on a lattice, where there are too many copies to list. */
  arrays: ShapeArray[];
}

/** Run `i` is the x, y pairs from `points[starts[i]]` up to `points[starts[i + 1]]`. `starts` is never empty. */
export interface PointRuns {
  points: Int32Array;
  starts: Int32Array;
}

export interface ShapeArray {
  shapes: Shapes;
  lattice: Lattice;
}

/** Copy (column, row) lies at column * (columnX, columnY) + row * (rowX, rowY), in the parent's axes. */
export interface Lattice {
  columns: number;
  rows: number;
  columnX: number;
  columnY: number;
  rowX: number;
  rowY: number;
}

export interface Placements {
  /**
   * Cell index, x, y, orientation per single placement at a right angle and its own size.
   * Orientation is quarter turns counter-clockwise, plus 4 for a mirror in the x axis before the turn.
   */
  plain: Int32Array;
  /** Arrays, and placements that are magnified or turned by another angle. */
  general: Placement[];
}

/** Mirrors in the x axis, magnifies, turns, then moves. */
export interface Placement {
  cell: number;
  x: number;
  y: number;
  mirror: boolean;
  /** Degrees counter-clockwise, from 0 up to 360. */
  angle: number;
  magnification: number;
  lattice?: Lattice;
}

export interface Text {
  /** Index into `Layout.layers`. */
  layer: number;
  x: number;
  y: number;
  text: string;
}
