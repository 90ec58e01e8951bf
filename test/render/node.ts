/** The renderer in this process, for tests that need no Worker. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkPreview, fonts, openPreview } from '../../render/node.ts';
import { detectMediaType } from '../../src/common.ts';
import { Picture } from './picture.ts';

export function caseFile(name: string): Buffer {
  return readFileSync(join(import.meta.dirname, 'cases', name));
}

const documentOf = async (bytes: Uint8Array) => ({
  bytes,
  mediaType: await detectMediaType(bytes, ''),
});

export async function faultOf(bytes: Uint8Array) {
  return checkPreview(await documentOf(bytes), fonts);
}

export async function previewOf(bytes: Uint8Array) {
  const preview = await openPreview(await documentOf(bytes), fonts);
  if (preview.kind === 'none') throw new Error(preview.message);
  return preview;
}

export async function pictureOf(bytes: Uint8Array, page = 1, recipient = 'Acme'): Promise<Picture> {
  const preview = await previewOf(bytes);
  const image = await preview.renderPage(page, { recipient, viewedAt: new Date(0) });
  return Picture.decode(Buffer.from(image.bytes), preview.pageCount);
}

/** The share of the print in a picture that another lacks, or has besides. */
export function difference(a: Picture, b: Picture): number {
  let [either, one] = [0, 0];
  for (let at = 0; at < Math.min(a.body.length, b.body.length); at += 3) {
    const [first, second] = [a.body[at]! < 150, b.body[at]! < 150];
    if (first || second) either++;
    if (first !== second) one++;
  }
  return one / either;
}
