// What each student's credential claims, checked against the office's scope.
import { hasCode, SheepskinError } from '../../base/errors.ts';
import { quote } from '../../base/input.ts';
import type { Property } from '../../base/model.ts';
import {
  displayValue,
  onChain,
  type ClaimValue,
  ruleFor,
  toStatements,
  type Claims,
  type Statement,
} from '../../claims/statements.ts';
import type { Context } from '../../context.ts';
import { NAME_CLAIM } from '../../formats/verification.ts';
import type { Problems } from '../../roster/problems.ts';
import { simulate } from '../../sui/execute.ts';
import { groupsOf } from '../../sui/parts.ts';
import { checkClaims } from '../registrar.ts';
import type { Submission, Way } from './way.ts';

const CLAIMS_PER_SIMULATION = 50;

/** Each student's own claims, over those that were `found` in their document and those of the class. */
export async function statementsOf(
  context: Context,
  { registrar, claims: common, checked = [] }: Way,
  students: Submission[],
  found: Map<Submission, Claims>,
  problems: Problems,
): Promise<Map<Submission, Statement[]>> {
  const { federation, member } = registrar;
  const sealsNames =
    ruleFor(member, NAME_CLAIM) !== undefined &&
    federation.properties.some(
      ({ name, sealed, retired }) => name === NAME_CLAIM && sealed && !retired,
    );
  const refuse = (row: number, value: ClaimValue, error: unknown): undefined =>
    problems.note(row, problems.isAlone ? error : quoting(value, error));

  const byStudent = new Map(
    students.map((student) => {
      const { row, name, claimsName } = student;
      const named = claimsName && sealsNames && name !== null && { [NAME_CLAIM]: name };
      const claims = { ...common, ...found.get(student), ...named, ...student.claims };
      const statements = Object.entries(claims).flatMap(([property, value]) => {
        try {
          return toStatements(federation, member, { [property]: value });
        } catch (error) {
          return refuse(row, value, error) ?? [];
        }
      });
      return [student, statements];
    }),
  );

  // A class makes few distinct claims, and Move is asked about each once.
  const keyOf = (claim: Statement): string => JSON.stringify(onChain(claim));
  const made = [...byStudent].flatMap(([{ row }, all]) => all.map((claim) => ({ row, claim })));
  const groups = Map.groupBy(made, ({ claim }) => keyOf(claim));
  for (const claim of checked) groups.delete(keyOf(claim));
  for (const some of groupsOf([...groups.values()], CLAIMS_PER_SIMULATION)) {
    try {
      await checkClaims(
        context,
        registrar,
        some.map(([first]) => first!.claim),
        [],
      );
    } catch (error) {
      if (!hasCode(error, 'out_of_scope')) throw error;
      for (const group of some) {
        await checkClaims(context, registrar, [group[0]!.claim]).catch((refusal) =>
          group.forEach(({ row, claim }) => refuse(row, claim.value, refusal)),
        );
      }
    }
  }
  const longest = [...byStudent.values()].reduce((a, b) => (b.length > a.length ? b : a), []);
  if (longest.length > checked.length) {
    await simulate(context, context.call.checkClaimList({ claims: longest.map(onChain) }));
  }
  return byStudent;
}

/** Elsewhere a refusal keeps a sealed value to itself. This one is for the office that has it. */
function quoting(value: ClaimValue, error: unknown): unknown {
  if (!hasCode(error, 'invalid_claim', 'out_of_scope') || typeof value === 'object') return error;
  return new SheepskinError(error.code, `${error.message} The row has ${quote(String(value))}.`);
}

export function shownClaims(statements: Statement[], properties: Property[]): Claims {
  return Object.fromEntries(
    statements.map(({ property, value }) => {
      const { decimals } = properties.find(({ name }) => name === property)!;
      return [property, typeof value === 'object' ? value : displayValue(value, decimals)];
    }),
  );
}
