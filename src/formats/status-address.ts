// The address on a verification report. It holds no secret, so it gives the status and no name.
import { linkCutShort } from './envelope.ts';
import { fragmentOf, unpaste } from './pasted.ts';

export interface StatusAddress {
  id: string;
  /** The one that the report describes. */
  revision: number;
}

export function formatStatusAddress(workerUrl: string, { id, revision }: StatusAddress): string {
  return `${workerUrl.replace(/\/+$/, '')}/p#${id}.${revision}`;
}

function looksLikeStatusAddress(text: string): boolean {
  return /\/p\/?(\?[^#]*)?#0(x[\da-f]*(\.\d*)?)?$/i.test(unpaste(text));
}

/** Takes the whole address or its fragment. With no revision, it is only a credential's ID. */
export function parseStatusAddress(text: string): { id: string; revision?: number } | undefined {
  const pattern = /^(0x[\da-f]{64})(?:\.(\d{1,9}))?$/i;
  const [, id, revision] = pattern.exec(fragmentOf(text)) ?? [];
  if (id) return { id: id.toLowerCase(), revision: revision ? Number(revision) : undefined };
  if (looksLikeStatusAddress(text)) throw linkCutShort();
  return undefined;
}
