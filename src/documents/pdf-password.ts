import { contains } from './bytes.ts';

/** How pdf-lib says that the empty password, or any password at all, will not do. */
const LOCKED = /NEEDS PASSWORD|unknown encryption method/;

/**
 * Whether a PDF refuses to open with the empty password, which is what every reader tries first.
 * One encrypted to a certificate counts too. One too damaged to tell does not.
 */
export async function needsPassword(pdf: Uint8Array): Promise<boolean> {
  // The trailer is never compressed or encrypted, so most files need no parsing.
  if (!contains(pdf, '/Encrypt')) return false;
  const { PDFDocument, ParseSpeeds } = await import('@cantoo/pdf-lib');
  try {
    await PDFDocument.load(pdf, {
      password: '',
      parseSpeed: ParseSpeeds.Fastest,
      updateMetadata: false,
    });
    return false;
  } catch (error) {
    return error instanceof Error && LOCKED.test(error.message);
  }
}
