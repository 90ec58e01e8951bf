import type * as z from 'zod';
import type { verifyRequestSchema } from '../src/links/protocol.ts';
import { asJson, askWorker } from '../src/links/request.ts';
import { verificationSchema, type Verification } from '../src/verification/report.ts';

export function verifyAtWorker(body: z.infer<typeof verifyRequestSchema>): Promise<Verification> {
  const url = `${location.origin}/v1/verify`;
  return askWorker({ url, body, timeoutMs: 60_000 }, asJson(verificationSchema));
}
