import { encodeQuilt } from '@mysten/walrus';
import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { packQuilts } from '../../../../src/office/pipeline/packing.ts';

const pack = (sizes: number[], shards = 1000) => packQuilts(sizes, (size) => size, shards);
const times = (count: number, size: number) => new Array<number>(count).fill(size);

/** The size that Walrus's own encoder gives. */
function encodedSize(sizes: number[], numShards: number) {
  const blobs = sizes.map((size, at) => ({
    contents: new Uint8Array(size),
    identifier: `${at}`.padStart(3, '0'),
  }));
  return encodeQuilt({ blobs, numShards }).quilt.length;
}

it('places every document once, in quilts that Walrus encodes within the size foreseen', async () => {
  const size = fc.oneof(fc.integer({ min: 1, max: 3000 }), fc.integer({ min: 1, max: 40_000 }));
  await fc.assert(
    fc.property(
      fc.array(size, { maxLength: 150, size: 'max' }),
      fc.constantFrom(11, 100, 1000),
      (sizes, shards) => {
        const quilts = pack(sizes, shards);
        expect(quilts.flatMap(({ items }) => items).sort()).toEqual(sizes.toSorted());
        for (const { items, bytes } of quilts)
          expect(encodedSize(items, shards)).toBeLessThanOrEqual(bytes);
      },
    ),
    { numRuns: 25, seed: 4 },
  );
});

it('keeps one large document from swelling a quilt of small ones', () => {
  const sizes = [...times(665, 2000), 100_000];
  const stored = pack(sizes).reduce((sum, { items }) => sum + encodedSize(items, 1000), 0);
  expect(stored).toBeLessThan(encodedSize(sizes, 1000) / 20);
});

it('steps round the count at which a quilt doubles', () => {
  const quilts = pack(times(1000, 104_000));
  expect(quilts).toHaveLength(3);
  expect(quilts.reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThan(1.02 * 1000 * 104_000);
  expect(pack(times(334, 20_000)).map(({ items }) => items.length)).toEqual([334]);
});

it('keeps quilts small enough to hold in memory, whatever the documents', () => {
  const quilts = pack([...times(9000, 104_000), ...times(20, 33 * 2 ** 20)]);
  expect(quilts.flatMap(({ items }) => items)).toHaveLength(9020);
  expect(Math.max(...quilts.map(({ bytes }) => bytes))).toBeLessThanOrEqual(72 * 2 ** 20);
});
