// Written here, since a WASM encoder would add its own heap.
import crc32 from 'crc-32';
import { deflate } from '../platform.ts';
import type { Size } from '../wasm/pdf-file.ts';
import { toIndexed, type Grain } from './palette.ts';

type Chunk = [type: string, data: Uint8Array];

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
const TRUE_COLOR = 2;
const INDEXED = 3;
const FILTER_SUB = 1;
const TEXT_PAGE_BYTES = 195_000;
/**
 * A dense page takes a coarser one, until it is small enough. Neighbouring shades are less than
 * twice the watermark's strength apart, so that rounding can never take the mark away.
 */
const GRAINS: Grain[] = [
  { shades: Array.from({ length: 18 }, (_, step) => 15 * step), tint: 16 },
  { shades: [0, 20, 42, 70, 100, 130, 160, 190, 215, 235, 255], tint: 32 },
  { shades: [0, 45, 100, 155, 215, 255], tint: 64 },
  { shades: [0, 70, 140, 215, 255], tint: 128 },
];

/**
 * Encodes pixels of four bytes as a PNG. A picture keeps more shades than text needs, and all its
 * colours if they are many. It may use `pixels` as its workspace, spoiling them.
 */
export function encodePng(
  pixels: Uint8Array,
  size: Size,
  isPicture: boolean,
): Uint8Array<ArrayBuffer> {
  let png: Uint8Array<ArrayBuffer> | undefined;
  for (const grain of isPicture ? GRAINS.slice(0, 1) : GRAINS) {
    const indexed = toIndexed(pixels, size, grain);
    if (!indexed) continue;
    const data = deflate(indexed.scanlines, 6);
    png = assemble(
      size,
      [indexed.depth, INDEXED],
      [
        ['PLTE', indexed.palette],
        ['IDAT', data],
      ],
    );
    if (png.length <= TEXT_PAGE_BYTES) break;
  }
  if (png) return png;
  const data = deflate(toScanlines(pixels, size.width, size.height), 2);
  return assemble(size, [8, TRUE_COLOR], [['IDAT', data]]);
}

function assemble(
  { width, height }: Size,
  format: [depth: number, colorType: number],
  body: Chunk[],
): Uint8Array<ArrayBuffer> {
  const header = new Uint8Array(13);
  new DataView(header.buffer).setUint32(0, width);
  new DataView(header.buffer).setUint32(4, height);
  header.set(format, 8);
  const chunks: Chunk[] = [['IHDR', header], ...body, ['IEND', new Uint8Array()]];

  const png = new Uint8Array(chunks.reduce((sum, [, data]) => sum + 12 + data.length, 8));
  const view = new DataView(png.buffer);
  png.set(SIGNATURE);
  let at = SIGNATURE.length;
  for (const [type, data] of chunks) {
    const end = at + 8 + data.length;
    view.setUint32(at, data.length);
    png.set(new TextEncoder().encode(type), at + 4);
    png.set(data, at + 8);
    view.setInt32(end, crc32.buf(png.subarray(at + 4, end)));
    at = end + 4;
  }
  return png;
}

/** Works in place: a scanline is shorter than its pixels, so writing never overtakes reading. */
function toScanlines(pixels: Uint8Array, width: number, height: number): Uint8Array {
  const words = new Int32Array(pixels.buffer, pixels.byteOffset, width * height);
  let to = 0;
  for (let y = 0; y < height; y++) {
    let previous = 0;
    for (let x = 0; x < width; x++) {
      const pixel = words[y * width + x]!;
      if (x === 0) pixels[to++] = FILTER_SUB;
      pixels[to++] = pixel - previous;
      pixels[to++] = (pixel >> 8) - (previous >> 8);
      pixels[to++] = (pixel >> 16) - (previous >> 16);
      previous = pixel;
    }
  }
  return pixels.subarray(0, to);
}
