// The one-time keys that hold unclaimed credentials. Each derives from a secret of the office, so the
// office stores no links.
import { bcs } from '@mysten/sui/bcs';
import { randomBytes } from '../base/bytes.ts';
import { hasCode, SheepskinError } from '../base/errors.ts';
import type { Credential } from '../base/model.ts';
import type { Context } from '../context.ts';
import { claimKeypair } from '../formats/claim-link.ts';
import type { OfficeKeys } from '../formats/office-keys.ts';
import { hasAllLinks, openSecrets, type OpenedSecret } from '../institution/office-secrets.ts';
import { openAhead, readKeyrings } from '../seal/keyring.ts';
import { simulate } from '../sui/execute.ts';
import type { Ring } from '../sui/ids.ts';
import { groupsOf, inParts } from '../sui/parts.ts';
import { keepsRecords } from '../sui/upgrades.ts';
import type { Registrar } from './registrar.ts';

/** Each replacement is the next generation, and an office finds the present one by trying them. */
const GENERATIONS = 256;
/** A link's secret was its ring's newest, unless a colleague added one at that moment. */
const SECRETS_TRIED = 3;
const ASKED_PER_SIMULATION = 100;

export interface ClaimKey {
  generation: number;
  secret: Uint8Array;
  address: string;
}

export function claimKeyOf(keys: OfficeKeys, id: string, generation: number): ClaimKey {
  const secret = keys.claimSecret(id, generation);
  return { generation, secret, address: claimKeypair(secret).toSuiAddress() };
}

export function nextKey(keys: OfficeKeys, id: string, present: ClaimKey | undefined): ClaimKey {
  // After a key from elsewhere the count is lost, so it goes on from far beyond the earlier links.
  const generation = present ? present.generation + 1 : GENERATIONS / 2 + (randomBytes(1)[0]! % 64);
  if (generation < GENERATIONS) return claimKeyOf(keys, id, generation);
  const message = 'This link has been replaced too often. Void the credential and reissue it.';
  throw new SheepskinError('wrong_state', message);
}

/** Who made the link that an unclaimed credential waits for, and when. */
export function linkMadeBy(credential: Credential): { maker: number; madeAt: number } {
  const { issuer, issuedAt } = credential.revisions[0]!;
  return { maker: credential.claimLinkBy ?? issuer, madeAt: credential.claimChangedAt ?? issuedAt };
}

/** The key that holds an unclaimed credential, if it derives from one of these secrets. */
export function findClaimKey(secrets: OfficeKeys[], credential: Credential): ClaimKey | undefined {
  const { id, holder, claimChangedAt } = credential;
  for (let generation = 0; generation < (claimChangedAt ? GENERATIONS : 1); generation++) {
    const keys = secrets.map((it) => claimKeyOf(it, id, generation));
    const key = keys.find(({ address }) => address === holder);
    if (key) return key;
  }
  return undefined;
}

/** By ID, the keys of those unclaimed credentials whose links this person may make again. */
export async function findClaimKeys(
  context: Context,
  registrar: Registrar,
  keptOffices: OpenedSecret[],
  credentials: Credential[],
): Promise<Map<string, ClaimKey>> {
  const { person } = registrar.member;
  const isClerk = !hasAllLinks(registrar);
  const unclaimed = credentials.filter(
    (it) => !it.claimed && (!isClerk || linkMadeBy(it).maker === person!.number),
  );
  if (unclaimed.length === 0) return new Map();
  const makers = new Set(unclaimed.map((it) => linkMadeBy(it).maker));

  // A clerk has a ring of their own. Anyone else's links are in the registrars', under the office's number.
  const byOwner = new Map<number, OpenedSecret[]>();
  const shared: OpenedSecret[][] = [];
  for (const { office, epoch } of new Map(keptOffices.map((it) => [it.office.id, it])).values()) {
    const ringOf = (owner: number): Ring => ({ purpose: 'links', owner });
    const owners = new Set(isClerk ? makers : [office.accreditation, ...makers]);
    const read = await readKeyrings(context, office, registrar.federation, [...owners].map(ringOf));
    const keyrings = read.filter(({ secrets }) => secrets.length > 0);
    if (epoch) await openAhead(context, registrar.signer, keyrings, registrar.federation, epoch);
    for (const keyring of keyrings) {
      const opened = await openSecrets(context, registrar, keyring, epoch);
      const owner = [...owners][read.indexOf(keyring)]!;
      if (owner === office.accreditation) shared.push(opened);
      else byOwner.set(owner, [...(byOwner.get(owner) ?? []), ...opened]);
    }
  }
  // Earlier releases derived links from an office's first secrets.
  const first = isClerk ? [] : keptOffices.filter(({ secret }) => secret.generation !== null);

  return new Map(
    unclaimed.flatMap((credential) => {
      const { maker, madeAt } = linkMadeBy(credential);
      const likely = [byOwner.get(maker) ?? [], ...shared].flatMap((ring) =>
        ring.filter(({ secret }) => secret.madeAt <= madeAt).slice(0, SECRETS_TRIED),
      );
      const key = findClaimKey(
        [...likely, ...first].map(({ keys }) => keys),
        credential,
      );
      return key ? [[credential.id, key] as const] : [];
    }),
  );
}

/** Those of these credentials that wait to be claimed by a link that a theft has ended. */
export async function withEndedLinks(
  context: Context,
  credentials: Credential[],
): Promise<Credential[]> {
  const waiting = credentials.filter(({ claimed, status }) => !claimed && status !== 'voided');
  if (waiting.length === 0) return [];
  const isUpgraded = await keepsRecords(context);
  // Move answers alike for all that one person made at one time. The released packages ask only who did.
  const groups = Map.groupBy(waiting, (it) => {
    const { maker, madeAt } = linkMadeBy(it);
    return `${it.federation} ${maker} ${isUpgraded && madeAt}`;
  });
  const size = isUpgraded ? ASKED_PER_SIMULATION : 1;
  const parts = await inParts(groupsOf([...groups.values()], size), async (some) => {
    if (!isUpgraded) return (await isRefused(context, some[0]![0]!)) ? some : [];
    const answers = await simulate(context, (tx) => {
      for (const [credential] of some) context.call.hasLinkEnded(credential!)(tx);
    });
    return some.filter((_, index) => bcs.bool().parse(answers[index]![0]!));
  });
  return parts.flatMap(({ result }) => result.flat());
}

/** Any other refusal means that it has been claimed or voided since it was read. */
function isRefused(context: Context, { id, federation, holder }: Credential): Promise<boolean> {
  return simulate(context, context.call.claim({ id, federation, to: holder }), holder).then(
    () => false,
    (error: unknown) => {
      if (!(error instanceof SheepskinError) || error.kind === 'unavailable') throw error;
      return hasCode(error, 'link_ended');
    },
  );
}
