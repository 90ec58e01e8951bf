// What a student keeps of a share, in BCS, sealed to their notes identity.
import { bcs } from '@mysten/sui/bcs';
import { SheepskinError } from '../base/errors.ts';
import { checkVersion } from '../base/version.ts';

const FORMAT = 1;

const Layout = bcs.struct('Note', {
  version: bcs.u8(),
  secret: bcs.bytes(32),
  link: bcs.option(
    bcs.struct('LinkNote', {
      workerKey: bcs.bytes(32),
      logKey: bcs.bytes(32),
      ids: bcs.vector(bcs.Address),
      pin: bcs.option(bcs.string()),
    }),
  ),
});

export interface Note {
  secret: Uint8Array;
  /** Null for a grant to an address. The link itself holds neither `logKey` nor `pin`. An order's consent has no `ids`. */
  link: { workerKey: Uint8Array; logKey: Uint8Array; ids: string[]; pin: string | null } | null;
}

export function encodeNote(note: Note): Uint8Array {
  return Layout.serialize({ version: FORMAT, ...note }).toBytes();
}

export function decodeNote(bytes: Uint8Array): Note {
  checkVersion("share's note", bytes[0], FORMAT);
  try {
    const { secret, link } = Layout.parse(bytes);
    return { secret, link };
  } catch (cause) {
    throw new SheepskinError('tampered', "The share's note is damaged.", {
      cause,
      details: { reason: 'damaged_note' },
    });
  }
}
