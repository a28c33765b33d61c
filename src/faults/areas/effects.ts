/**
 * What a defect does to the circuit, in one form however it came about, so that equal effects are one fault.
 *
 * A record lists the parts that are cut off, the groups of joined nodes and the other changes, each list after its
 * length. A node is a net, or the number of nets plus a part.
 */

import type { Flows } from '../../support/flows.js';
import { IntList } from '../../support/int-list.js';
import { scrambled } from '../../support/scramble.js';
import type { CircuitMesh } from './circuit-mesh.js';
import { Interner, type Lists, sortFew } from './interner.js';
import { Kind } from './primitives.js';
import { DRAIN, GATE, SOURCE } from './terminals.js';

/** One way in which cuts part a net: the marks on the far side, as the ends of their runs. */
export interface Severance {
  net: number;
  runs: number[];
  makesChannel: boolean;
}

/** A change is three values: a primitive's record, or this with a net and the gate's node or -1. */
export const NEW_DEVICE = 8;

/** A piece of a net that the cuts leave whole. The one that has the net's root has the side 0. */
interface Piece {
  net: number;
  side: number;
  terminals: number[];
  /** Pieces that are joined lead to one. */
  leader?: Piece;
  /** Its number in the record, or -1 if it has no terminal and so is nothing to the circuit. */
  node: number;
}

function leaderOf(piece: Piece): Piece {
  return piece.leader ? leaderOf(piece.leader) : piece;
}

export class Effects {
  readonly records = new Interner();
  /** Lists of terminals, in rising order. */
  readonly parts = new Interner();
  private readonly netCount: number;
  /** By net, its first terminal. */
  private readonly firsts: Int32Array;
  /** By mark, a hash of the severances that it lies beyond. */
  private readonly sides: Int32Array;
  private readonly list = new IntList();
  private pieces: Piece[] = [];

  constructor(private readonly mesh: CircuitMesh) {
    this.netCount = mesh.extraction.circuit.nets.length;
    this.sides = new Int32Array(mesh.nets.length);
    this.firsts = new Int32Array(this.netCount + 1);
    for (const { net } of mesh.terminals) this.firsts[net + 1]++;
    for (let net = 0; net < this.netCount; net++) this.firsts[net + 1] += this.firsts[net];
  }

  /** `others` holds the records of the primitives that are not cuts. Gives -1 if the circuit is as it was. */
  numberOf(flows: Flows, severances: Severance[], others: number[]): number {
    const { mesh, sides } = this;
    const gone: number[] = [];
    for (let i = 0; i < others.length; i += 3)
      if (others[i] === Kind.shorted || others[i] === Kind.lost) gone.push(others[i + 1]);
    this.pieces = [];
    const beyond = this.cut(flows, severances, gone);

    const at = (point: number): Piece =>
      point < 0 ? this.piece(~point, 0) : this.piece(mesh.nets[flows.nodes[point]], sides[point]);
    const pin = (device: number, which: number): Piece =>
      at(flows.marks[mesh.tiles.count + mesh.pins[3 * device + which]]);
    const changes: number[][] = [];
    let spot: Piece | undefined;
    for (let i = 0; i < others.length; i += 3) {
      const [kind, a, b] = [others[i], others[i + 1], others[i + 2]];
      if (kind === Kind.touch) spot = join(spot ?? at(a), at(a));
      else if (kind === Kind.join) join(at(a), at(b));
      else if (kind === Kind.shorted) join(pin(a, SOURCE), pin(a, DRAIN));
      else if (kind === Kind.oxide) join(pin(a, GATE), pin(a, b));
      if (kind > Kind.join && !(kind === Kind.changed && gone.includes(a))) changes.push([kind, a, b]);
    }
    for (const mark of beyond) sides[mark] = 0;

    const pieces = severances.length > 0 ? this.settled(gone) : this.pieces;
    const parts: number[] = [];
    const groups = new Map<Piece, number[]>();
    for (const piece of pieces) {
      const leader = leaderOf(piece);
      if (piece.node >= this.netCount) parts.push(piece.node - this.netCount);
      if (piece.node >= 0 && !groups.get(leader)?.push(piece.node)) groups.set(leader, [piece.node]);
    }
    const joined: number[][] = [];
    for (const group of groups.values()) {
      sortFew(group);
      if (group.length > 1) joined.push(group);
    }
    for (const { net, makesChannel } of severances) {
      if (!makesChannel || changes.some(([kind, a]) => kind === NEW_DEVICE && a === net)) continue;
      if (pieces.some((piece) => piece.net === net && piece.node >= this.netCount))
        changes.push([NEW_DEVICE, net, (spot && groups.get(leaderOf(spot))?.[0]) ?? -1]);
    }
    if (parts.length + joined.length + changes.length === 0) return -1;

    return this.record(parts, joined, changes);
  }

