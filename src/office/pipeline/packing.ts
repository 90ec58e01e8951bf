// Divides documents among quilts so that Walrus bills the least.
//
// A quilt is a matrix whose columns all have one size, and each patch takes whole columns. At 1,000
// shards, 333 equal documents fill the 667 columns two apiece, while 334 take one apiece of columns
// twice as large. On top of that every quilt, however small, is billed 61 MiB.
import { SheepskinError } from '../../base/errors.ts';
import { MIB } from '../../walrus/funds.ts';

/** Room for 666 documents of 100 KB. A run holds about two quilts in memory. */
const MAX_QUILT_BYTES = 72 * MIB;
const MAX_SYMBOL_BYTES = 65_534;
const MAX_INDEX_COLUMNS = 10;
/** With identifiers of three characters and no tags. */
const INDEX_HEADER_BYTES = 7;
const INDEX_ENTRY_BYTES = 7;
const PATCH_HEADER_BYTES = 12;
/** Symbols have an even size. Each size is tried up to this, and then a sample half a percent apart. */
const SYMBOL_STEPS = 400;

/** Added for each quilt, so that of two cuts that are billed alike, the one with fewer uploads wins. */
const TIE_BREAK_MIB = 2 ** -20;

/** So many documents seal in about the time that the smallest blob takes to encode and store. */
const QUICK_TO_SEAL = 60;

export interface Packed<Item> {
  items: Item[];
  /** The quilt's size, with its padding. */
  bytes: number;
}

/** One size of quilt, and how many of the items from some position on it can take. */
interface Mould {
  bytes: number;
  billedMib: number;
  columnBytes: number;
  freeColumns: number;
  end: number;
}

/**
 * Sorts by size, and finds the cheapest cut into runs, working back from the smallest item. It is
 * linear in their number.
 */
export function packQuilts<Item>(
  unsorted: Item[],
  sizeOf: (item: Item) => number,
  shards: number,
): Packed<Item>[] {
  const items = unsorted.toSorted((a, b) => sizeOf(b) - sizeOf(a));
  const sizes = items.map((item) => sizeOf(item) + PATCH_HEADER_BYTES);
  const moulds = mouldsFor(shards, items.length);

  const best = new Array<{ billedMib: number; bytes: number; end: number }>(items.length + 1);
  best.fill({ billedMib: Infinity, bytes: 0, end: items.length });
  best[items.length] = { billedMib: 0, bytes: 0, end: items.length };
  for (let start = items.length - 1; start >= 0; start--) {
    for (const mould of moulds) {
      const { bytes, columnBytes } = mould;
      mould.freeColumns -= Math.ceil(sizes[start]! / columnBytes);
      while (mould.freeColumns < 0)
        mould.freeColumns += Math.ceil(sizes[--mould.end]! / columnBytes);
      const billedMib = mould.billedMib + TIE_BREAK_MIB + best[mould.end]!.billedMib;
      if (mould.end > start && billedMib < best[start]!.billedMib) {
        best[start] = { billedMib, bytes, end: mould.end };
      }
    }
  }

  if (best[0]!.billedMib === Infinity) {
    const message = `A document is larger than Walrus can store with ${shards} shards.`;
    throw new SheepskinError('document_too_large', message);
  }
  const quilts: Packed<Item>[] = [];
  for (let start = 0; start < items.length; start = best[start]!.end) {
    quilts.push({ items: items.slice(start, best[start]!.end), bytes: best[start]!.bytes });
  }
  return inWorkingOrder(quilts);
}

/**
 * Each quilt is stored while the next is sealed, so Johnson's rule applies: first those that take
 * longer to store than to seal, and then the rest from the largest down, to leave a short tail.
 */
function inWorkingOrder<Item>(quilts: Packed<Item>[]): Packed<Item>[] {
  const rank = ({ items }: Packed<Item>): number =>
    items.length < QUICK_TO_SEAL ? Infinity : items.length;
  return quilts.sort((a, b) => rank(b) - rank(a) || 0);
}

function mouldsFor(shards: number, count: number): Mould[] {
  const faulty = Math.floor((shards - 1) / 3);
  const [rows, columns] = [shards - 2 * faulty, shards - faulty];
  const indexBytes = INDEX_HEADER_BYTES + INDEX_ENTRY_BYTES * Math.min(count, columns - 1);
  const largest = Math.min(MAX_SYMBOL_BYTES, MAX_QUILT_BYTES / (rows * columns));

  const moulds: Mould[] = [];
  for (let symbol = 2; symbol <= largest; symbol += 2 * Math.ceil(symbol / SYMBOL_STEPS)) {
    const columnBytes = rows * symbol;
    const indexColumns = Math.ceil(indexBytes / columnBytes);
    if (indexColumns > MAX_INDEX_COLUMNS) continue;
    const encodedBytes = shards * ((rows + columns) * symbol + 64 * shards + 32);
    moulds.push({
      bytes: columns * columnBytes,
      billedMib: Math.ceil(encodedBytes / MIB),
      columnBytes,
      freeColumns: columns - indexColumns,
      end: count,
    });
  }
  return moulds;
}
