// What a student does with a credential, apart from sharing it.
import { parseAddress, parseId } from '../base/input.ts';
import type { CredentialOptions } from '../base/options.ts';
import type { Context } from '../context.ts';
import { MAX_LINK_DOCUMENTS } from '../formats/link.ts';
import { atMostOnce } from '../sui/at-most-once.ts';
import { execute } from '../sui/execute.ts';
import { readCredential } from '../sui/objects.ts';
import { withNote } from '../sui/office-log.ts';
import { groupsOf } from '../sui/parts.ts';

/** With their notes, as many calls as a sponsor takes in one transaction. */
const CREDENTIALS_AT_ONCE = MAX_LINK_DOCUMENTS / 2;

/** One credential, or all that a recovery covers. */
export type RecoveryOptions = Omit<CredentialOptions, 'id'> & { id: string | string[] };

export async function move(
  context: Context,
  options: CredentialOptions & { to: string },
): Promise<void> {
  const to = parseAddress(options.to);
  const id = parseId(options.id);
  await atMostOnce(context, options.signer, ['move', id, to], async (attempt) => {
    const credential = await readCredential(context, id);
    if (attempt.earlier && credential.holder === to) return;
    await attempt.execute(await withNote(context, credential, context.call.move({ id, to })));
  });
}

/** The calls that need nothing but the credential. */
export async function callOn(
  context: Context,
  name: 'erase' | 'vetoRecovery' | 'finishRecovery',
  options: RecoveryOptions,
): Promise<void> {
  const changes = await Promise.all(
    [...new Set([options.id].flat())].map(async (id) => {
      const credential = await readCredential(context, id);
      return withNote(context, credential, context.call[name](credential));
    }),
  );
  for (const some of groupsOf(changes, CREDENTIALS_AT_ONCE)) {
    await execute(context, options.signer, (tx) => some.forEach((change) => change(tx)));
  }
}
