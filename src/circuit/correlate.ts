/** Relates the attributes of designs to what was measured of them. */

import { groupedBy } from '../report/report.js';
import { InputError } from '../support/errors.js';
import { byText } from './circuit.js';
import { chanceOf, fitLine, ranks } from './statistics.js';
import { figuresIn, keyOf, readTable, type Table } from './table.js';

export interface Correlations {
  version: number;
  /** Those in both tables. */
  designs: number;
  /** By measure, the closest first. */
  correlations: Correlation[];
  /** What was left out, and why. */
  notes: string[];
}

interface Correlation {
  measure: string;
  attribute: string;
  /** The designs that have both figures. */
  designs: number;
  pearson: number;
  /** The two-sided p-value of `pearson`. */
  p: number;
  spearman: number;
  slope: number;
  intercept: number;
}

/** By column and then by design. A design may have several rows. */
type Columns = Map<string, { name: string; figures: Map<string, number[]> }>;

const FEWEST_DESIGNS = 3;

/** The column named `design`, or else the first, names the designs. */
function gather(tables: Table[], notes: string[]): { columns: Columns; designs: Map<string, string> } {
  const columns: Columns = new Map();
  const designs = new Map<string, string>();
  for (const table of tables) {
    const key = Math.max(0, table.header.map(keyOf).indexOf('design'));
    const names = table.rows.map(({ cells, line }) => {
      if (!cells[key]) throw new InputError(`${table.path}:${line}: the row names no design`);
      designs.set(keyOf(cells[key]), cells[key]);
      return keyOf(cells[key]);
    });
    for (const [index, name] of table.header.entries()) {
      if (index === key) continue;
      const values = figuresIn(table, index);
      if (!values) {
        notes.push(`the column ${name} of ${table.path} has no figures`);
        continue;
      }
      const column = columns.get(keyOf(name)) ?? { name, figures: new Map<string, number[]>() };
      columns.set(keyOf(name), column);
      for (const [row, value] of values.entries()) {
        if (!Number.isNaN(value) && !column.figures.get(names[row])?.push(value))
          column.figures.set(names[row], [value]);
      }
    }
  }
  return { columns, designs };
}

/** Takes the paths of CSV files. A design that was measured in several rows, such as lots, counts once, with their mean. */
export function correlate(attributePaths: string[], measuredPath: string): Correlations {
  const notes: string[] = [];
  const attributes = gather(attributePaths.map(readTable), notes);
  const measured = gather([readTable(measuredPath)], notes);
  for (const { name, figures } of attributes.columns.values()) {
    const [design] = [...figures].find(([, values]) => new Set(values).size > 1) ?? [];
    if (design) throw new InputError(`the design ${attributes.designs.get(design)} has two values of ${name}`);
  }
  const shared = [...attributes.designs.keys()].filter((design) => measured.designs.has(design)).sort(byText);
  for (const [own, other, lack] of [
    [attributes, measured, 'no measurements'],
    [measured, attributes, 'no attributes'],
  ] as const) {
    const alone = [...own.designs].flatMap(([key, name]) => (other.designs.has(key) ? [] : name));
    if (alone.length > 0) notes.push(`${lack} for ${alone.join(', ')}`);
  }

  const correlations: Correlation[] = [];
  const skipped: { attribute: string; why: string }[] = [];
  const mean = (values: number[] = []): number => values.reduce((sum, value) => sum + value, 0) / values.length;
  const figure = (value: number): number => Number(value.toPrecision(6));
  for (const measure of measured.columns.values()) {
    const found: Correlation[] = [];
    for (const { name: attribute, figures } of attributes.columns.values()) {
      const both = shared.filter((design) => figures.has(design) && measure.figures.has(design));
      const x = both.map((design) => figures.get(design)?.[0] ?? 0);
      const y = both.map((design) => mean(measure.figures.get(design)));
      const line = both.length < FEWEST_DESIGNS ? undefined : fitLine(x, y);
      if (!line) {
        const why = both.length < FEWEST_DESIGNS ? `fewer than ${FEWEST_DESIGNS} designs have` : 'nothing varies in';
        skipped.push({ attribute, why: `${why} ${measure.name} against` });
        continue;
      }
      found.push({
        measure: measure.name,
        attribute,
        designs: both.length,
        pearson: figure(line.r),
        p: figure(chanceOf(line.r, both.length)),
        spearman: figure(fitLine(ranks(x), ranks(y))?.r ?? 0),
        slope: figure(line.slope),
        intercept: figure(line.intercept),
      });
    }
    correlations.push(
      ...found.sort((a, b) => Math.abs(b.pearson) - Math.abs(a.pearson) || byText(a.attribute, b.attribute)),
    );
  }
  if (shared.length >= FEWEST_DESIGNS) {
    for (const [why, same] of groupedBy(skipped, (each) => each.why)) {
      notes.push(`${why} ${same.map(({ attribute }) => attribute).join(', ')}`);
    }
  }
  if (correlations.length === 0) {
    const need = `${FEWEST_DESIGNS} designs with figures that vary in both tables, which share ${shared.length}`;
    throw new InputError([`a correlation needs ${need}`, ...notes].join('; '));
  }
  return { version: 1, designs: shared.length, correlations, notes };
}
