// Draws a PDF's pages with PDFium. A phone has no viewer to embed, and no script in the file runs.
import { init, type WrappedPdfiumModule } from '@embedpdf/pdfium';
import wasmUrl from '@embedpdf/pdfium/pdfium.wasm?url';

const PAGE_PIXELS = 1650 * 2340;
const LONGEST_SIDE = 4000;
/** With annotations, in the byte order of a canvas. */
const RENDER_FLAGS = 0x01 | 0x10;

export interface Pdf {
  pageCount: number;
  draw: (number: number) => Promise<Blob>;
}

/** Each document has its own PDFium, whose memory goes when the document does. */
export async function openPdf(bytes: Uint8Array): Promise<Pdf> {
  const pdfium = await init({ wasmBinary: await (await fetch(wasmUrl)).arrayBuffer() });
  pdfium.PDFiumExt_Init();
  const pointer = pdfium.pdfium.wasmExports.malloc(bytes.length);
  heapOf(pdfium).set(bytes, pointer);
  const document = pdfium.FPDF_LoadMemDocument(pointer, bytes.length, '');
  if (!document)
    throw new Error('This PDF needs a password, or is damaged. Download it to open it.');
  return {
    pageCount: pdfium.FPDF_GetPageCount(document),
    draw: (number) => drawPage(pdfium, document, number - 1),
  };
}

async function drawPage(
  pdfium: WrappedPdfiumModule,
  document: number,
  index: number,
): Promise<Blob> {
  const page = pdfium.FPDF_LoadPage(document, index);
  if (!page) throw new Error('This page is damaged.');
  const [across, down] = [pdfium.FPDF_GetPageWidthF(page), pdfium.FPDF_GetPageHeightF(page)];
  const scale = Math.min(
    Math.sqrt(PAGE_PIXELS / (across * down)),
    LONGEST_SIDE / Math.max(across, down),
  );
  const [width, height] = [Math.ceil(across * scale), Math.ceil(down * scale)];

  const bitmap = pdfium.FPDFBitmap_Create(width, height, 1);
  pdfium.FPDFBitmap_FillRect(bitmap, 0, 0, width, height, 0xffffffff);
  pdfium.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, RENDER_FLAGS);
  const start = pdfium.FPDFBitmap_GetBuffer(bitmap);
  const image = new ImageData(width, height);
  image.data.set(heapOf(pdfium).subarray(start, start + image.data.length));
  pdfium.FPDFBitmap_Destroy(bitmap);
  pdfium.FPDF_ClosePage(page);

  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext('2d')!.putImageData(image, 0, 0);
  return canvas.convertToBlob();
}

function heapOf({ pdfium }: WrappedPdfiumModule): Uint8Array {
  return (pdfium as unknown as { HEAPU8: Uint8Array }).HEAPU8;
}
