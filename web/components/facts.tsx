import type { ComponentChildren, JSX } from 'preact';
import {
  isOrderId,
  CLAIM_SOURCES,
  claimText,
  detailsToShow,
  isSound,
  STANDINGS,
  type ChainMember,
  type ClaimValue,
  type CredentialDetails,
  type ReportedClaim,
  type Verification,
} from '../../src/common.ts';
import { formatDate, formatStorage, humanize } from '../format.ts';
import { Notice } from './feedback.tsx';
import { Technical } from './problem.tsx';

/** A transcript's courses would push the rest of the facts far down the page. */
const LONGEST_OPEN_LIST = 8;

export function Facts({ verification }: { verification: Verification }): JSX.Element | null {
  const { id, checkedAt } = verification;
  const credential = detailsToShow(verification);
  if (!credential) return null;
  return (
    <>
      <section class="card">
        <h2>Who stands behind it</h2>
        <Chain top={credential.federation.name} members={credential.chain} />
        {credential.amendedBy && (
          <>
            <h3>Amended by</h3>
            <Chain top={credential.federation.name} members={credential.amendedBy} />
          </>
        )}
      </section>
      <Claims credential={credential} stands={isSound(verification)} />
      <section class="card">
        <h2>Record</h2>
        <dl>
          <Fact name="Issued">{formatDate(credential.issuedAt)}</Fact>
          {credential.amendedAt && <Fact name="Amended">{formatDate(credential.amendedAt)}</Fact>}
        </dl>
        {credential.replacedBy && (
          <p>
            The institution has issued <a href={`/p#${credential.replacedBy}`}>a replacement</a>.
          </p>
        )}
        <Technical>
          <dl>
            <Fact name="Credential ID">
              <code>{id}</code>
            </Fact>
            {credential.claims.filter(namesOrder).map((claim) => (
              <Fact key={claim.name} name="Order ID">
                <code>{claim.display}</code>
              </Fact>
            ))}
            {credential.fingerprint && (
              <Fact name="The file’s fingerprint (SHA-256)">
                <code>{credential.fingerprint}</code>
              </Fact>
            )}
            <Fact name="File storage paid until">
              {formatStorage(credential.storedUntil, checkedAt)}
            </Fact>
          </dl>
          <p class="quiet">
            Storage can be renewed, and its end is not the credential’s. The status is read from the
            Sui blockchain.
          </p>
        </Technical>
      </section>
    </>
  );
}

function namesOrder({ name, display }: ReportedClaim): boolean {
  return name === 'serial' && isOrderId(display);
}

export function Fact(props: { name: string; children: ComponentChildren }): JSX.Element {
  return (
    <div>
      <dt>{props.name}</dt>
      <dd dir="auto">{props.children}</dd>
    </div>
  );
}

function Chain({ top, members }: { top: string; members: ChainMember[] }): JSX.Element {
  return (
    <ol class="chain">
      {/* A university that is its own federation is named once. */}
      {top !== members[0]?.name && <li dir="auto">{top}</li>}
      {members.map(({ accreditation, name, standing }) => (
        <li key={accreditation}>
          <bdi>{name}</bdi> {STANDINGS[standing] && <span class="tag">{STANDINGS[standing]}</span>}
        </li>
      ))}
    </ol>
  );
}

function Claims({
  credential,
  stands,
}: {
  credential: CredentialDetails;
  stands: boolean;
}): JSX.Element | null {
  const shown = credential.claims.filter((it) => !namesOrder(it));
  const groups = CLAIM_SOURCES.map(
    ([source, title]) => [title, shown.filter((it) => it.source === source)] as const,
  );
  const { withheld } = credential;
  if (shown.length + withheld.length === 0) return null;
  return (
    <section class="card">
      <h2>{stands ? 'What it attests' : 'What it stated'}</h2>
      {groups.map(
        ([title, claims]) =>
          claims.length > 0 && (
            <>
              <h3>{title}</h3>
              <dl>
                {claims.map((claim) => (
                  <Fact
                    key={claim.name}
                    name={claim.name === 'serial' ? 'Student number' : humanize(claim.name)}
                  >
                    {valueOf(claim)}
                  </Fact>
                ))}
              </dl>
            </>
          ),
      )}
      {withheld.length > 0 && <p class="quiet">Not shown: {withheld.map(humanize).join(', ')}.</p>}
    </section>
  );
}

export function valueOf(claim: ReportedClaim): JSX.Element | string {
  const { value, caveat } = claim;
  if (typeof value === 'object') {
    return (
      <>
        {caveat ? (
          <Notice tone="caution" isStanding>
            {caveat}
          </Notice>
        ) : (
          <p class="quiet">Shown in full.</p>
        )}
        {Array.isArray(value) && value.length > LONGEST_OPEN_LIST ? (
          <details class="entries">
            <summary>{value.length} entries</summary>
            <Structure value={value} />
          </details>
        ) : (
          <Structure value={value} />
        )}
      </>
    );
  }
  return claimText(claim);
}

function Structure({ value }: { value: ClaimValue }): JSX.Element {
  if (typeof value !== 'object' || value === null) return <>{String(value)}</>;
  return (
    <ul class="structure">
      {Object.entries(value).map(([name, part]) => (
        <li key={name}>
          {!Array.isArray(value) && <span class="quiet">{name}: </span>}
          <Structure value={part} />
        </li>
      ))}
    </ul>
  );
}
