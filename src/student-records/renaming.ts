// A change of name, once for the whole record. Running it again finishes what was cut off.
import { SheepskinError } from '../base/errors.ts';
import { parseLabel } from '../base/input.ts';
import type { Credential } from '../base/model.ts';
import { readSdJwt } from '../claims/sd-jwt.ts';
import type { Context } from '../context.ts';
import { planRedrawn } from '../office/amend.ts';
import { drawnFrom, type DocumentMaker } from '../office/batch/forms.ts';
import { readOfficeCopy } from '../office/copies.ts';
import { run, type BatchListener, type BatchPlan, type Source } from '../office/pipeline/index.ts';
import { readRegister } from '../office/records/reading.ts';
import type { Register } from '../office/records/register.ts';
import { readRecord } from '../office/registrar.ts';
import { revisionOf } from '../reader/open.ts';
import { tokensOf } from '../roster/mentions.ts';
import { readCredential } from '../sui/objects.ts';
import type { Cost } from '../walrus/funds.ts';
import { checkMayWrite, openFile, writeNote, type OpenFile, type StudentOptions } from './file.ts';

export interface RenameOptions extends StudentOptions, BatchListener {
  name: string;
  /** Opens a form that the office has kept. Without it, nothing is drawn again. */
  openTemplate?: (form: Uint8Array) => Promise<DocumentMaker>;
  /** Is shown what will change before anything does, and may throw to stop there. */
  onPlan?: (plan: Renaming) => void | Promise<void>;
}

export interface Renaming {
  was: string | null;
  name: string;
  /** Those that are drawn again from their forms. */
  amended: string[];
  /** Those that keep the former name until they are amended with a new file. */
  needDocument: string[];
  /** Of the amendments. */
  cost: Cost;
}

export async function planRename(context: Context, options: RenameOptions): Promise<Renaming> {
  return (await prepare(context, options)).renaming;
}

export async function rename(context: Context, options: RenameOptions): Promise<Renaming> {
  const { file, plans, renaming } = await prepare(context, options);
  await options.onPlan?.(renaming);
  const shortfall = plans.find((it) => it.shortfall)?.shortfall;
  if (shortfall) throw new SheepskinError('insufficient_funds', shortfall);
  const { name, was } = renaming;
  if (name !== was || file.person.renamedAt === null)
    await writeNote(context, file, { act: 'rename', name });
  for (const plan of plans) await run(context, { plan, onProgress: options.onProgress });
  return renaming;
}

async function prepare(
  context: Context,
  options: RenameOptions,
): Promise<{ file: OpenFile; plans: BatchPlan[]; renaming: Renaming }> {
  const name = parseLabel("student's name", options.name, 200);
  const file = await openFile(context, options);
  await checkMayWrite(context, file);
  const { registrar, person, credentials } = file;
  const formOf = formFinder(context, file, options);

  const redrawn: { credential: Credential; source: Source }[] = [];
  const needDocument: string[] = [];
  for (const { id, name: borne, status, verdict } of person.credentials) {
    const credential = credentials.find((it) => it.id === id)!;
    if (
      borne === name ||
      status === 'voided' ||
      credential.erased ||
      verdict === 'issuer_compromised'
    )
      continue;
    const record = await readRecord(file.keptOffices, credential, credential.current);
    const copy =
      record?.form && borne && (await readOfficeCopy(context, file.keptOffices, credential));
    const values = copy && copy.drawing && renamedIn(copy.drawing.values, borne, name);
    const template = values && (await formOf(record.form!));
    if (!template) {
      needDocument.push(id);
      continue;
    }
    const source = drawnFrom(template)(readSdJwt(copy.sdJwt).document.name!, values);
    redrawn.push({ credential, source });
  }

  const plans: BatchPlan[] = [];
  for (const some of Map.groupBy(redrawn, ({ credential }) => credential.kind).values())
    plans.push(await planRedrawn(context, registrar, { serial: person.serial, name }, some));
  const total = (coin: keyof Cost): bigint => plans.reduce((sum, { cost }) => sum + cost[coin], 0n);
  const amended = redrawn.map(({ credential }) => credential.id);
  const cost = { sui: total('sui'), wal: total('wal') };
  return { file, plans, renaming: { was: person.name, name, amended, needDocument, cost } };
}

/** Gives nothing where the form has the name in parts, which only a person can divide. */
function renamedIn(
  values: Record<string, string>,
  was: string,
  name: string,
): Record<string, string> | undefined {
  const [before, after] = [tokensOf(was), tokensOf(name)];
  const entries = Object.entries(values);
  const isPart = (text: string): boolean => {
    const words = tokensOf(text);
    return words.every((it) => before.includes(it)) && words.some((it) => !after.includes(it));
  };
  if (
    !entries.some(([, it]) => it.includes(was)) ||
    entries.some(([, it]) => !it.includes(was) && isPart(it))
  )
    return undefined;
  return Object.fromEntries(entries.map(([field, it]) => [field, it.split(was).join(name)]));
}

/** A classmate's credential may be the one that keeps a form, so this reads the office's records. */
function formFinder(
  context: Context,
  { registrar, keptOffices }: OpenFile,
  { openTemplate }: RenameOptions,
): (digest: string) => Promise<DocumentMaker | undefined> {
  const opened = new Map<string, DocumentMaker>();
  let register: Register | undefined;
  return async (digest) => {
    if (!openTemplate || opened.has(digest)) return opened.get(digest);
    register ??= await readRegister(context, registrar, keptOffices);
    for (const { id, facts } of register.summaries.toReversed()) {
      const [, number] = facts.forms.find(([form]) => form === digest) ?? [];
      if (number === undefined) continue;
      const keeper = await readCredential(context, id);
      const copy = await readOfficeCopy(context, keptOffices, keeper, revisionOf(keeper, number));
      if (copy?.drawing?.form)
        return opened.set(digest, await openTemplate(copy.drawing.form)).get(digest);
    }
    return undefined;
  };
}
