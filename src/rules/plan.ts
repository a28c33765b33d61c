/**
 * The plan: a deck as plain data, ready to run. Lengths are in micrometres and angles in degrees.
 * docs/semantics.md defines what each step means.
 */

import type { Picture } from '../geometry/match/template.js';

/** The index of an earlier step. */
export type Ref = number;

export interface Plan {
  /** Each step follows its operands. */
  steps: Step[];
  outputs: Output[];
  /** Every declared input, used or not: all are searched for bad polygons. */
  inputs: Input[];
  nets: Nets;
  settings: Settings;
}

/** An output layer or check. Its shapes are those of all its parts. */
export interface Output {
  name: string;
  description?: string;
  /** The layer number in the command file and in mask files. */
  layer: number;
  datatype?: number;
  /** Whether its shapes count as violations. */
  error: boolean;
  /** Whether its polygons are written as wires along their outlines. */
  outline: boolean;
  parts: Ref[];
  /** The number of the rule that wrote it last, and that rule as the deck has it. */
  rule: number;
  text: string;
  /** The distance or other figure that a marker's measured value is held against. */
  limit?: number;
  /** Why this run leaves it out. It then has no parts. */
  skipped?: string;
}

export interface Input {
  name: string;
  layers: LayerSpec[];
}

/** Without a datatype, every datatype matches. `second` looks in the second layout. */
export type LayerSpec = ({ layer: number; datatype?: number } | { name: string }) & { second?: boolean };

export interface Nets {
  /** Without `by`, shapes join where they touch; with it, where all three share an area. */
  connections: { a: Ref; b: Ref; by?: Ref }[];
  /** Each polygon of `layer` takes the net of a polygon of `by` that it touches, and passes it to nothing. */
  stamps: { layer: Ref; by: Ref }[];
}

export interface Settings {
  /** How far the inverse of a layer extends beyond the design. */
  inverseMargin: number;
  panelX?: number;
  panelY?: number;
  noPanels?: boolean;
  panelVertices?: number;
  border?: number;
  /** False under NO_CHECK_INPUT. */
  checkUnusedInputs: boolean;
  /** 0 reports without drawing. */
  badPolygonLayer: number;
  /** 0 reports without drawing; null does neither. */
  acuteLayer: number | null;
  cutResolution?: number;
  wireWidth?: number;
  maxCount: number;
  stopOnMaxCount: boolean;
}

/** A closed range. A missing end is unbounded. */
export interface Range {
  min?: number;
  max?: number;
}

/** A step's value is a region (polygons), a set of directed sides, or wires. Only outputs take wires. */
export type Step = RegionStep | SidesStep | WiresStep;

export type RegionStep =
  | InputStep
  | { op: 'empty' }
  /** The box round the whole design, grown by `margin`. NOT is this minus the layer. */
  | { op: 'extent'; margin: number }
  /** The bounding box of each placement of the chosen cells. */
  | { op: 'cellBoxes'; cells: CellFilter }
  | { op: 'boolean'; fn: BooleanFn; a: Ref; b: Ref }
  /** Moves each side outwards, or inwards if `by` is negative. Corners sharper than `angle` are blunted. */
  | { op: 'size'; a: Ref; by: number; angle: number }
  /** Sweeps a brush with these half-widths over the region, or over its inverse if they are negative. */
  | { op: 'brush'; a: Ref; shape: 'box' | 'diamond' | 'octagon' | 'round'; x: number; y: number }
  /** Where at least `count` polygons overlap once each is grown by a square. */
  | { op: 'coincide'; a: Ref; by: number; count: number }
  | { op: 'snap'; a: Ref; grid: number; keep45: boolean }
  /** The polygons that pass every test, or with `rest` all the others. */
  | { op: 'select'; a: Ref; tests: PolygonTest[]; rest: boolean }
  /** A rectangle along each side, `outside` and `inside` it, lengthened at both ends by `ends`. */
  | { op: 'strip'; a: Ref; outside: number; inside: number; ends: number }
  | DensityStep
  | MatchStep;

/** The windows in which the operands are exactly the layers of a pattern. */
export interface MatchStep {
  op: 'match';
  operands: Ref[];
  patterns: Pattern[];
  /** Gives a speck at each window's lower left corner instead, so that matches that overlap stay apart. */
  specks?: boolean;
}

export interface Pattern extends Picture {
  name: string;
  /** Those to look for, numbered as for placements. */
  orientations: number[];
}

export type BooleanFn = 'and' | 'or' | 'xor' | 'minus';

export interface InputStep {
  op: 'input';
  layers: LayerSpec[];
  cells?: CellFilter;
  /** Set by the engine: instead of shapes, a speck at each text that matches this. */
  texts?: string;
  /** Instead of all shapes: where at least `count` placed cells each make the formula from their own shapes. */
  perCell?: { formula: Formula; count: number };
}

/** A list stands for the shapes on those of the step's `layers`. */
export type Formula = number[] | { fn: BooleanFn; a: Formula; b: Formula };

/** Patterns ignore letter case and hold `*`, `|` and `@MAIN`. All the conditions must hold. */
export interface CellFilter {
  /** The shape's own cell matches this... */
  own?: string;
  /** ...and none of these. */
  notOwn?: string[];
  /** Each of these matches the shape's own cell or one above it. */
  under?: string[];
}

/** The windows, or without `window` the whole scope, whose covered fraction is outside `allowed`. */
export interface DensityStep {
  op: 'density';
  a: Ref;
  allowed: Range;
  window?: { size: number; step: number };
  /** The scope is the bounding box of this region, if given and not empty, or else that of the design. */
  scope?: Ref;
  margins?: { left: number; right: number; top: number; bottom: number };
}

export type PolygonTest = PolygonQuestion & { not?: boolean };

