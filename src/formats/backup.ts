// A student's own copy of a credential: a zip file that needs no service and no key to read.
//
//     sheepskin.json      { version, id, revision }
//     claims.sd-jwt       the claims as issued, whose JWT the attestation commits to
//     document/NAME       the original
import { unzipSync, zipSync } from 'fflate';
import * as z from 'zod';
import { fromUtf8, utf8 } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import { MAX_DOCUMENT_BYTES } from '../base/input.ts';
import { checkVersion } from '../base/version.ts';
import type { Bundle } from './bundle.ts';

const FORMAT = 1;
const MANIFEST = 'sheepskin.json';
const CLAIMS = 'claims.sd-jwt';
const FOLDER = 'document/';

export const MAX_BACKUP_BYTES = MAX_DOCUMENT_BYTES + 2 * 1024 * 1024;

const manifestSchema = z.object({ id: z.string(), revision: z.int().nonnegative() });

export type Backup = Bundle & z.infer<typeof manifestSchema>;

export function encodeBackup({ id, revision, sdJwt, document }: Backup, name: string): Uint8Array {
  // The issuer chose the name, and it must not lead out of the folder that it is unpacked into.
  const safeName = name.replace(/[\\/:*?"<>|\p{Cc}]|^\./gu, '_');
  const files = {
    [MANIFEST]: utf8(`${JSON.stringify({ version: FORMAT, id, revision }, null, 2)}\n`),
    [CLAIMS]: utf8(sdJwt),
    [FOLDER + safeName]: document,
  };
  return zipSync(files, { level: 0 });
}

/** Says nothing of whether it is genuine: only the attestation can. */
export function decodeBackup(bytes: Uint8Array): Backup {
  try {
    const files = unpack(bytes);
    const manifest = z.looseObject({}).parse(JSON.parse(fromUtf8(files.get(MANIFEST)!)));
    checkVersion('backup', manifest.version, FORMAT);
    const [sdJwt, document] = [CLAIMS, FOLDER].map((name) => files.get(name));
    if (!sdJwt || !document) throw new Error('a part is missing');
    return { ...manifestSchema.parse(manifest), sdJwt: fromUtf8(sdJwt), document };
  } catch (cause) {
    if (cause instanceof SheepskinError) throw cause;
    const message = 'That is not a backup of a credential, or it is damaged.';
    throw new SheepskinError('invalid_input', message, {
      cause,
      details: { reason: 'not_a_backup' },
    });
  }
}

/** The document comes back under the name of its folder. */
function unpack(zip: Uint8Array): Map<string, Uint8Array> {
  const isDocument = (name: string): boolean => /^document\/[^./][^/]*$/.test(name);
  let left = MAX_BACKUP_BYTES;
  const files = unzipSync(zip, {
    filter: ({ name, originalSize }) =>
      (name === MANIFEST || name === CLAIMS || isDocument(name)) && (left -= originalSize) >= 0,
  });
  return new Map(
    Object.entries(files).map(([name, contents]) => [isDocument(name) ? FOLDER : name, contents]),
  );
}
