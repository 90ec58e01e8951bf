import type { Signer } from '@mysten/sui/cryptography';
import { equalBytes } from '../bytes.ts';
import { simulate } from '../chain/execute.ts';
import { readCredential } from '../chain/objects.ts';
import { readVerdict } from '../chain/views.ts';
import { onChain, sameStatements, toStatements, type Claims } from '../claims/statements.ts';
import type { Context } from '../context.ts';
import { SheepskinError } from '../errors.ts';
import { parseLabel, quote } from '../input.ts';
import type { Credential } from '../model.ts';
import { isExpired } from '../storage/leases.ts';
import { accepted } from './capacities.ts';
import {
  checkClaims,
  keptDesks,
  ownDesk,
  readRecord,
  registrarsOf,
  type Registrar,
} from './office.ts';
import {
  examine,
  publishRevision,
  readBack,
  type DocumentInput,
  type StorageOptions,
  type Warning,
} from './revisions.ts';

export interface AmendOptions extends StorageOptions {
  signer: Signer;
  id: string;
  document: DocumentInput;
  /** Claims to add or change. The others are kept. */
  claims?: Claims;
  /** Claims to remove. */
  drop?: string[];
  /** The student's name for the office's own record. */
  name?: string;
  /** Stores a new revision even if nothing differs and the old one is still stored. */
  force?: boolean;
}

export interface Amended {
  id: string;
  revision: number;
  blobId: string;
  /** True when the current revision already said all this, and nothing was paid. */
  unchanged: boolean;
  warnings: Warning[];
}

export async function amend(context: Context, options: AmendOptions): Promise<Amended> {
  options.onProgress?.('checking');
  const { drop = [] } = options;
  const document = await examine(options.document);
  const credential = await readCredential(context, options.id);
  const { id } = credential;
  const registrar = await keeperOf(context, options.signer, credential);

  const desks = await keptDesks(context, registrar);
  const records = await Promise.all(
    credential.revisions.map((it) => readRecord(desks, credential, it)),
  );
  const current = records.at(-1);
  if (!current) {
    const message = `Office ${credential.current.issuer} made the current revision, and this account does not keep its records.`;
    throw new SheepskinError('not_authorized', message);
  }
  const unknown = drop.find((name) => !current.claims.some(({ property }) => property === name));
  if (unknown !== undefined) {
    throw new SheepskinError('invalid_claim', `The credential has no claim ${quote(unknown)}.`);
  }

  const changed = toStatements(registrar.federation, registrar.member, options.claims ?? {});
  await checkClaims(context, registrar, changed);
  const replaced = [...drop, ...changed.map(({ property }) => property)];
  const claims = [
    ...current.claims.filter(({ property }) => !replaced.includes(property)),
    ...changed,
  ];
  await simulate(context, context.call.checkClaimList({ claims: claims.map(onChain) }));

  const { warnings } = document;
  const keptName = replaced.includes('student.name') ? null : current.name;
  const name =
    options.name === undefined ? keptName : parseLabel("student's name", options.name, 200);
  const isSame =
    equalBytes(current.digest, document.digest) && sameStatements(current.claims, claims);
  const location = credential.current.locations.at(-1)!;
  const isNeedless = isSame && !options.force && (name ?? current.name) === current.name;
  if (isNeedless && !(await isExpired(context, location.blobObject))) {
    await readBack(context, id, location, options);
    const revision = credential.current.number;
    return { id, revision, blobId: location.blobId, unchanged: true, warnings };
  }

  const revision = {
    id,
    number: credential.nextRevision,
    document,
    record: { serial: current.serial, name, digest: document.digest, claims },
    earlier: records.flatMap((record) => (record ? [record.digest] : [])),
  };
  const desk = await ownDesk(context, registrar);
  const blobId = await publishRevision(context, registrar, desk, revision, options, (draft) =>
    context.call.amend({ actor: registrar.actor, credential, draft }),
  );
  return { id, revision: revision.number, blobId, unchanged: false, warnings };
}

async function keeperOf(
  context: Context,
  signer: Signer,
  credential: Credential,
): Promise<Registrar> {
  const registrars = await registrarsOf(context, signer, [credential.federation]);
  const whenNone = 'Only the issuing office, or its successor, may amend a credential.';
  const [keeper] = await accepted(registrars, whenNone, async (registrar) => {
    const check = context.call.checkAmendable({ actor: registrar.actor, credential });
    await simulate(context, check, signer.toSuiAddress());
    return registrar;
  });
  // An amendment carries claims forward, and must not put an honest name to a thief's.
  if ((await readVerdict(context, credential)) === 'issuer_compromised') {
    throw new SheepskinError(
      'wrong_state',
      'A compromised key issued or changed this credential. Have an ancestor undo its changes, ' +
        'or void it and issue a replacement.',
    );
  }
  return keeper;
}
