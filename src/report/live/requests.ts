/** The requests that `drc serve` takes. Lengths are in micrometres. docs/editing.md describes them. */
import * as z from 'zod';
import { InputError } from '../../support/errors.js';
import { problemOf } from '../json-input.js';
import { WITHIN } from '../viewer/explain.js';

export const PROTOCOL_VERSION = 1;

const point = z.tuple([z.number(), z.number()]);
const box = z.tuple([z.number(), z.number(), z.number(), z.number()]);
const layer = z.union([z.string(), z.int().min(0)]).transform(String);
const points = (least: number): z.ZodType<number[]> =>
  z
    .array(z.number())
    .min(2 * least)
    .refine(({ length }) => length % 2 === 0, 'needs x, y pairs');

const shape = z
  .strictObject({
    layer,
    box: box.optional(),
    polygon: points(3).optional(),
    path: points(2).optional(),
    width: z.number().positive().optional(),
    extensions: point.optional(),
    round: z.boolean().optional(),
  })
  .refine(
    (each) => [each.box, each.polygon, each.path].filter(Boolean).length === 1,
    'needs one of box, polygon and path',
  )
  .refine(
    ({ path, width, extensions, round }) => (path ? width !== undefined : (width ?? extensions ?? round) === undefined),
    'a path needs a width, and only a path has a width, extensions or round ends',
  );

const ids = z.array(z.int().min(0)).min(1);
const refuse = z.boolean().optional();
const common = {
  id: z.union([z.string(), z.number()]).optional(),
  version: z.literal(PROTOCOL_VERSION, `this server speaks version ${PROTOCOL_VERSION}`).optional(),
};

const request = z.discriminatedUnion(
  'op',
  [
    z.strictObject({ ...common, op: z.literal('add'), shapes: z.array(shape).min(1), refuse }),
    z.strictObject({ ...common, op: z.literal('remove'), ids, refuse }),
    z.strictObject({ ...common, op: z.literal('move'), ids, by: point, refuse }),
    z.strictObject({ ...common, op: z.literal('undo') }),
    z.strictObject({
      ...common,
      op: z.literal('query'),
      window: box,
      mode: z.enum(['meeting', 'inside', 'partly']).default('meeting'),
      layer: layer.optional(),
    }),
    z.strictObject({ ...common, op: z.literal('explain'), at: point, within: z.number().min(0).default(WITHIN) }),
    z.strictObject({
      ...common,
      op: z.literal('check'),
      window: box.optional(),
      phase: z.enum(['edit', 'closing', 'all']).default('all'),
    }),
    z.strictObject({ ...common, op: z.literal('save'), path: z.string().min(1) }),
  ],
  'a request is an object whose op is add, remove, move, undo, query, explain, check or save',
);

export type Request = z.infer<typeof request>;
export type ShapeText = z.infer<typeof shape>;

export function requestOf(value: unknown): Request {
  const { data, error } = request.safeParse(value);
  if (data) return data;
  throw new InputError(problemOf(error.issues[0]));
}
