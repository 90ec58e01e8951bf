// An archive's folder, which is a BagIt bag (RFC 8493):
//
//     data/blobs/BLOB_ID.blob   each blob, exactly as Walrus had it
//     data/index.csv            which credential lies where
//     data/archive.json         what it covers, how far it has read, and each blob's SHA-256
//
// The manifests are written from `archive.json`, whose digests were taken as each blob gave its ID.
import { toHex } from '@mysten/sui/utils';
import { sha256, fromUtf8, utf8, equalBytes } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import type { WholeFolder } from '../base/folder.ts';
import { checkVersion } from '../base/version.ts';
import type { Context } from '../context.ts';
import { unpadded } from '../formats/sealed-note.ts';
import type { Copy } from './model.ts';
import { readMe } from './read-me.ts';
import * as z from 'zod';

const FORMAT = 1;
const STATE = 'data/archive.json';
export const INDEX = 'data/index.csv';
const MANIFEST = 'manifest-sha256.txt';
const TAG_MANIFEST = 'tagmanifest-sha256.txt';
const DECLARATION = 'BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n';
const COLUMNS =
  'credential,office,revision,current,stored_by,file,start_column,end_column,sha256,blob_object';
const BLOB_FILE = /^data\/blobs\/([\w-]{43})\.blob$/;

const stateSchema = z.object({
  version: z.number(),
  packageId: z.string(),
  scopes: z.array(z.object({ federation: z.string(), member: z.number().nullable() })),
  /** How much of each office's log the index includes. */
  changes: z.record(z.string(), z.number()),
  /** When every credential was last read. */
  sweptAt: z.number(),
  /** When a sync last left nothing to fetch. */
  syncedAt: z.number().nullable(),
  /** Of the index that goes with this. */
  indexSha256: z.string(),
  blobs: z.record(
    z.string().regex(/^[\w-]{43}$/),
    z.object({ size: z.number(), sha256: z.string() }),
  ),
});

export type State = z.infer<typeof stateSchema>;

export interface Bag {
  state: State;
  /** Undefined if the index is missing or damaged. It is then made again from the chain. */
  copies: Copy[] | undefined;
  /** Every file in the folder, with its size. */
  files: Map<string, number>;
}

export function fileOf(blobId: string): string {
  return `data/blobs/${blobId}.blob`;
}

export function blobIdIn(path: string): string | undefined {
  return BLOB_FILE.exec(path)?.[1];
}

export async function digestOf(bytes: Uint8Array): Promise<string> {
  return toHex(await sha256(bytes));
}

/** With `mayBegin`, an empty folder is an empty archive. One that holds anything else is never written to. */
export async function openBag(
  { config }: Context,
  folder: WholeFolder,
  mayBegin: boolean,
): Promise<Bag> {
  const files = await folder.list();
  const isOurs = [...files.keys()].some((path) => path.startsWith(STATE) || blobIdIn(path));
  const isEmpty = [...files.keys()].every((path) => path.startsWith('.') || isLeftover(path));
  if (!isOurs && !(isEmpty && mayBegin)) {
    const message = isEmpty
      ? 'There is no archive in that folder. `sheepskin archive sync` makes one.'
      : 'That folder is not an archive, and holds other files. Choose an empty one.';
    throw new SheepskinError('invalid_input', message);
  }
  const stored = await folder.read(STATE);
  const version = stored && unpadded(stored, stateSchema.pick({ version: true }))?.version;
  if (version !== undefined) checkVersion('archive', version, FORMAT);
  const { packageId } = config;
  const blank = {
    version: FORMAT,
    packageId,
    scopes: [],
    changes: {},
    sweptAt: 0,
    syncedAt: null,
    indexSha256: '',
    blobs: {},
  };
  const state: State = (stored && unpadded(stored, stateSchema)) ?? blank;
  if (state.packageId !== packageId) {
    throw new SheepskinError(
      'invalid_input',
      `That archive is of another deployment, whose package is ${state.packageId}.`,
    );
  }
  const index = await folder.read(INDEX);
  const isSound = index && (await digestOf(index)) === state.indexSha256;
  return { state, files, copies: isSound ? parseIndex(fromUtf8(index)) : undefined };
}

/** The index goes before the state that vouches for it, so a run that is cut off leaves no false one. */
export async function saveBag(folder: WholeFolder, state: State, copies: Copy[]): Promise<void> {
  const index = utf8(formatIndex(copies));
  state.indexSha256 = await digestOf(index);
  // A folder is known for an archive by its state, so that is the first file of a new one.
  const written = await filesOf(state, index);
  if (!(await folder.has(STATE))) await folder.write(STATE, written.get(STATE)!);
  for (const [path, bytes] of written) await folder.write(path, bytes);
}

