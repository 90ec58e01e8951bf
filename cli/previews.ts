// What a link would show of a file. The renderer is loaded only by the commands that need it.
import { mkdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { PreviewError, type Preview, type PreviewDocument } from '../render/types.ts';
import { SheepskinError } from '../src/base/errors.ts';
import type { SheepskinClient } from '../src/client.ts';
import { decodeText } from '../src/documents/encoding.ts';
import { detectMediaType } from '../src/documents/media-type.ts';
import { previewWarnings, type PreviewCheck } from '../src/documents/previews.ts';
import type { BatchPlan } from '../src/office/batch/index.ts';
import { onFile, readDocument, writeOutput } from './files.ts';
import type { Session } from './session.ts';
import { note } from './terminal.ts';

const ROWS_PREVIEWED = 10;

export const NO_TEXT = { code: 'no_text', message: 'This page has no text. It may be a scan.' };

export const checkPreview: PreviewCheck = async (document) => {
  const { checkPreview, fonts } = await import('../render/node.ts');
  return checkPreview(document, fonts);
};

/** A file that holds nothing but a link stands for that link. */
export async function isDocumentFile(path: string): Promise<boolean> {
  const info = await stat(path).catch(() => undefined);
  if (!info?.isFile()) return false;
  return !/^\s*https?:\/\/\S+\s*$/.test(
    decodeText((await readDocument(path)).bytes.subarray(0, 4096)),
  );
}

export async function previewFile(
  session: Session,
  path: string,
  { page, text, out }: { page: number; text?: boolean; out: string },
): Promise<void> {
  const file = await readDocument(path);
  const document = { ...file, mediaType: await detectMediaType(file.bytes, file.name) };
  const warnings: { code: string; message: string }[] = await previewWarnings(
    checkPreview,
    document,
  );
  const preview = await open(document);
  if (preview.kind === 'none') {
    throw new SheepskinError('no_preview', warnings[0]?.message ?? preview.message);
  }
  const contents = await (text ? preview.readText(page).catch(rethrow) : draw(preview, page));
  if (contents === '') warnings.push(NO_TEXT);
  session.warn(warnings);
  await writeOutput(out, contents);
  const pages = preview.pageCount;
  session.answer({ out, page, pages, warnings }, `Wrote page ${page} of ${pages} to ${out}.`);
}

/** Writes every page of a few rows: those with warnings, and then those with the longest names. */
export async function previewPlan(
  client: SheepskinClient,
  plan: BatchPlan,
  folder: string,
): Promise<void> {
  const warned = new Set(plan.warnings.map(({ row }) => row));
  const weight = ({ row, name }: BatchPlan['rows'][0]): number =>
    (warned.has(row) ? 1000 : 0) + (name?.length ?? 0);
  const rows = plan.rows.toSorted((a, b) => weight(b) - weight(a)).slice(0, ROWS_PREVIEWED);
  await onFile('make the folder', folder, () => mkdir(folder, { recursive: true }));
  let written = 0;
  for (const { row } of rows) {
    const preview = await open(await client.batch.document({ plan, row }));
    for (let page = 1; preview.kind === 'pages' && page <= preview.pageCount; page++) {
      // The plan has already warned of a page that cannot be drawn.
      const image = await draw(preview, page).catch(() => undefined);
      if (image) await writeOutput(join(folder, `row-${row}-page-${page}.png`), image);
      if (image) written++;
    }
  }
  note(
    `Previews of ${rows.length} of ${plan.rows.length} rows are in ${folder}: ${written} in all.`,
  );
}

async function open(document: PreviewDocument): Promise<Preview> {
  const { openPreview, fonts } = await import('../render/node.ts');
  return openPreview(document, fonts);
}

async function draw(preview: Preview & { kind: 'pages' }, page: number): Promise<Uint8Array> {
  const { trialWatermark } = await import('../render/node.ts');
  return (await preview.renderPage(page, trialWatermark()).catch(rethrow)).bytes;
}

function rethrow(cause: unknown): never {
  if (!(cause instanceof PreviewError)) throw cause;
  const code = cause.code === 'page_out_of_range' ? 'not_found' : 'no_preview';
  throw new SheepskinError(code, cause.message, { cause });
}
