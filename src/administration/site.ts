// What the administrator of a deployment does: its first federation, and how its pages look.
import type { Signer } from '@mysten/sui/cryptography';
import * as z from 'zod';
import { SheepskinError } from '../base/errors.ts';
import { parseAddress, parseLabel } from '../base/input.ts';
import type { Federation } from '../base/model.ts';
import { sameValue, type ClaimValue } from '../claims/statements.ts';
import type { Context } from '../context.ts';
import { capsOf } from '../institution/capacities.ts';
import { createFederation, toProperty, type PropertyInput } from '../institution/federation.ts';
import type { NewProperty } from '../institution/founding.ts';
import { accredit } from '../institution/hierarchy.ts';
import { workerUrlOf } from '../office/claim-links.ts';
import { readFederation } from '../sui/objects.ts';
import { renewalHealthSchema } from '../worker-api/renewal.ts';
import {
  brandingSchema,
  MAX_LOGO_KIB,
  settingsMessage,
  settingsSchema,
  trustMessage,
  type Branding,
  type Settings,
} from '../worker-api/settings.ts';
import { sponsorPoolSchema } from '../worker-api/sponsorship.ts';
import { ask } from './worker.ts';

const MARK_FORMAT = 1;

export interface SetUpOptions {
  signer: Signer;
  name: string;
  properties: PropertyInput[];
  /** Also accredits the signer as a university of that name. Leave it out for a consortium. */
  isUniversity?: boolean;
  onProgress?: (step: 'creating' | 'accrediting' | 'trusting') => void;
}

/** What an interrupted set-up has put on chain. None of it can be changed. */
export interface UnfinishedSetUp extends Federation {
  /** Whether its university is accredited. Until then it can still become a consortium. */
  isUniversity: boolean;
}

/**
 * Safe to repeat with the same journal, which takes up the federation that these answers made. A
 * federation cannot be changed, so other answers make a new one, and the first is left unused.
 */
export async function setUp(context: Context, options: SetUpOptions): Promise<string> {
  const { signer, properties, onProgress } = options;
  const [holder, name] = [signer.toSuiAddress(), parseLabel('name', options.name, 200)];
  const workerUrl = workerUrlOf(context);
  const namesakes = (await findEarlier(context, holder)).filter((it) => it.name === name);
  const earlier = namesakes.find((it) => isAsAsked(context, it, options));
  if (!earlier && namesakes.some(({ id }) => context.config.federations.includes(id))) {
    throw new SheepskinError('wrong_state', 'This site has been set up already, in another way.');
  }
  onProgress?.('creating');
  const { id: federation } =
    earlier ?? (await createFederation(context, { signer, name, properties }));
  await context.journal.set(markOf(federation), Uint8Array.of(MARK_FORMAT));
  for (const { federation: other } of await capsOf(context, holder)) {
    if (other !== federation) await context.journal.delete(markOf(other));
  }
  if (options.isUniversity && !earlier?.accreditationCount) {
    onProgress?.('accrediting');
    await accredit(context, { signer, federation, holder, name, right: 'accredit' });
  }
  onProgress?.('trusting');
  const { signature } = await signer.signPersonalMessage(trustMessage(workerUrl, federation));
  await ask(context, '/v1/federation', z.unknown(), { federation, signature });
  return federation;
}

export async function findUnfinished(
  context: Context,
  address: string,
): Promise<UnfinishedSetUp | null> {
  const earlier = await findEarlier(context, parseAddress(address));
  const found = earlier.find(({ id }) => !context.config.federations.includes(id));
  return found ? { ...found, isUniversity: found.accreditationCount > 0 } : null;
}

/** Holding its cap is not enough: anyone can make one, with their own members, and send the cap. */
async function findEarlier(context: Context, holder: string): Promise<Federation[]> {
  const found: Federation[] = [];
  for (const { federation: id } of await capsOf(context, holder)) {
    if (context.config.federations.includes(id) || (await context.journal.get(markOf(id)))) {
      found.push(await readFederation(context, id));
    }
  }
  return found;
}

/** One that is trusted may have gained properties and members since. */
function isAsAsked(context: Context, made: Federation, asked: SetUpOptions): boolean {
  const hasAll = asked.properties.map(toProperty).every((wanted) => {
    const found = made.properties.find(({ name }) => name === wanted.name);
    return found && sameValue(termsOf(found), termsOf(wanted));
  });
  const hasMore =
    made.properties.length > asked.properties.length ||
    (made.accreditationCount > 0 && !asked.isUniversity);
  return hasAll && (!hasMore || context.config.federations.includes(made.id));
}

function termsOf({ rule, span, sealed, decimals }: NewProperty): ClaimValue {
  return [rule, span.from, span.until, sealed, decimals];
}

function markOf(federation: string): string {
  return `set-up-${federation}`;
}

const upkeepSchema = z.object({
  renewal: renewalHealthSchema,
  sponsor: z.object({ address: z.string(), pool: sponsorPoolSchema.optional() }).nullable(),
});

export type Upkeep = z.infer<typeof upkeepSchema>;

export async function readUpkeep(context: Context): Promise<Upkeep> {
  return ask(context, '/health', upkeepSchema);
}

export function readSettings(context: Context): Promise<Settings> {
  return ask(context, '/v1/settings', settingsSchema);
}

/** `revision` is the one that was read, so that nobody's change is overwritten unseen. */
export async function saveSettings(
  context: Context,
  options: Settings & { signer: Signer },
): Promise<Settings> {
  const settings = { revision: options.revision + 1, branding: parseBranding(options.branding) };
  const message = await settingsMessage(workerUrlOf(context), settings);
  const { signature } = await options.signer.signPersonalMessage(message);
  return ask(context, '/v1/settings/changes', settingsSchema, { ...settings, signature });
}

/** Each setting as its form names it, and what it must be. */
const BRANDING_WORDS: Record<keyof Branding, [name: string, form: string]> = {
  name: ['name', 'one line of text, with no tab'],
  logo: ['logo', `a PNG of at most ${MAX_LOGO_KIB} KiB`],
  colour: ['main colour', 'written like #17294d'],
  accent: ['second colour', 'written like #17294d'],
  help: ['help contact', 'one line of text, with no tab'],
  privacy: ['privacy notice', 'text'],
};

function parseBranding(given: Branding): Branding {
  const { data, error } = brandingSchema.safeParse(given);
  if (data) return data;
  const problems = error.issues.map((issue) => {
    const key = issue.path[0] as keyof Branding | undefined;
    if (!key) return `The settings are: ${Object.keys(BRANDING_WORDS).join(', ')}.`;
    const [name, form] = BRANDING_WORDS[key];
    return issue.code === 'too_big' && key !== 'logo'
      ? `The ${name} is over ${issue.maximum.toLocaleString('en')} characters.`
      : `The ${name} must be ${form}.`;
  });
  throw new SheepskinError('invalid_config', [...new Set(problems)].join(' '));
}
