/** The list on the left: rules, the cells that break them, and the faults. Only the rows in sight are in the page. */
import { amountOf, type Contents, type Marker, markerBox } from '../contents.js';
import { byId, element, grouped, pointText } from './dom.js';

interface Branch {
  label: string;
  note: string;
  count: string;
  kind: 'rule' | 'cell' | 'group' | 'passed';
  children: Row[];
  open: boolean;
}

/** A fault's row stands for all of its markers. */
type Row = Branch | Marker[];

const ROW_PIXELS = 30;

export class Tree {
  /** The faults that pass the filter, in the list's order. */
  order: Marker[][] = [];
  private roots: Branch[] = [];
  private rows: Row[] = [];
  private chosen?: Marker[];
  private readonly scroller = byId('tree');

  constructor(
    private readonly contents: Contents,
    private readonly faults: Marker[][],
    private readonly onChoose: (marker: Marker) => void,
  ) {
    this.scroller.addEventListener('scroll', () => this.render());
    new ResizeObserver(() => this.render()).observe(this.scroller);
    this.filter('');
  }

  /** Keeps the errors whose rule, description or cell holds the text, or for "new" those that a baseline lacks. */
  filter(text: string): void {
    const { rules, notChecked, heading } = this.contents;
    const holds = (name: string): boolean => name.toLowerCase().includes(text.trim().toLowerCase());
    const named = rules.map(({ name, description = '', rank }) => holds(`${name} ${description} ${rank?.kind ?? ''}`));
    const byRule = rules.map(() => new Map<string, Marker[][]>());
    for (const fault of this.faults) {
      const [marker] = fault;
      if (!named[marker.rule] && !holds(marker.cell) && !(marker.new && text.trim() === 'new')) continue;
      const list = byRule[marker.rule].get(marker.cell) ?? [];
      byRule[marker.rule].set(marker.cell, list);
      list.push(fault);
    }
    const [failed, passed, skipped]: Branch[][] = [[], [], []];
    rules.forEach(({ name, description = '', rank, count, skipped: why }, rule) => {
      const cells = [...byRule[rule]].sort((a, b) => b[1].length - a[1].length);
      const children = cells.map(([cell, list]) => branch('cell', cell, '', grouped(list.flat().length), list));
      if (cells.length > 0 || (count > 0 && named[rule])) {
        const total = count > 0 ? grouped(count) : 'waived';
        failed.push(
          rank
            ? branch('rule', description, '', rank.share, children)
            : branch('rule', name, description, total, children),
        );
      } else if (named[rule]) (why || rank ? skipped : passed).push(branch('passed', name, why ?? description, '', []));
    });
    const absent = notChecked
      .filter(({ id }) => holds(id))
      .map(({ id, reason }) => branch('passed', id, reason, '', []));
    const group = (label: string, list: Branch[]): Branch[] =>
      list.length > 0 ? [branch('group', label, '', grouped(list.length), list)] : [];
    this.roots = [
      ...failed,
      ...group('Passed', passed),
      ...group(heading ? 'Too small to draw' : 'Not run', skipped),
      ...group('Not in the deck', absent),
    ];
    this.order = failed.flatMap(leavesOf);
    this.choose(this.chosen);
  }

  /** Opens the way to a fault, and brings it into sight. */
  choose(fault: Marker[] | undefined): void {
    this.chosen = fault;
    const reveal = (row: Row): boolean => {
      if (!('children' in row)) return row === fault;
      const inside = row.children.some(reveal);
      row.open ||= inside;
      return inside;
    };
    this.roots.some(reveal);
    this.rebuild();
    const top = fault ? this.rows.indexOf(fault) * ROW_PIXELS : -1;
    if (top < 0) return;
    const { scrollTop, clientHeight } = this.scroller;
    this.scroller.scrollTop = Math.max(Math.min(scrollTop, top - 2 * ROW_PIXELS), top + 2 * ROW_PIXELS - clientHeight);
  }

  private rebuild(): void {
    this.rows = [];
    const add = (row: Row): void => {
      this.rows.push(row);
      if ('children' in row && row.open) row.children.forEach(add);
    };
    this.roots.forEach(add);
    byId('rows').style.height = `${this.rows.length * ROW_PIXELS}px`;
    this.render();
  }

  private render(): void {
    const { scrollTop, clientHeight } = this.scroller;
    const first = Math.floor(scrollTop / ROW_PIXELS);
    const inSight = this.rows.slice(first, first + Math.ceil(clientHeight / ROW_PIXELS) + 1);
    byId('rows').style.paddingTop = `${first * ROW_PIXELS}px`;
    byId('rows').replaceChildren(
      ...inSight.map((row) => ('children' in row ? this.branchRow(row) : this.leafRow(row))),
    );
  }

  private branchRow(row: Branch): HTMLElement {
    const parts = [element('b', '', row.label), element('span', 'note', row.note), element('span', 'count', row.count)];
    const button = element('button', `row ${row.kind}`, ...parts);
    button.title = `${row.label} ${row.note}`;
    button.classList.toggle('waived', row.count === 'waived');
    if (row.children.length > 0) button.ariaExpanded = String(row.open);
    button.onclick = () => {
      row.open = !row.open;
      const [first] = row.open ? leavesOf(row) : [];
      if (first) this.onChoose(first[0]);
      else this.rebuild();
    };
    return button;
  }

  private leafRow(fault: Marker[]): HTMLElement {
    const [marker] = fault;
    const times = marker.fault === undefined ? 1 : this.contents.faults[marker.fault].times;
    const { x0, y0 } = markerBox(marker);
    const measured = marker.measured === undefined ? '' : amountOf(marker, marker.measured);
    const parts = [element('span', 'note', pointText(x0, y0)), element('span', '', measured)];
    if (marker.new) parts.splice(1, 0, element('b', 'new', 'new'));
    if (times > 1) parts.push(element('span', 'count', `×${grouped(times)}`));
    const button = element('button', `row error ${marker.waived === undefined ? '' : 'waived'}`, ...parts);
    button.ariaCurrent = String(fault === this.chosen);
    button.onclick = () => this.onChoose(marker);
    return button;
  }
}

function branch(kind: Branch['kind'], label: string, note: string, count: string, children: Row[]): Branch {
  return { kind, label, note, count, children, open: false };
}

function leavesOf(row: Row): Marker[][] {
  return 'children' in row ? row.children.flatMap(leavesOf) : [row];
}
