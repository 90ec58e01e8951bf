// An amendment keeps the claims that it does not name, even those outside the amender's scope.
import { SheepskinError } from '../../base/errors.ts';
import type { Accreditation, Credential } from '../../base/model.ts';
import type { Warning } from '../../base/options.ts';
import { findVoucher, originsOf, vouchersFor } from '../../claims/authorship.ts';
import { DisclosureTree, jwtOf } from '../../claims/disclosures.ts';
import type { Carried } from '../../claims/sd-jwt.ts';
import { sameStatements, type Statement } from '../../claims/statements.ts';
import type { Context } from '../../context.ts';
import { hasOfficeCopy, type OfficeRecord } from '../../formats/record.ts';
import type { UnlockedOffice } from '../../institution/office-secrets.ts';
import { readAuthors } from '../../sui/objects.ts';
import { readOfficeCopy } from '../copies.ts';

/** An amender whose scope admits a value becomes its author, and so must not take over a forged one. */
export async function checkKeptClaims(
  context: Context,
  { federation, revisions }: Credential,
  records: (OfficeRecord | undefined)[],
  kept: Statement[],
): Promise<void> {
  const authors = await readAuthors(context, federation, revisions);
  const last = authors.pop()!.issuer;
  for (const claim of kept.filter(({ sealed }) => sealed)) {
    const { property, value } = claim;
    const isVouched = vouchersFor(last, authors, property, value)?.every((revision) => {
      const earlier = records[revisions.indexOf(revision)]?.claims.filter(
        (it) => it.property === property,
      );
      return earlier && sameStatements(earlier, [claim]);
    });
    if (isVouched) continue;
    throw new SheepskinError(
      'out_of_scope',
      `${last.name} was not accredited for the present value of ${property}, and no earlier record confirms it. Give that claim again, or drop it.`,
    );
  }
}

/** Gathers what shows a verifier that the amender left those claims as they were. */
export async function carryClaims(
  context: Context,
  amender: Accreditation,
  keptOffices: UnlockedOffice[],
  credential: Credential,
  claims: Statement[],
): Promise<{ carried?: Carried; warnings: Warning[] }> {
  const foreign = claims.filter(
    ({ sealed, property, value }) => sealed && !vouchersFor(amender, [], property, value),
  );
  if (foreign.length === 0) return { warnings: [] };
  const earlier = await readAuthors(context, credential.federation, credential.revisions);
  const copy = (await readOfficeCopy(context, keptOffices, credential))?.sdJwt;
  const tokens = copy ? [copy, ...originsOf(copy)] : [];
  const branches = copy ? new DisclosureTree(copy).claims() : undefined;

  const carried: Carried = { claims: new Map(), origins: [] };
  const unconfirmed = new Set<string>();
  for (const { property, value } of foreign) {
    const vouchers = vouchersFor(amender, earlier, property, value);
    if (!vouchers) throw cannotCarry(amender, property);
    for (const revision of vouchers) {
      const voucher = findVoucher(tokens, revision, property, value);
      if (voucher) {
        carried.claims.set(property, branches!.get(property)!);
        carried.origins = [...new Set([...carried.origins, jwtOf(voucher.token)])];
      } else if (hasOfficeCopy(revision)) throw cannotCarry(amender, property);
      else unconfirmed.add(property);
    }
  }
  const message =
    `${[...unconfirmed].join(', ')} is outside this office's scope, and was issued in an older ` +
    "format. The student's proofs can still show it, but links will list it as not shown.";
  return {
    carried,
    warnings: unconfirmed.size > 0 ? [{ code: 'claims_unconfirmed', message }] : [],
  };
}

function cannotCarry({ name }: Accreditation, property: string): SheepskinError {
  return new SheepskinError(
    'out_of_scope',
    `The claim ${property} is outside the scope of ${name}, and nothing that is still stored shows ` +
      'who made it. Drop it, or have this office accredited for it.',
  );
}
