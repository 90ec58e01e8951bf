import { bcs } from '@mysten/sui/bcs';
import { BlobId } from './layouts.ts';

const VERSION = 1;
const HAS_TAGS = 1;

/** A version byte and a u32 length come before the index; a patch has a byte of flags as well. */
const INDEX_HEADER = 5;
const PATCH_HEADER = 6;

const Index = bcs.vector(
  bcs.struct('QuiltPatchV1', {
    end: bcs.u16(),
    identifier: bcs.string(),
    tags: bcs.map(bcs.string(), bcs.string()),
  }),
);

export const PatchId = bcs.struct('QuiltPatchId', {
  quiltId: BlobId,
  version: bcs.u8(),
  start: bcs.u16(),
  end: bcs.u16(),
});

/** One file of a quilt. It fills the columns from `start` to before `end`. */
export interface Patch {
  id: string;
  identifier: string;
  tags: Record<string, string>;
  start: number;
  end: number;
}

/** A blob read as a matrix of symbols, stored row by row, whose columns hold an index and files. */
export class Quilt {
  readonly patches: Patch[];
  readonly #bytes: Buffer;
  readonly #rows: number;
  readonly #columns: number;
  readonly #symbol: number;

  /** Throws if the blob is not a quilt. */
  constructor(quiltId: string, bytes: Buffer, shards: number) {
    const faulty = Math.floor((shards - 1) / 3);
    this.#bytes = bytes;
    this.#rows = shards - 2 * faulty;
    this.#columns = shards - faulty;
    this.#symbol = bytes.length / (this.#rows * this.#columns);
    if (!Number.isInteger(this.#symbol) || bytes[0] !== VERSION) throw new Error('Not a quilt');

    const indexSize = INDEX_HEADER + this.#read(0, INDEX_HEADER).readUInt32LE(1);
    const index = Index.parse(new Uint8Array(this.#read(0, indexSize).subarray(INDEX_HEADER)));
    const firstColumn = Math.ceil(indexSize / (this.#rows * this.#symbol));
    this.patches = index.map(({ end, identifier, tags }, position) => {
      const start = index[position - 1]?.end ?? firstColumn;
      const id = PatchId.serialize({ quiltId, version: VERSION, start, end }).toBytes();
      return {
        id: Buffer.from(id).toString('base64url'),
        identifier,
        tags: Object.fromEntries(tags),
        start,
        end,
      };
    });
  }

  contents({ start }: Patch): Buffer<ArrayBuffer> {
    const header = this.#read(start, PATCH_HEADER);
    let rest = this.#read(start, PATCH_HEADER + header.readUInt32LE(1)).subarray(PATCH_HEADER);
    // The identifier, and any tags, are repeated here, each after its u16 length.
    rest = rest.subarray(2 + rest.readUInt16LE());
    return header.readUInt8(5) & HAS_TAGS ? rest.subarray(2 + rest.readUInt16LE()) : rest;
  }

  /** Reads down a column, and on down the next ones. */
  #read(column: number, length: number): Buffer<ArrayBuffer> {
    if (length > (this.#columns - column) * this.#rows * this.#symbol) {
      throw new Error('A length in the quilt runs past its end');
    }
    const result = Buffer.alloc(length);
    for (let n = 0; n * this.#symbol < length; n++) {
      const cell = (n % this.#rows) * this.#columns + column + Math.floor(n / this.#rows);
      this.#bytes.copy(result, n * this.#symbol, cell * this.#symbol, (cell + 1) * this.#symbol);
    }
    return result;
  }
}
