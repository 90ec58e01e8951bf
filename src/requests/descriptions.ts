// An ancestor cannot read an office's records. So the office that starts a recovery leaves them its
// word on whose each credential is: a sealed message, whose text is the JSON [name, serial].
import type { Signer } from '@mysten/sui/cryptography';
import { toHex } from '@mysten/sui/utils';
import * as z from 'zod';
import { randomBytes } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import type { Credential } from '../base/model.ts';
import type { Context } from '../context.ts';
import { capacitiesOf, chooseCapacity } from '../institution/capacities.ts';
import type { Registrar } from '../office/registrar.ts';
import { sealTo, unseal } from '../seal/seal.ts';
import { decodeMessage, encodeMessage } from '../seal/to-office.ts';
import { Description } from '../sui/bcs.ts';
import type { Thunk } from '../sui/calls/arguments.ts';
import { identities } from '../sui/ids.ts';
import { readList } from '../sui/lists.ts';
import { readCredential } from '../sui/objects.ts';
import { isRecovering, type Recovering } from '../sui/recoveries.ts';
import type { Whose } from './covering.ts';
import type { PendingRecovery, ReviewedCredential, ReviewedRecovery } from './model.ts';

const fields = z.tuple([z.string().nullable(), z.string().nullable()]);

export interface ReviewOptions {
  signer: Signer;
  recovery: PendingRecovery;
}

/** The call to make after the one that starts the recovery. */
export async function describing(
  context: Context,
  { actor, federation }: Registrar,
  { credential, named }: Whose,
  to: string,
): Promise<Thunk> {
  const { id } = credential;
  const salt = `0x${toHex(randomBytes(32))}`;
  const plain = encodeMessage(id, JSON.stringify([named.name, named.serial]));
  const sealed = await sealTo(context, federation, identities.recovery({ id, to, salt }), plain);
  return context.call.describeRecovery({ actor, credential, to, salt, sealed });
}

/** Only one that its starter left for this very recovery, and not for an earlier one. */
export async function findDescription(
  context: Context,
  { id, office, recovery }: Recovering,
): Promise<typeof Description.$inferType | undefined> {
  return (await readList(context, office, ['recovery', id], Description)).find(
    ({ to, act }) =>
      to === recovery.to && act.by === recovery.startedBy && Number(act.atMs) >= recovery.startedAt,
  );
}

export async function reviewRecovery(
  context: Context,
  { signer, recovery }: ReviewOptions,
): Promise<ReviewedRecovery> {
  const credentials: ReviewedCredential[] = [];
  let isCorrected = false;
  // In turn, so that one signature serves them all.
  for (const it of recovery.credentials) {
    const credential = await readCredential(context, it.id);
    credentials.push({ ...it, ...(await readWhose(context, signer, credential, recovery)) });
    isCorrected ||= credential.current.issuedAt > credential.recovery!.startedAt;
  }
  // The office said whose they are at the start, so a correction since may have changed the name.
  return {
    ...recovery,
    credentials: credentials.map((it) => (isCorrected ? { ...it, name: null } : it)),
  };
}

async function readWhose(
  context: Context,
  signer: Signer,
  credential: Credential,
  { to }: PendingRecovery,
): Promise<Pick<ReviewedCredential, 'name' | 'serial' | 'description'>> {
  const unnamed = { name: null, serial: null };
  const { id } = credential;
  if (!isRecovering(credential) || credential.recovery.to !== to) {
    throw new SheepskinError('wrong_state', 'No recovery is under way to that address.');
  }
  const found = await findDescription(context, credential);
  if (!found) return { ...unnamed, description: 'none' };

  const described = { id, to, salt: found.salt, office: credential.office };
  const address = signer.toSuiAddress();
  try {
    const capacities = await capacitiesOf(context, address, credential.federation);
    const { actor } = await chooseCapacity(context, address, capacities, (it) =>
      context.call.approveDescription({ ...described, actor: it.actor }),
    );
    const guarded = {
      identity: identities.recovery(described),
      approval: context.call.approveDescription({ ...described, actor }),
      refusal: 'Only those who may approve the recovery can read whose it is.',
    };
    const text = decodeMessage(id, await unseal(context, { signer }, guarded, found.sealed));
    const [name, serial] = fields.parse(JSON.parse(text ?? ''));
    return { name, serial, description: serial === null ? 'none' : 'read' };
  } catch (error) {
    // Move takes any bytes, and an approver who cannot get the key may still know the graduate.
    const expected = [SheepskinError, SyntaxError, z.ZodError];
    if (!expected.some((type) => error instanceof type)) throw error;
    return { ...unnamed, description: 'unreadable' };
  }
}
