// Someone who keeps every key that the key servers will give them, with Seal's own client alone.
import { EncryptedObject } from '@mysten/seal';
import { bcs } from '@mysten/sui/bcs';
import type { Signer } from '@mysten/sui/cryptography';
import { Transaction } from '@mysten/sui/transactions';
import { fromHex } from '@mysten/sui/utils';
import { badgeKeyOf, PUBLISHED_KEY_BYTES } from '../../src/badges/key.ts';
import { createContext } from '../../src/context.ts';
import { keysOfSecret, unwrap, Wrapped } from '../../src/formats/office-keys.ts';
import { unlockRecord } from '../../src/formats/record.ts';
import { findClaimKey } from '../../src/office/claim-keys.ts';
import { readOfficeCopy } from '../../src/office/copies.ts';
import { associatedDataOf } from '../../src/seal/seal.ts';
import { RingKey, SealedSecret } from '../../src/sui/bcs.ts';
import { nameAbout, readList, readTail } from '../../src/sui/lists.ts';
import { findOffices, readFederation } from '../../src/sui/objects.ts';
import { newSession, sealClient } from './seal.ts';
import type { World } from './world.ts';

const EPOCHS = [0, 1, 2, 3, 4];
const u32 = (number: number) => bcs.u32().serialize(number).toHex();

/** Asks for the office's every identity: of each purpose and each of `owners`, and of epochs to come. */
export async function hoard(world: World, signer: Signer, office: string, owners: number[]) {
  const { packageId, versionId } = world.config;
  const context = () => createContext(world.sui, world.config);
  const { federation } = (await findOffices(context(), [office]))[0]!;
  const seal = sealClient(world);
  const sessionKey = await newSession(world, signer.toSuiAddress(), signer);
  const wanted = [
    { id: `03${office.slice(2)}`, policy: 'policy::seal_approve_office', rest: () => [] },
    ...EPOCHS.flatMap((epoch) => [
      ...[0, 1].map((purpose) => ({
        id: `04${office.slice(2)}0${purpose}${u32(epoch)}`,
        policy: 'office_policy::seal_approve_epoch',
        rest: (tx) => [tx.pure.u8(purpose), tx.pure.u32(epoch)],
      })),
      ...owners.map((owner) => ({
        id: `06${office.slice(2)}${u32(owner)}${u32(epoch)}`,
        policy: 'office_policy::seal_approve_links',
        rest: (tx) => [tx.pure.u32(owner), tx.pure.u32(epoch)],
      })),
    ]),
  ];
  const held = new Map<string, Uint8Array>();
  for (const { id, policy, rest } of wanted) {
    const tx = new Transaction();
    tx.moveCall({
      target: `${packageId}::${policy}`,
      arguments: [
        tx.pure.vector('u8', fromHex(id)),
        ...[versionId, federation, office].map((object) => tx.object(object)),
        ...rest(tx),
        tx.object.clock(),
      ],
    });
    try {
      const txBytes = await tx.build({ client: world.sui, onlyTransactionKind: true });
      await seal.fetchKeys({
        ids: [id],
        txBytes,
        sessionKey,
        threshold: world.config.seal.threshold,
      });
      held.set(id, txBytes);
    } catch {
      // Refused.
    }
  }

  const open = async (data: Uint8Array) => {
    const txBytes = held.get(EncryptedObject.parse(data).id);
    return txBytes && seal.decrypt({ data, sessionKey, txBytes });
  };

  /** Of all the secrets that are on chain by now, those that the keys open, and those that they wrap. */
  async function secrets() {
    const [found] = await findOffices(context(), [office]);
    const { accreditationCount } = await readFederation(context(), federation);
    const names = Array.from({ length: accreditationCount }, (_, it) => nameAbout('link keys', it));
    const lists = await Promise.all([
      readList(context(), office, ['secrets'], SealedSecret),
      ...['keyring', ...names].map(
        async (name) => (await readTail(context(), office, name, RingKey, 0)).entries,
      ),
    ]);
    const sealed = [found!.sealedSecret, ...lists.flat().map((it) => it.ciphertext)];
    const known = (await Promise.all(sealed.map(open))).filter((it) => it !== undefined);
    for (const ciphertext of sealed.toReversed()) {
      const wraps = associatedDataOf(ciphertext).slice(PUBLISHED_KEY_BYTES);
      for (const [name, locked] of wraps.length > 0 ? Wrapped.parse(wraps) : []) {
        const tries = await Promise.all(known.map((it) => unwrap(it, name, locked)));
        known.push(...tries.filter((it) => it !== undefined));
      }
    }
    return known.map((secret) => ({ office: found!, keys: keysOfSecret(secret) }));
  }

  return {
    opens: async (data: Uint8Array) => (await open(data)) !== undefined,
    signsAs: async () => (await secrets()).map(({ keys }) => badgeKeyOf(keys).did),
    /** What those secrets give away of a credential. */
    async knows(id: string) {
      const unlocked = await secrets();
      const credential = await world.client.view.credential(id);
      const keys = unlocked.map((it) => it.keys);
      const records = keys.map((it) => unlockRecord(it.records, id, credential.current));
      return [
        (await Promise.all(records)).some(Boolean) && 'record',
        (await readOfficeCopy(context(), unlocked, credential)) && 'claims',
        !credential.claimed && findClaimKey(keys, credential) && 'link',
      ].filter(Boolean);
    },
  };
}
