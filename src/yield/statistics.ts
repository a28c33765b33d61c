/** The defect statistics file. docs/yield.md defines it. */

import * as z from 'zod';
import { checkedJson, readJson, readsVersion } from '../report/json-input.js';
import { packageFile } from '../support/package.js';

const VERSION = 1;

const positive = z.number().positive();
const law = z.discriminatedUnion('law', [
  z.strictObject({
    law: z.literal('power'),
    peak: positive,
    power: z.number().gt(1).max(20).default(3),
    rise: z.number().min(0).max(20).default(1),
  }),
  z.strictObject({ law: z.literal('gamma'), shape: z.number().min(1).max(100), scale: positive }),
  z.strictObject({
    law: z.literal('table'),
    table: z.array(z.strictObject({ size: positive, share: z.number().min(0).max(1) })).min(1),
  }),
]);

const schema = z.strictObject({
  version: z.literal(VERSION, readsVersion(VERSION)),
  description: z.string().optional(),
  illustrative: z.boolean().default(false),
  clustering: positive.optional(),
  sizes: law,
  defects: z
    .array(
      z.strictObject({
        fault: z.enum(['short', 'open', 'via', 'pinhole']),
        layer: z.string().trim().min(1).default('*'),
        perCm2: z.number().min(0),
        sizes: law.optional(),
      }),
    )
    .min(1),
});

export type Statistics = z.infer<typeof schema> & { file: string };

export function starterFile(): string {
  return packageFile('samples/defects.json');
}

export function readStatistics(file: string): Statistics {
  return { ...checkedJson(file, readJson(file), schema), file };
}
