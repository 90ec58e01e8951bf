// What one visit may see.
import {
  LIMITS,
  openPreview,
  PreviewError,
  type FontSource,
  type PageImage,
  type Preview,
} from '../../render/index.ts';
import { SheepskinError } from '../../src/common.ts';
import type { Terms, View } from '../../src/links.ts';
import { digestsOf, type Context, type Opened, type PageParts } from '../../src/server.ts';
import { admit, admitAgain, type Admitted } from './admission.ts';
import { DocumentCache } from './document-cache.ts';
import { resume } from './handshake.ts';
import { judgeAdmitted, load, type Loaded } from './loading.ts';
import { copiesThatFit } from './sizes.ts';
import type { TokenContents } from './visit-tokens.ts';
import { QUICK_BYTES, Workspace } from './workspace.ts';

const TOO_LARGE =
  `This document is over ${LIMITS.documentBytes / 2 ** 20} MiB, which is too large to open ` +
  'through a link. Ask the student to send you the file.';

interface Parts {
  context: Context;
  terms: Terms;
  admitted: Admitted;
  loaded: Loaded;
  /** Whether this request made the verification. */
  isFresh: boolean;
  workspace: Workspace;
}

const documents = new DocumentCache<Loaded>();

type Contents = Omit<TokenContents<'token'>, 'visit'>;

/** Asks the chain first, in one request if this isolate has the visit's document. */
export async function withVisit<T>(
  context: Context,
  contents: Contents,
  use: (viewing: Viewing) => Promise<T>,
): Promise<T> {
  const { id, session, grant } = contents;
  const known = documents.take(session.sessionKey)?.credential;
  const admitted = await (known
    ? admitAgain(context, known, session.address, grant)
    : admit(context, id, session.address, grant));
  return withViewing(context, contents, admitted, use);
}

/**
 * Lends `use` the document, which it may keep only for `firstPage`. The chain must have given
 * `admitted` in this same request.
 */
export async function withViewing<T>(
  context: Context,
  contents: Contents,
  admitted: Admitted,
  use: (viewing: Viewing) => Promise<T>,
): Promise<T> {
  const session = resume(context, contents);
  const { current } = admitted.credential;
  const { terms } = contents;
  // Named by the session's secret, which only this visit's token holds.
  const key = contents.session.sessionKey;
  const earlier = documents.take(key);
  const kept = earlier?.credential.current.number === current.number ? earlier : undefined;
  const copies = kept?.copies ?? (await copiesThatFit(context, current));

  const workspace = new Workspace(copies.bytes, () => documents.keepOnly(key));
  try {
    const loaded = kept ?? (await load(context, { session, admitted, terms, copies, workspace }));
    const until = contents.session.creationTimeMs + contents.session.ttlMin * 60_000;
    documents.put(key, { value: loaded, bytes: copies.bytes, until });
    return await use(new Viewing({ context, terms, admitted, loaded, isFresh: !kept, workspace }));
  } catch (error) {
    return rethrow(error);
  } finally {
    workspace.close();
  }
}

class Viewing {
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** The chain's time when this request was admitted. */
  get now(): number {
    return this.#parts.admitted.now;
  }

  async view(fonts: FontSource): Promise<View> {
    const { context, terms, admitted, loaded, isFresh } = this.#parts;
    const { recipient, purpose, download, visits } = terms;
    const { opened, presentation } = loaded;
    const verification = isFresh
      ? loaded.verification
      : await judgeAdmitted(context, admitted, presentation);
    const preview =
      verification.verdict === 'valid'
        ? await this.#preview(fonts)
        : { kind: 'none' as const, reason: 'not_valid', message: verification.explanation };
    return {
      verification,
      terms: { recipient, purpose, download, visits },
      expiresAt: admitted.grant.expiresAt,
      presentation,
      digests: presentation === null ? null : digestsOf(presentation),
      preview: preview.kind === 'pages' ? summaryOf(preview) : preview,
      fileName: download && opened ? opened.name : null,
    };
  }

  async page(number: number, fonts: FontSource, utcOffset?: number): Promise<PageImage> {
    const { terms, admitted, workspace } = this.#parts;
    const pages = await this.#pages(fonts);
    const recipient = terms.recipient ?? `Holder of link ${admitted.grant.number}`;
    const watermark = { recipient, viewedAt: new Date(), utcOffset };
    return workspace.inTurn((reservedBytes) => pages.renderPage(number, watermark, reservedBytes));
  }

  async text(number: number, fonts: FontSource): Promise<string> {
    const pages = await this.#pages(fonts);
    return this.#parts.workspace.inTurn((reservedBytes) => pages.readText(number, reservedBytes));
  }

  async pageWithText(number: number, fonts: FontSource, utcOffset?: number): Promise<PageParts> {
    const text = await this.text(number, fonts).catch((error: unknown) => {
      if (!(error instanceof PreviewError)) throw error;
      // The image is still worth having.
      return '[The text of this page could not be read.]';
    });
    return { image: (await this.page(number, fonts, utcOffset)).bytes, text };
  }

  /** Null for a scan, or if it fails: the viewer then asks for it. */
  async firstPage(fonts: FontSource, utcOffset?: number): Promise<PageParts | null> {
    if (this.#parts.loaded.copies.bytes > QUICK_BYTES) return null;
    return this.pageWithText(1, fonts, utcOffset).catch(() => null);
  }

  original(): Opened {
    this.#checkValid();
    const { terms, loaded } = this.#parts;
    if (!terms.download) {
      const message = 'This link is view-only: the student has not allowed downloads.';
      throw new SheepskinError('download_not_allowed', message);
    }
    if (!loaded.opened) throw new SheepskinError('document_too_large', TOO_LARGE);
    return loaded.opened;
  }

  async #pages(fonts: FontSource): Promise<Preview & { kind: 'pages' }> {
    this.#checkValid();
    const preview = await this.#preview(fonts);
    if (preview.kind === 'none') throw new SheepskinError('no_preview', preview.message);
    return preview;
  }

  async #preview(fonts: FontSource): Promise<Preview> {
    const { loaded, workspace } = this.#parts;
    const { opened } = loaded;
    if (!opened) return { kind: 'none', reason: 'too_large', message: TOO_LARGE };
    return (loaded.preview ??= await workspace.inTurn(() => openPreview(opened, fonts)));
  }

  /** Some faults show only once the bundle is open, such as a sealed claim that is out of scope. */
  #checkValid(): void {
    const { verdict, explanation } = this.#parts.loaded.verification;
    if (verdict !== 'valid')
      throw new SheepskinError('not_valid', explanation, { details: { verdict } });
  }
}

function summaryOf({ pageCount, missing }: Preview & { kind: 'pages' }): View['preview'] {
  return { kind: 'pages', pageCount, ...(missing.length > 0 && { missing }) };
}

function rethrow(error: unknown): never {
  if (!(error instanceof PreviewError) || error.code === 'fonts_unavailable') throw error;
  throw new SheepskinError(
    error.code === 'page_out_of_range' ? 'not_found' : 'no_preview',
    error.message,
  );
}
