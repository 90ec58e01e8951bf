import { detectMediaType } from './media-type.ts';
import { needsPassword } from './pdf-password.ts';

export interface DocumentFacts {
  mediaType: string;
  /** True for a PDF that nobody can open without a password. An owner password does not count. */
  passwordProtected: boolean;
}

/** Says what a file is before it is sealed. Never throws: an unknown file is still issuable. */
export async function inspectDocument(bytes: Uint8Array, fileName: string): Promise<DocumentFacts> {
  const mediaType = await detectMediaType(bytes, fileName);
  return {
    mediaType,
    passwordProtected: mediaType === 'application/pdf' && (await needsPassword(bytes)),
  };
}
