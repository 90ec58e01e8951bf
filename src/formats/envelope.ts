// WORKER/PAGE#VERSION.PAYLOAD, the shape of every link. Browsers never send what follows the #.
import { fromBase64Url, toBase64Url } from '../base/bytes.ts';
import { SheepskinError } from '../base/errors.ts';
import { checkVersion } from '../base/version.ts';
import { endsEarly, unpaste } from './pasted.ts';
import { MISCOPIED } from './wording.ts';

const PATTERN = /^(https?:\/\/[^#?]+)\/([a-z])\/?(?:\?[^#]*)?#(\d{1,3})\.([\w-]*)$/i;

export interface LinkKind {
  /** For messages. */
  name: string;
  page: string;
  version: number;
  /** Its length, or each that it may have. */
  payloadBytes: number | number[];
}

export function wrapLink(
  { page, version }: LinkKind,
  workerUrl: string,
  payload: Uint8Array,
): string {
  return `${workerUrl}/${page}#${version}.${toBase64Url(payload)}`;
}

/** Forgives what mail programs add: line breaks, brackets, closing punctuation and a query. */
export function unwrapLink(
  kind: LinkKind,
  text: string,
): { workerUrl: string; payload: Uint8Array } {
  if (endsEarly(text)) throw linkCutShort();
  const match = text.length < 4096 ? PATTERN.exec(unpaste(text)) : null;
  const [, workerUrl = '', page = '', version, payload = ''] = match ?? [];
  // The link is a secret, so no message repeats it.
  if (!URL.canParse(workerUrl) || page.toLowerCase() !== kind.page) {
    const message = `That is not a Sheepskin ${kind.name}. Copy all of it, including the part after #.`;
    throw new SheepskinError('invalid_link', message);
  }
  checkVersion(kind.name, Number(version), kind.version);
  if (![kind.payloadBytes].flat().some((bytes) => payload.length === Math.ceil((bytes * 4) / 3))) {
    throw linkCutShort();
  }
  return { workerUrl, payload: fromBase64Url(payload) };
}

export function linkCutShort(): SheepskinError {
  const details = { reason: 'link_cut_short' } as const;
  return new SheepskinError('invalid_link', MISCOPIED.link_cut_short, { details });
}