  /** Takes over another thread's faults, and gives the number here of each. */
  adopt(effects: Lists, parts: Lists): Int32Array {
    const { netCount } = this;
    const own = parts.starts
      .subarray(1)
      .map((end, part) => this.parts.numberOf(parts.values.subarray(parts.starts[part], end)));
    const nodeOf = (node: number): number => (node < netCount ? node : netCount + own[node - netCount]);
    return effects.starts.subarray(1).map((_, fault) => {
      const { cut, joined, changes } = recordAt(effects, fault);
      const groups = joined.map((group) => group.map(nodeOf));
      for (const group of groups) sortFew(group);
      for (const change of changes) {
        if (change[0] !== NEW_DEVICE) continue;
        const gate = nodeOf(change[2]);
        change[2] = groups.find((group) => group.includes(gate))?.[0] ?? gate;
      }
      return this.record(
        cut.map((part) => own[part]),
        groups,
        changes,
      );
    });
  }

  private record(parts: number[], joined: number[][], changes: number[][]): number {
    const { list } = this;
    sortFew(parts);
    if (joined.length > 1) joined.sort((a, b) => a[0] - b[0]);
    if (changes.length > 1) changes.sort((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2]);
    list.length = 0;
    list.push(parts.length);
    for (const part of parts) list.push(part);
    list.push(joined.length);
    for (const group of joined) {
      list.push(group.length);
      for (const node of group) list.push(node);
    }
    for (const change of changes) for (const value of change) list.push(value);
    return this.records.numberOf(list.data, list.length);
  }

  private piece(net: number, side: number): Piece {
    for (const piece of this.pieces) if (piece.net === net && piece.side === side) return piece;
    const piece = { net, side, terminals: [], leader: undefined, node: net };
    this.pieces.push(piece);
    return piece;
  }

  /** Makes the pieces of the severed nets, and gives the marks whose side it has set. */
  private cut({ nodes }: Flows, severances: Severance[], gone: number[]): number[] {
    const { sides, mesh } = this;
    const beyond: number[] = [];
    severances.forEach(({ net, runs }, number) => {
      const hash = scrambled(number + 1);
      this.piece(net, 0);
      for (let i = 0; i < runs.length; i += 2) {
        for (let mark = runs[i]; mark < runs[i + 1]; mark++) {
          if (sides[mark] === 0) beyond.push(mark);
          sides[mark] = (sides[mark] + hash) | 0;
        }
      }
    });
    for (const mark of beyond) {
      const terminal = nodes[mark] - mesh.tiles.count;
      if (terminal >= 0 && !gone.includes(mesh.terminals[terminal].device))
        this.piece(mesh.nets[nodes[mark]], sides[mark]).terminals.push(terminal);
    }
    return beyond;
  }

  /** Merges the pieces of one net that are joined again, and numbers those that are left. */
  private settled(gone: number[]): Piece[] {
    const kept: Piece[] = [];
    // A net's main piece was made before its others.
    for (const piece of this.pieces) {
      const twin = kept.find((each) => each.net === piece.net && leaderOf(each) === leaderOf(piece));
      if (twin) twin.terminals = twin.terminals.concat(piece.terminals);
      else kept.push(piece);
    }
    for (const piece of gone.length > 0 ? kept.filter(({ side }) => side === 0) : [])
      this.passOnName(piece, kept, gone);
    for (const piece of kept) {
      const { side, terminals } = piece;
      if (side === 0) continue;
      if (terminals.length > 32) terminals.sort((a, b) => a - b);
      else sortFew(terminals);
      piece.node = terminals.length === 0 ? -1 : this.netCount + this.parts.numberOf(terminals);
    }
    return kept;
  }

  /** The net's name stays with its first terminal. If that is gone with its device, the next may be in another piece. */
  private passOnName(main: Piece, pieces: Piece[], gone: number[]): void {
    const isLeft = (terminal: number): boolean => !gone.includes(this.mesh.terminals[terminal].device);
    const end = this.firsts[main.net + 1];
    let first = this.firsts[main.net];
    while (first < end && !isLeft(first)) first++;
    const others = pieces.filter((piece) => piece.net === main.net && piece !== main);
    const heir = others.find(({ terminals }) => terminals.includes(first));
    if (!heir) return;
    const taken = new Set(others.flatMap(({ terminals }) => terminals));
    main.terminals = [];
    for (let terminal = first; terminal < end; terminal++)
      if (isLeft(terminal) && !taken.has(terminal)) main.terminals.push(terminal);
    [main.side, heir.side] = [heir.side, 0];
  }
}

function join(a: Piece, b: Piece): Piece {
  const [first, second] = [leaderOf(a), leaderOf(b)];
  if (first !== second) second.leader = first;
  return first;
}

export function recordAt(
  { values, starts }: Lists,
  fault: number,
): { cut: number[]; joined: number[][]; changes: number[][] } {
  let at = starts[fault];
  const take = (count: number): number[] => {
    const list: number[] = [];
    while (list.length < count) list.push(values[at++]);
    return list;
  };
  const cut = take(values[at++]);
  const [joined, changes]: number[][][] = [[], []];
  for (let groups = values[at++]; groups > 0; groups--) joined.push(take(values[at++]));
  while (at < starts[fault + 1]) changes.push(take(3));
  return { cut, joined, changes };
}
