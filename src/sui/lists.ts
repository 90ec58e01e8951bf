// Reads the lists that `lists.move` keeps beside a federation or an office.
import { bcs, type BcsType } from '@mysten/sui/bcs';
import type { SuiClientTypes } from '@mysten/sui/client';
import { deriveDynamicFieldID } from '@mysten/sui/utils';
import { concat, utf8 } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import type { Context } from '../context.ts';
import { readObjects, readPages } from './objects.ts';

/** Empty if it was never written, as on a deployment that has not been upgraded. */
export async function readList<T, Input>(
  context: Context,
  parent: string,
  [name, subject]: [name: ListName, subject?: number | string],
  entry: BcsType<T, Input>,
): Promise<T[]> {
  return (await readField(context, parent, nameAbout(name, subject), bcs.vector(entry))) ?? [];
}

/** Text, or what `nameAbout` gave. */
type ListName = string | Uint8Array;

/** As `lists::key`. The subject is a number or an address. */
export function nameAbout(name: ListName, subject?: number | string): Uint8Array {
  const bytes = typeof name === 'string' ? utf8(name) : name;
  if (subject === undefined) return bytes;
  const about =
    typeof subject === 'number' ? bcs.u32().serialize(subject) : bcs.Address.serialize(subject);
  return concat(bytes, about.toBytes());
}

export function fieldId(parent: string, name: Uint8Array): string {
  return deriveDynamicFieldID(parent, 'vector<u8>', bcs.byteVector().serialize(name).toBytes());
}

/** A field whose key is plain bytes. */
export async function readField<T, Input>(
  context: Context,
  parent: string,
  name: Uint8Array,
  value: BcsType<T, Input>,
): Promise<T | undefined> {
  const [field] = await readObjects(context, [fieldId(parent, name)]);
  const layout = bcs.struct('Field', { id: bcs.Address, name: bcs.byteVector(), value });
  return field && layout.parse(field.content).value;
}

/** The addresses in a table that `lists::table` keeps. */
export async function readTableKeys(
  context: Context,
  parent: string,
  name: string,
): Promise<string[]> {
  const layout = bcs.struct('Table', { id: bcs.Address, size: bcs.u64() });
  const [table] = await readList(context, parent, [name], layout);
  if (!table || table.size === '0') return [];
  return (await fieldsOf(context, table.id)).map((field) => bcs.Address.parse(field.name.bcs));
}

export async function fieldsOf(
  context: Context,
  parentId: string,
): Promise<SuiClientTypes.DynamicFieldEntry[]> {
  const pages = await readPages(context, (cursor, signal) =>
    context.sui.core.listDynamicFields({ parentId, cursor, limit: 1000, signal }),
  );
  return pages.flatMap(({ dynamicFields }) => dynamicFields);
}

/** As in `lists.move`. */
const PAGE = 50;

/** Of a list that is kept in pages. */
export async function readLength(
  context: Context,
  parent: string,
  name: ListName,
): Promise<number> {
  return Number((await readList(context, parent, [name], bcs.u64()))[0] ?? 0);
}

/** The entries from a position on. Its page is asked for with the length, which usually saves a request. */
export async function readTail<T, Input>(
  context: Context,
  parent: string,
  name: ListName,
  entry: BcsType<T, Input>,
  from: number,
): Promise<{ length: number; entries: T[] }> {
  const [length, page] = await Promise.all([
    readLength(context, parent, name),
    readList(context, parent, [name, Math.floor(from / PAGE)], entry),
  ]);
  const first = page.slice(from % PAGE);
  const rest = await readRange(context, parent, name, entry, {
    from: from + first.length,
    to: length,
  });
  return { length, entries: [...first, ...rest] };
}

/** The entries from one position up to another. Give an end that `readLength` gave. */
export async function readRange<T, Input>(
  context: Context,
  parent: string,
  name: ListName,
  entry: BcsType<T, Input>,
  { from, to }: { from: number; to: number },
): Promise<T[]> {
  if (from >= to) return [];
  const first = Math.floor(from / PAGE);
  const pages = Array.from({ length: Math.ceil(to / PAGE) - first }, (_, page) =>
    readList(context, parent, [name, first + page], entry),
  );
  const entries = (await Promise.all(pages)).flat().slice(from - first * PAGE, to - first * PAGE);
  if (entries.length === to - from) return entries;
  throw new SheepskinError(
    'sui_unavailable',
    `The Sui node does not show all of a list beside ${parent} yet.`,
  );
}
