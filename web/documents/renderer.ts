// The renderer weighs several megabytes, so a page fetches it only when it meets a document.
import type { DocumentMaker, Examiner, PreviewCheck, Verification } from '../../src/index.ts';

export function loadRenderer(): Promise<typeof import('../../render/browser.ts')> {
  return import('../../render/browser.ts');
}

export const checkPreview: PreviewCheck = async (document) => {
  const { checkPreview, fonts } = await loadRenderer();
  return checkPreview(document, fonts);
};

export const examiner: Examiner = {
  capacity: 1,
  async examine(document) {
    const { examineDocument, fonts } = await loadRenderer();
    return examineDocument(document, fonts);
  },
};

export async function templateFrom(form: Uint8Array): Promise<DocumentMaker> {
  const { openTemplate } = await import('../../render/template/index.ts');
  return openTemplate(form, (await loadRenderer()).fonts);
}

export async function diplomaFormFor(institution: string, qr: boolean): Promise<Uint8Array> {
  const { diplomaForm } = await import('../../render/template/index.ts');
  return diplomaForm({ institution, qr }, (await loadRenderer()).fonts);
}

export async function reportOf(verification: Verification): Promise<Uint8Array> {
  const [{ makeReport }, { fonts }] = await Promise.all([
    import('../../render/report/index.ts'),
    loadRenderer(),
  ]);
  return makeReport(verification, location.origin, fonts);
}
