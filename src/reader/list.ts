import type { Office } from '../base/model.ts';
import type { Warning } from '../base/options.ts';
import type { Context } from '../context.ts';
import { unlockOffices, type UnlockedOffice } from '../institution/office-secrets.ts';
import { credentialsOf } from '../institution/offices.ts';
import { attachmentKey, nextTermKey } from '../institution/relatives.ts';
import { chosenRegistrars, type IssuerOptions } from '../office/choosing.ts';
import { firstsOf, type Listed, type Role } from '../office/records/listed.ts';
import {
  isSlowToList,
  listRecords,
  type Reading,
  type Records,
} from '../office/records/reading.ts';
import { officesOf, type Registrar } from '../office/registrar.ts';
import { plainSerial } from '../roster/serials.ts';
import { checkFresh } from '../sui/freshness.ts';
import { credentialId } from '../sui/ids.ts';
import { readBookmarked, readClock } from '../sui/objects.ts';
import { describe, asShown, readStudent, asIssued, type Entry } from './describe.ts';
import { matching } from './search.ts';

export interface ListOptions extends Reading, IssuerOptions {
  /** Defaults to all three. Only `issuer` asks the signer for a signature. */
  roles?: Role[];
  /** Only what the signer's offices issued under this serial. It needs no cache. */
  serial?: string;
  /** Only those that every word of this matches: a serial, a name, a degree, a year, a date of birth or an ID. */
  search?: string;
}

/** What the account holds, was granted or has issued, oldest first. No indexer is involved. */
export async function list(context: Context, options: ListOptions): Promise<Listed[]> {
  const { signer, serial, search, roles = ['holder', 'grantee', 'issuer'] } = options;
  const wantsBookmarks = serial === undefined && roles.some((role) => role !== 'issuer');
  const [entries, issued] = await Promise.all([
    wantsBookmarks ? bookmarked(context, signer.toSuiAddress()) : [],
    roles.includes('issuer') ? issuedBy(context, options) : [],
  ]);
  const wanted = entries.filter(({ role }) => roles.includes(role));
  const own = withRelations(context, await describe(context, wanted));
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

/** With no record to say so, one is known to follow or accompany another only by its ID. */
function withRelations({ config }: Context, { summaries, listed }: Records): Listed[] {
  const firsts = firstsOf(summaries);
  const relations = new Map<string, Pick<Listed, 'follows' | 'belongsTo'>>();
  for (const office of new Set(summaries.map(({ facts }) => facts.office))) {
    for (const first of new Set(firsts.values())) {
      relations.set(credentialId(config, office, nextTermKey(first)), { follows: first });
      for (let number = 0; ; number++) {
        const id = credentialId(config, office, attachmentKey(first, number));
        if (![...firsts.values()].includes(id)) break;
        relations.set(id, { belongsTo: first });
      }
    }
  }
  return listed.map((it) => ({ ...it, ...relations.get(firsts.get(it.id)!) }));
}

async function issuedBy(context: Context, options: ListOptions): Promise<Listed[]> {
  const listed = new Map<string, Listed>();
  for (const registrar of await chosenRegistrars(context, options)) {
    const { person, name } = registrar.member;
    if (person && person.standing.kind !== 'active') {
      options.onWarning?.({
        code: 'left_office',
        message: `This account no longer works in ${name}.`,
      });
      continue;
    }
    const offices = await officesOf(context, registrar);
    const { keptOffices, warnings } = await unlockOffices(context, registrar, offices);
    warnings.forEach((warning) => options.onWarning?.(warning));
    const records = await readWanted(context, registrar, offices, keptOffices, options);
    for (const it of (await asShown(context, registrar, records)).listed)
      if (!listed.get(it.id)?.serial) listed.set(it.id, it);
  }
  return [...listed.values()];
}

async function readWanted(
  context: Context,
  { isMigrated }: Registrar,
  offices: Office[],
  keptOffices: UnlockedOffice[],
  options: ListOptions,
): Promise<Records[]> {
  const { serial, search } = options;
  if (isMigrated) {
    // A whole serial is worth a direct look before a large office is read for the first time.
    const wanted =
      serial ?? (search && (await isSlowToList(context, keptOffices)) ? search : undefined);
    const found =
      wanted === undefined ? undefined : await readStudent(context, keptOffices, wanted);
    if (found && serial !== undefined) return [found];
    if (found?.listed.length) {
      options.onWarning?.(SERIAL_ONLY);
      return [found];
    }
  }
  const all: Records[] = [];
  for (const office of offices) {
    if (isMigrated) all.push(await listRecords(context, office, keptOffices, options));
    else
      for await (const credentials of credentialsOf(context, office)) {
        const { listed, ...read } = await describe(context, credentials.map(asIssued), keptOffices);
        const isWanted = (it: Listed): boolean =>
          serial === undefined || plainSerial(it.serial ?? '') === plainSerial(serial);
        all.push({ ...read, listed: listed.filter(isWanted) });
      }
  }
  return all;
}

const SERIAL_ONLY: Warning = {
  code: 'serial_only',
  message:
    "That is a whole serial, so only it was looked up. To search within serials and names, first list the office's records once on this machine.",
};
