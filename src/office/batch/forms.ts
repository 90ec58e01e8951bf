// Documents that are drawn from a form.
import { sha256 } from '@noble/hashes/sha2.js';
import { shortDigest } from '../../formats/record.ts';
import type { Source } from '../pipeline/index.ts';

/** Makes each student's PDF from their row. */
export interface DocumentMaker {
  /** Each is filled from the column of that name, or with the name, the serial or a claim. */
  fields: string[];
  /** Those of `fields` that have a value of their own, which they keep if nothing fills them. */
  readOnly?: string[];
  /** The form's own bytes, from which a document can be drawn again. */
  form?: Uint8Array;
  /** Whether it shows the address at which the credential is checked, as a QR code. */
  showsAddress?: boolean;
  /** Is called to plan and again to issue, so the same values must give the same bytes. With no address, a placeholder is drawn. */
  make(values: Record<string, string>, address?: string): Promise<Uint8Array>;
}

export function drawnFrom(
  template: DocumentMaker,
): (path: string, values: Record<string, string>) => Source {
  const { form, showsAddress } = template;
  const kept = form && { form, digest: shortDigest(sha256(form)) };
  return (path, values) => ({
    path,
    text: Object.values(values),
    drawing: kept && { ...kept, values },
    showsAddress,
    read: (address) => template.make(values, address),
  });
}