/** Those of the bag's own files that are not as its state would have them. */
export async function findStale(folder: WholeFolder, { state, copies }: Bag): Promise<string[]> {
  if (!state.indexSha256) return [STATE];
  if (!copies) return [INDEX];
  const expected = await filesOf(state, utf8(formatIndex(copies)));
  const stale = [];
  for (const path of ['bagit.txt', MANIFEST]) {
    const found = await folder.read(path);
    if (!found || !equalBytes(found, expected.get(path)!)) stale.push(path);
  }
  // Another release may have worded these, so they are held to the digests that it wrote.
  const digests = new TextDecoder().decode(await folder.read(TAG_MANIFEST));
  for (const path of ['bag-info.txt', 'README.txt']) {
    const found = await folder.read(path);
    if (!found || !digests.includes(await digestOf(found))) stale.push(path);
  }
  return stale;
}

/** What a write that was cut off left behind, or a desktop that showed the folder. */
export function isLeftover(path: string): boolean {
  return (
    /\.(blob|csv|json|txt)\.[\da-f-]{36}\.tmp$/.test(path) ||
    /(^|\/)(\.DS_Store|\._[^/]*|Thumbs\.db|desktop\.ini)$/.test(path)
  );
}

/** The payload that is neither the bag's own nor one of these blobs. BagIt allows none that is unlisted. */
export function findForeign({ files }: Bag, isKnown: (blobId: string) => boolean): string[] {
  return [...files.keys()]
    .filter((path) => path.startsWith('data/') && ![STATE, INDEX].includes(path))
    .filter((path) => !isLeftover(path) && !isKnown(blobIdIn(path) ?? ''))
    .sort();
}

/** All but the blobs, in the order in which to write them. */
async function filesOf(state: State, index: Uint8Array): Promise<Map<string, Uint8Array>> {
  const own = new Map([
    [INDEX, index],
    [STATE, utf8(`${JSON.stringify(stateSchema.parse(state), null, 1)}\n`)],
  ]);
  const payload = [
    ...Object.entries(state.blobs).map(([blobId, blob]) => ({ path: fileOf(blobId), ...blob })),
    ...(await described(own)),
  ];
  const info = [
    `External-Description: Encrypted credentials of the Sheepskin package ${state.packageId}`,
    `Bagging-Date: ${new Date(state.syncedAt ?? state.sweptAt).toISOString().slice(0, 10)}`,
    `Payload-Oxum: ${payload.reduce((sum, { size }) => sum + size, 0)}.${payload.length}`,
  ];
  const tags = new Map([
    ['bagit.txt', utf8(DECLARATION)],
    ['bag-info.txt', utf8(`${info.join('\n')}\n`)],
    ['README.txt', utf8(readMe(state.packageId))],
    [MANIFEST, manifestOf(payload)],
  ]);
  return new Map([...own, ...tags, [TAG_MANIFEST, manifestOf(await described(tags))]]);
}

function described(
  files: Map<string, Uint8Array>,
): Promise<{ path: string; size: number; sha256: string }[]> {
  return Promise.all(
    [...files].map(async ([path, bytes]) => ({
      path,
      size: bytes.length,
      sha256: await digestOf(bytes),
    })),
  );
}

function manifestOf(files: { path: string; sha256: string }[]): Uint8Array {
  return utf8(files.map(({ path, sha256 }) => `${sha256}  ${path}\n`).join(''));
}

/** Every cell is an ID, a number or a word of ours, so none needs quoting. */
function formatIndex(copies: Copy[]): string {
  const rows = copies.map(
    ({ credential, office, revision, isCurrent, by, blobId, patch, digest, blobObject }) =>
      [
        credential,
        office,
        revision,
        isCurrent ? 'yes' : 'no',
        by,
        fileOf(blobId),
        patch?.start,
        patch?.end,
        digest,
        blobObject,
      ].join(),
  );
  return `${[COLUMNS, ...rows].join('\n')}\n`;
}

function parseIndex(text: string): Copy[] {
  return text
    .trimEnd()
    .split('\n')
    .slice(1)
    .map((line) => {
      const [
        credential = '',
        office = '',
        revision,
        current,
        by,
        file = '',
        start,
        end,
        digest = '',
        blobObject = '',
      ] = line.split(',');
      return {
        credential,
        office,
        revision: Number(revision),
        isCurrent: current === 'yes',
        by: by as Copy['by'],
        blobId: blobIdIn(file)!,
        patch: start ? { start: Number(start), end: Number(end) } : null,
        digest,
        blobObject,
      };
    });
}
