// Whether a link admits its viewer at this moment. Every request asks, and no answer is kept.
import {
  endOfGrant,
  EXPLANATIONS,
  linkEndOf,
  SheepskinError,
  type Credential,
  type ErrorDetails,
  type Grant,
  type Verdict,
} from '../../src/common.ts';
import {
  checkFresh,
  hasNewer,
  isApproved,
  MAX_LAG_TO_DENY_MS,
  readAccreditations,
  readAdmission,
  readClock,
  readCredential,
  readFederation,
  readObjects,
  readStoredUntil,
  readVerdict,
  type Context,
} from '../../src/server.ts';
import { readSealObjects } from '../key-servers.ts';
import { quiltColumnsOf } from './sizes.ts';

export interface Admitted {
  credential: Credential;
  verdict: Verdict;
  grant: Grant;
  /** By the chain's clock. */
  now: number;
  /** Whether a later term exists, if that has been asked already. */
  newer?: Promise<boolean>;
}

type Seen = Omit<Admitted, 'grant'> & { isApproved: boolean };

/** Three requests, and a fourth begun, read all that judging and opening the document will need. */
export async function admit(
  context: Context,
  id: string,
  grantee: string,
  grantNumber?: number,
): Promise<Admitted> {
  const { versionId, walrus } = context.config;
  context.state.snapshot ??= new Map();
  readAhead(
    readObjects(context, [versionId, walrus.stakingPoolId, walrus.systemObjectId]),
    readSealObjects(context),
  );
  const [credential, now] = await Promise.all([readCredential(context, id), readClock(context)]);
  const { federation, revisions, current } = credential;
  readAhead(
    readFederation(context, federation),
    readStoredUntil(context, [current]),
    current.locations.some(({ patch }) => patch) && quiltColumnsOf(context),
  );

  const signers = new Set([revisions[0]!.issuer, current.issuer]);
  // The office says who may have issued a later term, so the last request waits for it.
  const [admission] = await Promise.all([
    readAdmission(context, credential, grantee, [...signers]),
    readObjects(context, [credential.office]),
  ]);
  if (admission) {
    const members = [...admission.superiors, ...revisions.map(({ issuer }) => issuer)];
    const newer = hasNewer(context, credential);
    readAhead(readAccreditations(context, federation, members), newer);
    return { ...decide({ ...admission, isApproved: true }, grantee, grantNumber), newer };
  }
  // A refusal ends a simulation, so the verdict that may explain it takes another.
  const [verdict, approved] = await Promise.all([
    readVerdict(context, credential),
    isApproved(context, context.call.approveDocument({ id, revision: current }), grantee),
  ]);
  return decide({ credential, verdict, now, isApproved: approved }, grantee, grantNumber);
}

/** One request, for as long as the link still admits its viewer to the revision that `known` has. */
export async function admitAgain(
  context: Context,
  known: Credential,
  grantee: string,
  grantNumber: number,
): Promise<Admitted> {
  const admission = await readAdmission(context, known, grantee);
  return admission
    ? decide({ ...admission, isApproved: true }, grantee, grantNumber)
    : admit(context, known.id, grantee, grantNumber);
}

function decide(seen: Seen, grantee: string, grantNumber?: number): Admitted {
  const { credential, verdict, now } = seen;
  if (verdict !== 'valid')
    throw new SheepskinError('not_valid', EXPLANATIONS[verdict], { details: { verdict } });
  const grant = credential.grants.findLast(
    (grant) => grant.grantee === grantee && grant.number === (grantNumber ?? grant.number),
  );
  // A node that is behind may not have seen a new link.
  if (!grant) checkFresh(now, MAX_LAG_TO_DENY_MS);
  if (!grant || !seen.isApproved) throw linkEnded(endOf(grant, now));
  return { credential, verdict, grant, now };
}

/** The context's snapshot keeps each answer, or each failure, for whoever needs it. */
function readAhead(...reads: unknown[]): void {
  void Promise.allSettled(reads);
}

function endOf(grant: Grant | undefined, now: number): ErrorDetails | undefined {
  if (!grant) return { reason: 'link_withdrawn' };
  const end = endOfGrant(grant, now);
  return end && { reason: `link_${end}`, time: grant.expiresAt };
}

export function linkEnded(details?: ErrorDetails): SheepskinError {
  return new SheepskinError('link_ended', linkEndOf(details), { details });
}
