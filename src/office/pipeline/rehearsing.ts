// What attesting will cost, found by running it on the node before anything is bought.
import { PUBLISHED_KEY_BYTES } from '../../badges/key.ts';
import { randomBytes } from '../../base/bytes.ts';
import { onChain } from '../../claims/statements.ts';
import type { Context } from '../../context.ts';
import { lockedSize } from '../../formats/record.ts';
import { linksOf } from '../../institution/office-secrets.ts';
import { readSecrets } from '../../seal/office-secret.ts';
import { ExecutionFailure } from '../../sui/aborts.ts';
import { Office } from '../../sui/bcs.ts';
import type { Thunk } from '../../sui/calls/arguments.ts';
import {
  gasPrice,
  LEAST_UNITS,
  MIST_PER_STORED_BYTE,
  rehearsedFee,
  simulatedFee,
} from '../../sui/fees.ts';
import { officeId } from '../../sui/ids.ts';
import { keepsRecords } from '../../sui/upgrades.ts';
import { blobPlaceholder, UNBOUGHT_BLOB } from '../../walrus/costs.ts';
import type { Registrar } from '../registrar.ts';
import { sealOverhead } from '../revisions.ts';
import type { Desk } from './desk.ts';
import { lastCall, type Task } from './tasks.ts';

const OFFICE_SECRET_BYTES = 33 + PUBLISHED_KEY_BYTES;
/** What the fields of a new ring take, beside its first secret. */
const RING_ENTRY_BYTES = 1000n;

export type FeeOf = (tasks: Task[]) => Promise<bigint>;

/** Placeholders stand for the blob, and for the registrar's office if it is not open yet. */
export function rehearser(context: Context, { way, own }: Desk): FeeOf {
  const { actor, signer, federation, member } = way.registrar;
  const payer = signer.toSuiAddress();
  const office = officeId(context.config, federation.id, member.number);
  const placeholders = blobPlaceholder();
  if (!own) {
    const fields = { id: office, federation: federation.id, accreditation: member.number };
    const secret = blankSecret(way.registrar);
    placeholders.set(office, Office.serialize({ ...fields, successor: null, secret }).toBytes());
  }

  const attest = (task: Task): Thunk => {
    const { to: address, record, number } = task;
    // As large as the real draft will be, with the same claims.
    const draft = {
      number,
      commitment: new Uint8Array(32),
      claims: record.claims.map(onChain),
      record: new Uint8Array(lockedSize(record)),
      location: { ...UNBOUGHT_BLOB, patch: { start: 1, end: 2 } },
    };
    const holder = address ? { student: address } : { claimKey: payer };
    return lastCall(context, way, task, { actor, office, key: randomBytes(32), holder, draft });
  };
  return (some) =>
    rehearsedFee(context, payer, (tx) => some.forEach((task) => attest(task)(tx)), placeholders);
}

export async function openingFee(context: Context, registrar: Registrar): Promise<bigint> {
  const { signer, actor } = registrar;
  const open = context.call.openOffice({ actor, sealedSecret: blankSecret(registrar) });
  try {
    return await simulatedFee(context, signer.toSuiAddress(), open);
  } catch (error) {
    // Another run by the same registrar got there first.
    if (error instanceof ExecutionFailure && error.abort === 'EOfficeExists') return 0n;
    throw error;
  }
}

/** One for each secret that has to be added first. An estimate, since the office may not be open yet. */
export async function newSecretFees(
  context: Context,
  { way, own }: Desk,
  makesLinks: boolean,
): Promise<bigint[]> {
  const { registrar } = way;
  const isLinkSecretDue = async (): Promise<boolean> => {
    if (!own?.isWritable) return true;
    const ring = linksOf(registrar, own.office);
    const secrets = await readSecrets(context, own.office, registrar.federation, ring);
    return !secrets.some(({ madeIn }) => madeIn === own.secret.madeIn);
  };
  const due = [
    own?.isWritable === false,
    makesLinks && (await keepsRecords(context)) && (await isLinkSecretDue()),
  ];
  if (!due.includes(true)) return [];
  const bytes = BigInt(blankSecret(registrar).length) + RING_ENTRY_BYTES;
  const fee = bytes * MIST_PER_STORED_BYTE + LEAST_UNITS * (await gasPrice(context));
  return due.filter(Boolean).map(() => fee);
}

function blankSecret({ federation }: Registrar): Uint8Array {
  return new Uint8Array(OFFICE_SECRET_BYTES + sealOverhead(federation.keyServers.length));
}
