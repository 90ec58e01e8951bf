// What is learnt from each document while it is in memory.
import { checkDocumentSize } from '../../base/input.ts';
import type { Claims } from '../../claims/statements.ts';
import type { Context } from '../../context.ts';
import { decodeText } from '../../documents/encoding.ts';
import { formatOf, previewWarnings, type Examiner } from '../../documents/previews.ts';
import { baseName } from '../../roster/matching.ts';
import type { Part } from '../../roster/ownership.ts';
import { examine, type Examined } from '../revisions.ts';
import type { Findings, IssuingOptions, Source } from './way.ts';

const BYTES_AHEAD = 16 * 2 ** 20;
/** Of the files inside one document, at any depth. Those beyond it count as unread. */
const MAX_ATTACHMENTS = 100;

export interface Inspected {
  document: Examined;
  parts: Part[];
  warnings: NonNullable<Findings['warnings']>;
  claims: Claims;
}

type Opened = Awaited<ReturnType<Examiner['examine']>>;

export function examinerOf(context: Context, { examiner, readText }: IssuingOptions): Examiner {
  const inTwoSteps: Examiner = {
    capacity: 1,
    examine: async (document) => ({
      fault: await context.checkPreview?.(document),
      text: (await readText?.(document)) ?? [],
    }),
  };
  return examiner ?? context.examiner ?? inTwoSteps;
}

/** In order, with the next few begun already. */
export function* inspectAhead<Item extends { source: Source }>(
  items: Item[],
  examiner: Examiner,
): Generator<[Item, Promise<Inspected>]> {
  const begun: [Item, Promise<Inspected>][] = [];
  const bytes = (): number => begun.reduce((sum, [{ source }]) => sum + (source.size ?? 0), 0);
  for (const item of items) {
    const inspection = inspect(item.source, examiner);
    // Its failure is heard when its turn comes.
    inspection.catch(() => undefined);
    begun.push([item, inspection]);
    while (begun.length >= Math.max(1, examiner.capacity) || bytes() > BYTES_AHEAD)
      yield begun.shift()!;
  }
  yield* begun;
}

async function inspect(source: Source, examiner: Examiner): Promise<Inspected> {
  const { path, size, name = baseName(path) } = source;
  if (size !== undefined) checkDocumentSize(path, size);
  const examined = await examine({ bytes: await source.read(), name, mediaType: source.mediaType });
  const { bytes, mediaType, digest } = examined;
  const file = { bytes, name: examined.name, mediaType };
  const findings = (await source.inspect?.(file)) ?? [];
  const opened = await examiner.examine(file);
  const given = findings.find((it) => it.text)?.text;
  const text = [...(source.text ?? []), ...(given ?? opened.text)];
  return {
    document: { ...file, digest },
    parts: [partOf(examined, text), ...(await partsInside(opened, examiner))],
    warnings: [
      ...examined.warnings,
      ...findings.flatMap(({ warnings }) => warnings ?? []),
      ...(await previewWarnings(() => Promise.resolve(opened.fault), file)),
    ],
    claims: Object.fromEntries(findings.flatMap(({ claims }) => Object.entries(claims ?? {}))),
  };
}

/** A file that is data says whose it is, and the other names in it are of parents or teachers. */
function partOf(
  { bytes, mediaType, summary }: Awaited<ReturnType<typeof examine>>,
  pages: string[],
): Part {
  const { student, studentNumber } = summary;
  if (student) return { text: `${student}\nID ${studentNumber ?? ''}`, student };
  const isText = ['xml', 'json', 'plain'].includes(formatOf(mediaType) ?? '');
  return { text: pages.length === 0 && isText ? decodeText(bytes) : pages.join('\n') };
}

async function partsInside({ attachments = [] }: Opened, examiner: Examiner): Promise<Part[]> {
  const waiting = [...attachments];
  const parts: Part[] = [];
  for (let next = waiting.shift(); next; next = waiting.shift()) {
    const { name, bytes } = next;
    if (!bytes?.length || parts.length >= MAX_ATTACHMENTS) {
      parts.push({ name, text: '' });
      continue;
    }
    const examined = await examine({ bytes, name: 'attachment' });
    const opened = await examiner.examine(examined);
    parts.push({ name, ...partOf(examined, opened.text) });
    waiting.unshift(...(opened.attachments ?? []));
  }
  return parts;
}
