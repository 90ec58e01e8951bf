// How large a ciphertext is, by Walrus's own objects, before any of it is downloaded.
import { rpc } from '../../src/chain/rpc.ts';
import type { Context } from '../../src/context.ts';
import type { Location } from '../../src/model.ts';
import { readLeases } from '../../src/storage/leases.ts';
import { freshWalrus } from '../../src/storage/walrus.ts';

/** Fixed for the life of a Walrus network. */
let quiltColumns: number | undefined;

/** A quilt's patch fills whole columns, so its size is rounded up to them. */
export async function storedSizes(context: Context, locations: Location[]): Promise<number[]> {
  const leases = await readLeases(
    context,
    locations.map(({ blobObject }) => blobObject),
  );
  const columns = locations.some(({ patch }) => patch) ? await columnsOf(context) : 1;
  return locations.map(({ blobObject, patch }) => {
    const { size } = leases.get(blobObject)!;
    return patch ? (size * (patch.end - patch.start)) / columns : size;
  });
}

async function columnsOf(context: Context): Promise<number> {
  if (quiltColumns) return quiltColumns;
  const walrus = await freshWalrus(context);
  const shards = (await rpc(context, () => walrus.systemState())).committee.n_shards;
  return (quiltColumns = shards - Math.floor((shards - 1) / 3));
}
