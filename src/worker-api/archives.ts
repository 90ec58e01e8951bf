// What the keeper of an archive tells the worker, so that administrators know that there is one.
import * as z from 'zod';
import { utf8 } from '../base/bytes.ts';
import { idSchema } from '../formats/schemas.ts';

export const syncReportSchema = z.strictObject({
  address: idSchema,
  at: z.int().positive().describe("When the archive was up to date, by the chain's clock"),
  signature: z.base64().max(8192).describe("That account's, of a personal message"),
});

export const archivesSchema = z.object({
  archives: z.array(
    z.object({
      federation: z.string(),
      member: z
        .number()
        .nullable()
        .describe('It covers this member and all below it, or with null all'),
      at: z.number(),
    }),
  ),
});

export type Archives = z.infer<typeof archivesSchema>['archives'];

export function syncMessage(packageId: string, at: number): Uint8Array {
  return utf8(`My archive of the Sheepskin package ${packageId} was up to date at ${at}`);
}
