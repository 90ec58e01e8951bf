// What one visit may see.
import type { Opened } from '../../src/actions/open.ts';
import { readSdJwt } from '../../src/claims/sd-jwt.ts';
import { picks, present } from '../../src/claims/selection.ts';
import type { Context } from '../../src/context.ts';
import { SheepskinError } from '../../src/errors.ts';
import type { Terms } from '../../src/formats/terms.ts';
import { digestsOf } from '../../src/links/digests.ts';
import type { View } from '../../src/links/protocol.ts';
import { judge } from '../../src/verification/judge.ts';
import type { Verification } from '../../src/verification/report.ts';
import {
  LIMITS,
  openPreview,
  PreviewError,
  type FontSource,
  type PageImage,
  type Preview,
} from '../preview/index.ts';
import { admit, type Admitted } from './admission.ts';
import { resume } from './handshake.ts';
import { decrypt } from './loading.ts';
import type { Pass } from './passes.ts';
import { withRoom } from './room.ts';
import { Shelf } from './shelf.ts';

const TOO_LARGE =
  `This document is over ${LIMITS.documentBytes / 2 ** 20} MiB, which is too large to open ` +
  'through a link. The student can send it, or grant it to your Sui address.';

interface Loaded {
  /** Null, like the presentation, if it is too large to decrypt here. */
  opened: Opened | null;
  /** The SD-JWT with only what the terms show. */
  presentation: string | null;
  verification: Verification;
  preview?: Preview;
}

interface Parts {
  context: Context;
  terms: Terms;
  admitted: Admitted;
  loaded: Loaded;
  /** Whether this request made the verification. */
  isFresh: boolean;
}

const shelf = new Shelf<Loaded>();

export class Viewing {
  readonly #parts: Parts;

  private constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** Pass `known` only if the chain gave it in this same request. */
  static async of(
    context: Context,
    pass: Omit<Pass<'token'>, 'visit'>,
    known?: Admitted,
  ): Promise<Viewing> {
    const session = resume(context, pass);
    const admitted = known ?? (await admit(context, pass.id, session.getAddress(), pass.grant));
    const { credential } = admitted;
    const { terms } = pass;

    // Named by the session's secret, which only this visit's token holds.
    const key = `${pass.session.sessionKey}/${credential.current.number}`;
    const kept = shelf.take(key);
    if (kept) return new Viewing({ context, terms, admitted, loaded: kept, isFresh: false });

    const opened = await decrypt(context, session, credential, () => shelf.clear());
    const presentation = opened && (await presentationOf(opened, terms));
    const verification = await judge(context, credential, {
      presentation: presentation ?? undefined,
    });
    const loaded = { opened, presentation, verification };
    const until = pass.session.creationTimeMs + pass.session.ttlMin * 60_000;
    shelf.put(key, { value: loaded, bytes: opened?.bytes.length ?? 0, until });
    return new Viewing({ context, terms, admitted, loaded, isFresh: true });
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
      : await judge(context, admitted.credential, { presentation: presentation ?? undefined });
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
      preview: preview.kind === 'pages' ? { kind: 'pages', pageCount: preview.pageCount } : preview,
      fileName: download && opened ? opened.name : null,
    };
  }

  async page(number: number, fonts: FontSource): Promise<PageImage> {
    this.#checkValid();
    const { terms, admitted } = this.#parts;
    const preview = await this.#preview(fonts);
    if (preview.kind === 'none') throw new SheepskinError('no_preview', preview.message);
    const recipient = terms.recipient ?? `Holder of link ${admitted.grant.number}`;
    const watermark = { recipient, viewedAt: new Date() };
    return withRoom(0, () => preview.renderPage(number, watermark)).catch(rethrow);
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

  async #preview(fonts: FontSource): Promise<Preview> {
    const { loaded } = this.#parts;
    const { opened } = loaded;
    if (!opened) return { kind: 'none', reason: 'too_large', message: TOO_LARGE };
    return (loaded.preview ??= await withRoom(0, () => openPreview(opened, fonts)).catch(rethrow));
  }

  /** Some faults show only once the bundle is open, such as a sealed claim that is out of scope. */
  #checkValid(): void {
    const { verdict, explanation } = this.#parts.loaded.verification;
    if (verdict !== 'valid') throw new SheepskinError('not_valid', explanation);
  }
}

function presentationOf({ sdJwt, claims }: Opened, { show }: Terms): Promise<string> {
  // An amendment may have removed a claim that the terms name.
  const disclosed = readSdJwt(sdJwt);
  const names = (show ?? Object.keys(claims)).filter((name) => picks(disclosed, name));
  return present(sdJwt, [...names, 'document']);
}

function rethrow(error: unknown): never {
  if (!(error instanceof PreviewError) || error.code === 'fonts_unavailable') throw error;
  throw new SheepskinError(
    error.code === 'page_out_of_range' ? 'not_found' : 'no_preview',
    error.message,
  );
}
