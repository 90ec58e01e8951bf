// What would stop opening if every key server but a federation's present ones were switched off.
import { hasCode } from '../../src/base/errors.ts';
import type { Credential, Federation, Office } from '../../src/base/model.ts';
import type { Context } from '../../src/context.ts';
import { credentialsIn, type Coverage } from '../../src/institution/coverage.ts';
import { ringsOf } from '../../src/institution/office-secrets.ts';
import { findLabels, readPeople } from '../../src/institution/people.ts';
import { counterId, findCounters, ordersAt } from '../../src/orders/chain.ts';
import { readKeyrings } from '../../src/seal/keyring.ts';
import { needsResealing } from '../../src/seal/office-secret.ts';
import { identityOf, sameServers, serversOf } from '../../src/seal/seal.ts';
import { identities } from '../../src/sui/ids.ts';
import { readAccreditations, readClock } from '../../src/sui/objects.ts';
import { groupsOf } from '../../src/sui/parts.ts';
import { readCiphertext } from '../../src/walrus/read.ts';
import { named, type Seen } from './checks.ts';
import type { Scrutiny } from './scrutiny.ts';

const OFFICES_AT_ONCE = 50;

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

export async function checkFormerServers(context: Context, scrutiny: Scrutiny): Promise<Seen> {
  const found: Dependents = { offices: [], documents: [], shares: [], orders: [], unread: [] };
  let unchecked: string | undefined;
  for (const coverage of await scrutiny.coverages()) {
    if (!haveChanged(context, coverage)) continue;
    await findInOffices(context, coverage, found);
    await findInCredentials(context, coverage, found, scrutiny.progress('Checking key servers'));
    if (coverage.sample)
      unchecked =
        'the documents and shares outside a sample, which you should check before a server is switched off';
  }
  const parts = [
    named('Office secrets', found.offices),
    named('Documents', found.documents),
    named('Notes of live shares on', found.shares),
    named('Open orders', found.orders),
    named('Could not be fetched to tell', found.unread),
  ].flat();
  if (parts.length === 0) {
    const detail = unchecked
      ? 'No office or open order depends on a former key server, nor does a sample of the credentials.'
      : 'Nothing depends on a former key server.';
    return { detail, unchecked };
  }
  return {
    detail: `These still depend on former key servers. ${parts.join(' ')}`,
    mend:
      'Keep those servers running, and in seal.keyServers. A registrar of each office runs `sheepskin federation ' +
      'reseal-offices`, and settles those orders. For an office with staff, a member above it runs `sheepskin staff list`. Each student runs `sheepskin reseal ID`, or the office `sheepskin amend ID FILE --force`.',
    items: { ...found },
    unchecked,
  };
}

/** Fetching documents is slow, so it waits for a sign that the servers have ever changed. */
function haveChanged(context: Context, { federation, offices }: Coverage): boolean {
  const isFormer = judgeFor(context, federation);
  return (
    context.config.seal.keyServers.some(
      ({ objectId }) => !federation.keyServers.includes(objectId),
    ) || offices.some((office) => isFormer(identities.office(office.id), office.sealedSecret))
  );
}

async function findInOffices(
  context: Context,
  { federation, offices }: Coverage,
  found: Dependents,
): Promise<void> {
  const isFormer = judgeFor(context, federation);
  for (const some of groupsOf(offices, OFFICES_AT_ONCE)) {
    const stale = await Promise.all(some.map((it) => isBehind(context, it, federation)));
    const behind = some.filter((_, at) => stale[at]);
    const numbers = behind.map(({ accreditation }) => accreditation);
    for (const { number, name } of await readAccreditations(context, federation.id, numbers))
      found.offices.push(`#${number} (${name})`);

    if (!context.config.orders) continue;
    const ids = some.map(({ id }) => counterId(context, id));
    for (const counter of await findCounters(context, ids)) {
      const open = await ordersAt(context, counter, false);
      found.orders.push(
        ...open
          .filter(({ reference }) => isFormer(identityOf(reference) ?? '', reference))
          .map(({ id }) => id),
      );
    }
  }
}

/** By any of its rings of secrets, or a label of one of its people. */
async function isBehind(
  context: Context,
  office: Office,
  federation: Federation,
): Promise<boolean> {
  const [rings, people] = await Promise.all([
    ringsOf(context, office),
    readPeople(context, federation.id, office.accreditation),
  ]);
  const [keyrings, labels] = await Promise.all([
    readKeyrings(context, office, federation, rings),
    findLabels(context, federation.id, people),
  ]);
  return (
    keyrings.some(({ secrets }) => secrets.some(needsResealing)) ||
    labels.some(({ servers }) => !sameServers(servers, federation))
  );
}

async function findInCredentials(
  context: Context,
  coverage: Coverage,
  found: Dependents,
  onProgress: (read: number) => void,
): Promise<void> {
  const isFormer = judgeFor(context, coverage.federation);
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

  for await (const credentials of credentialsIn(context, coverage, onProgress)) {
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

/** Tells whether a ciphertext needs a server that the federation no longer uses. */
function judgeFor(
  context: Context,
  federation: Federation,
): (identity: string, ciphertext: Uint8Array) => boolean {
  return (identity, ciphertext) => {
    try {
      const { keyServers, threshold } = serversOf(context, identity, ciphertext);
      return keyServers.filter((id) => federation.keyServers.includes(id)).length < threshold;
    } catch (error) {
      if (hasCode(error, 'tampered')) return false;
      throw error;
    }
  };
}