export type PolygonQuestion =
  /** Square micrometres. Passes below `limit`, or with `orEqual` also at it. */
  | { kind: 'smaller'; limit: number; orEqual?: boolean }
  | { kind: 'box' | 'bounds' | 'aspect'; sizes: { x: Range; y: Range }[] }
  | { kind: 'offGrid'; grid: number }
  /** Without `count`, at least one polygon of `b`. */
  | { kind: 'touching' | 'overlapping'; b: Ref; count?: Range }
  /** Set by the engine for `touching` an inverse: is not strictly inside `b`. */
  | { kind: 'exposed'; b: Ref }
  /** The number of different nets among the polygons of `b` that it touches. */
  | { kind: 'stamped'; b: Ref; count: Range }
  /** Holds a text, on its boundary or inside, that matches `pattern`. */
  | { kind: 'labelled'; layers: LayerSpec[]; pattern: string }
  /** Has a side that `check` marks as one of its layer `a`. */
  | { kind: 'marked'; check: Ref }
  /** Is the polygon with the leftmost of the highest vertices. */
  | { kind: 'upperLeft' }
  | { kind: 'holeFraction'; fraction: Range }
  | { kind: 'circle'; radius: Range; sides: Range; tolerance: number; inscribed: boolean }
  /** Has four sides, none longer than `longest`. */
  | { kind: 'quad'; longest: number }
  | BridgeQuestion
  | AntennaQuestion;

export interface BridgeQuestion {
  kind: 'bridge';
  posts: Ref;
  length: Range;
  width: Range;
  ratio?: Range;
  pointTolerance: number;
  postTolerance: number;
}

/** Passes where the polygon's net has more than `limit` times as much antenna as gate. */
export interface AntennaQuestion {
  kind: 'antenna';
  /** The connections that exist at this process step. */
  connections: Nets['connections'];
  gate: Ref;
  /**
   * The antenna is the sum of these, each the area or perimeter of a layer on the net, times a factor.
   * A term with connections of its own is measured, and divided by the gate, on the net that those give.
   */
  terms: { layer: Ref; measure: 'area' | 'perimeter'; factor: number; connections?: Nets['connections'] }[];
  limit: number;
  /**
   * A net with at least `minArea` of diode (and more than none) is held to `limit + perArea * area` instead,
   * with its gate enlarged by `gatePerArea * area`. Without `limit` it always complies.
   */
  diode?: { layer: Ref; minArea: number; limit?: number; perArea: number; gatePerArea: number };
}

/** Wherever sides are wanted, a region stands for all of its sides. */
export type SidesStep =
  /**
   * Whole sides by length, by angle to the x axis (0 up to 180), and by how many of their two corners
   * are convex (`a` must then be a region). With `rest`, the others.
   */
  | { op: 'sides'; a: Ref; length?: Range; angles?: Range[]; convex?: Range; rest: boolean }
  /** The parts of sides that lie in one of these places. `b` is a region, or sides (which have no inside). */
  | { op: 'sideParts'; a: Ref; b: Ref; places: SidePlace[] };

/** On the boundary, `flush` has both materials on the same hand and `abutting` on opposite hands. */
export type SidePlace = 'inside' | 'outside' | 'flush' | 'abutting';

type WiresStep =
  | PairStep
  /** Corners whose inner angle is outside `allowed`. */
  | { op: 'corners'; a: Ref; allowed: Range }
  /** Vertices that are not on the grid. */
  | { op: 'vertices'; a: Ref; grid: number }
  | CornerPatternStep
  /** Set by the engine as the scope of a density step: the two corners of the bounding box, known to every panel. */
  | { op: 'bounds'; a: Ref };

/** Marks the parts of sides that are closer than `distance`. */
export interface PairStep {
  op: 'pairs';
  /**
   * `width`, `notch` and `gap` (notch and spacing as one check) look at `a` alone, with `b` the same.
   * `spacing` follows the options below.
   */
  kind: 'width' | 'notch' | 'gap' | 'spacing';
  a: PairSide;
  b: PairSide;
  distance: number;
  /** The limit between sides that are both at 45 degrees, if it differs. */
  diagonal?: number;
  /** Euclidean if missing. `projected` pairs only sides that face each other, like /CAP=90 on both. */
  metric?: 'square' | 'projected';
  /** Marks sides at exactly the distance too. */
  inclusive?: boolean;
  /** The relations that count. All are true for the kinds other than `spacing`. */
  cross: boolean;
  perp: boolean;
  t: boolean;
  over: boolean;
  end: boolean;
  /** Also counts sides whose directions differ by more than 90°, where one ends on the other. */
  wedges?: boolean;
  /** Only pairs on the same net, or only pairs on different nets. */
  nets?: 'same' | 'different';
  /** Only parallel sides that face each other over more than this length, or over at most this length. */
  longerThan?: number;
  atMost?: number;
  /** Ignores what other material of either layer hides. */
  shielded?: boolean;
  /** Ignores pairs of polygons that overlap anywhere. */
  skipOverlapping?: boolean;
  /** Drops wires shorter than this. */
  minLength?: number;
  /** Lists each pair in the log. */
  detail?: boolean;
}

export interface PairSide {
  layer: Ref;
  look?: 'in' | 'out';
  /** From 90 to 180, which is the default. */
  cap?: number;
  away?: { angle: number; sidesBack: number };
}

/**
 * Points whose four quadrants match a pattern. Bits 0 to 3 stand for the quadrants of `a`, counter-clockwise
 * from the upper right, and bits 4 to 7 for those of `b`. Turns and mirrors are already spelled out.
 */
export interface CornerPatternStep {
  op: 'cornerPattern';
  a: Ref;
  b: Ref;
  patterns: { filled: number; empty: number }[];
}
