/** The project file, which holds the arguments of a run so that CI needs one short command. */
import { dirname, isAbsolute, join } from 'node:path';
import { REPORT_NAMES } from '../report/ci/formats.js';
import { checkedJson, readJson, readsVersion, refusal } from '../report/json-input.js';
import type { RunOptions } from '../report/options.js';
import { findFile } from '../support/text.js';

export const PROJECT_FILE = 'floe.json';
const FORMAT_VERSION = 1;
const PATHS = ['layout', 'out', 'secondCell', 'waivers', 'baseline', 'masks', 'markers'];

export type Project = Pick<RunOptions, 'rules' | 'layout' | 'out'> & Partial<RunOptions>;

/** The file's fields, not yet checked, with paths taken from its folder. */
export function projectFields(path: string): Record<string, unknown> {
  const fields = readJson(path);
  if (!(fields instanceof Object) || Array.isArray(fields)) throw refusal(path, ['this is not one JSON object']);
  const beside = (value: unknown): unknown =>
    typeof value === 'string' && value !== '' && !isAbsolute(value)
      ? join(dirname(path), value.replaceAll('\\', '/'))
      : value;
  const resolved = (key: string, value: unknown): unknown => {
    if (PATHS.includes(key)) return Array.isArray(value) ? value.map(beside) : beside(value);
    // A bare name that is no file here is a built-in deck, or one in DRC_PATH.
    const isHere = (extension: string): boolean => findFile(`${beside(value)}${extension}`) !== undefined;
    const isPath =
      key === 'rules' && (/[\\/]/.test(`${value}`) || /\.(rul|bb)$/i.test(`${value}`) || ['.rul', '.bb'].some(isHere));
    return isPath ? beside(value) : value;
  };
  return Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, resolved(key, value)]));
}

export async function readProject(path: string): Promise<Project> {
  const z = await import('zod');
  const text = z.string().min(1);
  const texts = z.preprocess((value) => (typeof value === 'string' ? [value] : value), z.array(text));
  const flag = z.boolean();
  const optional = z.object({
    top: text,
    eachCell: flag,
    cells: texts,
    allowMissing: texts,
    allowPartial: flag,
    lambda: z.number().positive(),
    secondCell: text,
    secondTop: text,
    do: texts,
    layers: texts,
    defines: z.record(z.string(), z.union([text, z.number()]).transform(String)),
    signoff: flag,
    waivers: texts,
    baseline: text,
    reports: z.array(z.enum(REPORT_NAMES)),
    html: flag,
    byCell: flag,
    attributeLimit: z.int().nonnegative(),
    masks: text,
    markers: text,
  });
  const schema = z.strictObject({
    version: z.literal(FORMAT_VERSION, readsVersion(FORMAT_VERSION)),
    rules: text,
    layout: text,
    out: text,
    ...optional.partial().shape,
  });
  const { version, ...project } = checkedJson(path, projectFields(path), schema);
  return project;
}
