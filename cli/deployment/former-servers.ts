// What would stop opening if every key server but a federation's present ones were switched off.
import { hasCode } from '../../src/base/errors.ts';
import type { Credential, Federation } from '../../src/base/model.ts';
import type { Context } from '../../src/context.ts';
import { credentialsOf, officesIn } from '../../src/institution/offices.ts';
import { counterId, findCounters, ordersAt } from '../../src/orders/chain.ts';
import { needsResealing, readSecrets } from '../../src/seal/office-secret.ts';
import { identityOf, serversOf } from '../../src/seal/seal.ts';
import { identities } from '../../src/sui/ids.ts';
import { readMembers, readMigration } from '../../src/sui/members.ts';
import { readClock } from '../../src/sui/objects.ts';
import { readCiphertext } from '../../src/walrus/read.ts';
import type { Seen } from './checks.ts';

/** More are in the JSON. */
const NAMED = 5;

export interface Dependents {
  /** Accreditation numbers, with the names of their holders. */
  offices: string[];
  documents: string[];
  /** Credentials with a live share that the student could no longer read back. */
  shares: string[];
  /** Open orders whose reference the office could no longer read. */
  orders: string[];
  /** Documents that could not be fetched, so that nothing is known of them. */
  unread: string[];
}

export async function checkFormerServers(context: Context): Promise<Seen> {
  const found: Dependents = { offices: [], documents: [], shares: [], orders: [], unread: [] };
  for (const id of context.config.federations) {
    await findDependents(context, (await readMigration(context, id)).federation, found);
  }
  const parts = [
    named('Office secrets', found.offices),
    named('Documents', found.documents),
    named('Notes of live shares on', found.shares),
    named('Open orders', found.orders),
    named('Could not be fetched to tell', found.unread),
  ].flat();
  if (parts.length === 0) return { detail: 'Nothing depends on a former key server.' };
  return {
    detail: `These still depend on former key servers. ${parts.join(' ')}`,
    mend:
      "Keep those servers running, and in seal.keyServers. Each office's keeper runs `sheepskin federation " +
      'reseal-offices`, and settles those orders. Each student runs `sheepskin reseal ID`, or the office `sheepskin amend ID FILE --force`.',
    items: { ...found },
  };
}

async function findDependents(
  context: Context,
  federation: Federation,
  found: Dependents,
): Promise<void> {
  const members = await readMembers(context, federation);
  const offices = await officesIn(context, federation.id, members);
  const isFormer = (identity: string, ciphertext: Uint8Array): boolean => {
    try {
      const { keyServers, threshold } = serversOf(context, identity, ciphertext);
      return keyServers.filter((id) => federation.keyServers.includes(id)).length < threshold;
    } catch (error) {
      if (hasCode(error, 'tampered')) return false;
      throw error;
    }
  };
  // Fetching documents is slow, so it waits for a sign that the servers have ever changed.
  const hasChanged =
    context.config.seal.keyServers.some(
      ({ objectId }) => !federation.keyServers.includes(objectId),
    ) || offices.some((office) => isFormer(identities.office(office.id), office.sealedSecret));
  if (!hasChanged) return;

  const now = await readClock(context);
  // All of a quilt is sealed to the same servers.
  const byBlob = new Map<string, 'documents' | 'unread' | null>();
  const listOf = async ({ id, current }: Credential): Promise<'documents' | 'unread' | null> => {
    const location = current.locations.at(-1)!;
    if (!byBlob.has(location.blobId)) {
      const ciphertext = await readCiphertext(context, location).catch((error: unknown) => {
        if (!hasCode(error, 'storage_unavailable', 'storage_corrupt')) throw error;
      });
      byBlob.set(
        location.blobId,
        !ciphertext
          ? 'unread'
          : isFormer(identities.document(id, current), ciphertext)
            ? 'documents'
            : null,
      );
    }
    return byBlob.get(location.blobId) ?? null;
  };

  for (const office of offices) {
    if ((await readSecrets(context, office, federation)).some(needsResealing)) {
      found.offices.push(`#${office.accreditation} (${members[office.accreditation]!.name})`);
    }
    const counters = context.config.orders
      ? await findCounters(context, [counterId(context, office.id)])
      : [];
    for (const counter of counters) {
      const open = await ordersAt(context, counter, false);
      found.orders.push(
        ...open
          .filter(({ reference }) => isFormer(identityOf(reference) ?? '', reference))
          .map(({ id }) => id),
      );
    }
    for await (const credentials of credentialsOf(context, office)) {
      for (const credential of credentials.filter((it) => !it.erased && it.status !== 'voided')) {
        const { id, holder, grants } = credential;
        const list = await listOf(credential);
        if (list) found[list].push(id);
        if (
          grants.some(
            ({ expiresAt, note }) => expiresAt > now && isFormer(identities.notes(holder), note),
          )
        )
          found.shares.push(id);
      }
    }
  }
}

function named(what: string, items: string[]): string[] {
  if (items.length === 0) return [];
  const more = items.length > NAMED ? `, and ${items.length - NAMED} more (see --json)` : '';
  return [`${what}: ${items.slice(0, NAMED).join(', ')}${more}.`];
}
