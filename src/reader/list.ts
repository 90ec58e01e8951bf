import type { Signer } from '@mysten/sui/cryptography';
import type { Credential } from '../base/model.ts';
import type { Warning } from '../base/options.ts';
import type { Context } from '../context.ts';
import { exposedUntil } from '../institution/badge-issuers.ts';
import { unlockOffices, type UnlockedOffice } from '../institution/office-secrets.ts';
import { credentialsOf } from '../institution/offices.ts';
import { findBySerial } from '../office/earlier.ts';
import { officesOf, readRecords, registrarsOf } from '../office/registrar.ts';
import { plainSerial } from '../roster/serials.ts';
import { checkFresh } from '../sui/freshness.ts';
import { namesDownTo } from '../sui/members.ts';
import { readBookmarked, readClock } from '../sui/objects.ts';
import { readVerdicts } from '../sui/views.ts';
import { readStoredUntil } from '../walrus/leases.ts';
import { summaryOf, type Listed, type Role } from '../office/records/listed.ts';
import { isSlowToList, listRecords, type Reading } from '../office/records/reading.ts';
import { matching } from './search.ts';

export interface ListOptions extends Reading {
  signer: Signer;
  /** Defaults to all three. Only `issuer` asks the signer for a signature. */
  roles?: Role[];
  /** Only what the signer's offices issued under this serial. It needs no cache. */
  serial?: string;
  /** Only those that have every word of this in a serial, name, degree, year, date of birth or ID. */
  search?: string;
}

interface Entry {
  credential: Credential;
  role: Role;
  expiresAt?: number;
}

/** What the account holds, was granted or has issued, oldest first. No indexer is involved. */
export async function list(context: Context, options: ListOptions): Promise<Listed[]> {
  const { signer, serial, search, roles = ['holder', 'grantee', 'issuer'] } = options;
  const wantsBookmarks = serial === undefined && roles.some((role) => role !== 'issuer');
  const [entries, issued] = await Promise.all([
    wantsBookmarks ? bookmarked(context, signer.toSuiAddress()) : [],
    roles.includes('issuer') ? issuedBy(context, options) : [],
  ]);
  const own = await describe(
    context,
    entries.filter(({ role }) => roles.includes(role)),
  );
  const all = [...own, ...issued].sort((a, b) => a.issuedAt - b.issuedAt || (a.id < b.id ? -1 : 1));
  return search === undefined ? all : matching(all, search);
}

/** Bookmarks outlive grants and moves, so each is checked against its attestation. */
export async function bookmarked(context: Context, address: string): Promise<Entry[]> {
  const [credentials, now] = await Promise.all([
    readBookmarked(context, address),
    readClock(context),
  ]);
  checkFresh(now);
  return credentials.flatMap((credential): Entry[] => {
    if (credential.holder === address) return [{ credential, role: 'holder' }];
    const grants = credential.grants.filter(({ grantee }) => grantee === address);
    const expiresAt = Math.max(...grants.map((grant) => grant.expiresAt));
    return expiresAt > now ? [{ credential, role: 'grantee', expiresAt }] : [];
  });
}

async function issuedBy(context: Context, options: ListOptions): Promise<Listed[]> {
  const { signer, serial, search, onWarning } = options;
  const listed = new Map<string, Listed>();
  const hasSerial = (it: Listed): boolean =>
    serial === undefined || plainSerial(it.serial ?? '') === plainSerial(serial);

  for (const registrar of await registrarsOf(context, signer, context.config.federations)) {
    const { person, name } = registrar.member;
    if (person && person.standing.kind !== 'active') {
      onWarning?.({ code: 'left_office', message: `This account no longer works in ${name}.` });
      continue;
    }
    const offices = await officesOf(context, registrar);
    const { keptOffices, warnings } = await unlockOffices(context, registrar, offices);
    warnings.forEach((warning) => onWarning?.(warning));
    const add = async (some: Listed[]): Promise<void> => {
      for (const it of await withExposures(context, registrar.federation.id, some))
        if (!listed.get(it.id)?.serial) listed.set(it.id, it);
    };
    const asIssued = (credentials: Credential[]): Promise<Listed[]> =>
      describe(
        context,
        credentials.map((credential) => ({ credential, role: 'issuer' })),
        keptOffices,
      );

    if (registrar.isMigrated) {
      // A whole serial is worth a direct look before a large office is read for the first time.
      const wanted =
        serial ?? (search && (await isSlowToList(context, keptOffices)) ? search : undefined);
      const found = wanted === undefined ? [] : await findBySerial(context, keptOffices, wanted);
      if (serial !== undefined || found.length > 0) {
        await add(await asIssued(found));
        if (serial === undefined) onWarning?.(SERIAL_ONLY);
        continue;
      }
    }
    for (const office of offices) {
      if (registrar.isMigrated) await add(await listRecords(context, office, keptOffices, options));
      else
        for await (const credentials of credentialsOf(context, office))
          await add((await asIssued(credentials)).filter(hasSerial));
    }
  }
  return [...listed.values()];
}

/** A theft exposes a badge without touching its credential, so this is never cached. */
async function withExposures(
  context: Context,
  federation: string,
  listed: Listed[],
): Promise<Listed[]> {
  const signers = [...new Set(listed.flatMap(({ badge }) => badge?.signer ?? []))];
  const until = await Promise.all(signers.map((it) => exposedUntil(context, federation, it)));
  return listed.map((it) =>
    it.badge && it.badge.signedAt < until[signers.indexOf(it.badge.signer)]!
      ? { ...it, badge: { ...it.badge, exposed: true } }
      : it,
  );
}

const SERIAL_ONLY: Warning = {
  code: 'serial_only',
  message:
    "That is a whole serial, so only it was looked up. To search within serials and names, first list the office's records once on this machine.",
};

async function describe(
  context: Context,
  entries: Entry[],
  keptOffices: UnlockedOffice[] = [],
): Promise<Listed[]> {
  const credentials = entries.map(({ credential }) => credential);
  const offices = [...new Map(credentials.map((it) => [it.office, it])).values()];
  const [verdicts, ends, chains] = await Promise.all([
    readVerdicts(context, credentials),
    readStoredUntil(
      context,
      credentials.map(({ current }) => current),
    ),
    Promise.all(offices.map((it) => namesDownTo(context, it.federation, it.revisions[0]!.issuer))),
  ]);
  return Promise.all(
    entries.map(async ({ credential, ...entry }, index) => ({
      ...summaryOf(credential, verdicts[index]!, await readRecords(keptOffices, credential)),
      ...entry,
      issuer: chains[offices.findIndex(({ office }) => office === credential.office)]!.slice(),
      storedUntil: ends[index] ?? null,
    })),
  );
}
