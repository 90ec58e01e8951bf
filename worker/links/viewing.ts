// What one visit may see.
import { openRevision, type Opened } from '../../src/actions/open.ts';
import { readSdJwt } from '../../src/claims/sd-jwt.ts';
import { picks, present } from '../../src/claims/selection.ts';
import type { Context } from '../../src/context.ts';
import { hasCode, SheepskinError } from '../../src/errors.ts';
import type { Terms } from '../../src/formats/terms.ts';
import type { View } from '../../src/links/protocol.ts';
import type { Credential } from '../../src/model.ts';
import { judge } from '../../src/verification/judge.ts';
import type { Verification } from '../../src/verification/report.ts';
import {
  openPreview,
  PreviewError,
  type FontSource,
  type PageImage,
  type Preview,
} from '../preview/index.ts';
import { admit, linkEnded, type Admitted } from './admission.ts';
import { resume } from './handshake.ts';
import type { Pass } from './passes.ts';
import { Shelf } from './shelf.ts';

interface Loaded {
  opened: Opened;
  /** The SD-JWT with only what the terms show. */
  presentation: string;
  verification: Verification;
  preview?: Preview;
}

const shelf = new Shelf<Loaded>();

export class Viewing {
  readonly #context: Context;
  readonly #terms: Terms;
  readonly #admitted: Admitted;
  readonly #loaded: Loaded;
  readonly #isFresh: boolean;

  private constructor(
    context: Context,
    terms: Terms,
    admitted: Admitted,
    loaded: Loaded,
    isFresh: boolean,
  ) {
    this.#context = context;
    this.#terms = terms;
    this.#admitted = admitted;
    this.#loaded = loaded;
    this.#isFresh = isFresh;
  }

  static async of(context: Context, pass: Pass<'token'>): Promise<Viewing> {
    const session = resume(context, pass);
    const admitted = await admit(context, pass.id, session.getAddress(), pass.grant);
    const { credential } = admitted;

    // Named by the session's secret, which only this visit's token holds.
    const key = `${pass.session.sessionKey}/${credential.current.number}`;
    const kept = shelf.take(key);
    if (kept) return new Viewing(context, pass.terms, admitted, kept, false);

    const opened = await openRevision(context, { session }, credential, credential.current).catch(
      (error: unknown) => {
        throw hasCode(error, 'access_denied') ? linkEnded() : error;
      },
    );
    const loaded = await load(context, credential, opened, pass.terms);
    const until = pass.session.creationTimeMs + pass.session.ttlMin * 60_000;
    shelf.put(key, { value: loaded, bytes: opened.bytes.length, until });
    return new Viewing(context, pass.terms, admitted, loaded, true);
  }

  async view(fonts: FontSource): Promise<View> {
    const { recipient, purpose, download } = this.#terms;
    const { opened, presentation } = this.#loaded;
    const { credential, grant } = this.#admitted;
    const verification = this.#isFresh
      ? this.#loaded.verification
      : await judge(this.#context, credential, { presentation });
    const preview =
      verification.verdict === 'valid'
        ? await this.#preview(fonts)
        : { kind: 'none' as const, reason: 'not_valid', message: verification.explanation };
    return {
      verification,
      terms: { recipient, purpose, download },
      expiresAt: grant.expiresAt,
      presentation,
      preview: preview.kind === 'pages' ? { kind: 'pages', pageCount: preview.pageCount } : preview,
      fileName: download ? opened.name : null,
    };
  }

  async page(number: number, fonts: FontSource): Promise<PageImage> {
    this.#checkValid();
    const preview = await this.#preview(fonts);
    if (preview.kind === 'none') throw new SheepskinError('no_preview', preview.message);
    const recipient = this.#terms.recipient ?? `Holder of link ${this.#admitted.grant.number}`;
    return preview.renderPage(number, { recipient, viewedAt: new Date() }).catch(rethrow);
  }

  original(): Opened {
    this.#checkValid();
    if (this.#terms.download) return this.#loaded.opened;
    const message = 'This link is view-only: the student has not allowed downloads.';
    throw new SheepskinError('download_not_allowed', message);
  }

  async #preview(fonts: FontSource): Promise<Preview> {
    return (this.#loaded.preview ??= await openPreview(this.#loaded.opened, fonts).catch(rethrow));
  }

  /** Some faults show only once the bundle is open, such as a sealed claim that is out of scope. */
  #checkValid(): void {
    const { verdict, explanation } = this.#loaded.verification;
    if (verdict !== 'valid') throw new SheepskinError('not_valid', explanation);
  }
}

async function load(
  context: Context,
  credential: Credential,
  opened: Opened,
  { show }: Terms,
): Promise<Loaded> {
  // An amendment may have removed a claim that the terms name.
  const disclosed = readSdJwt(opened.sdJwt);
  const names = (show ?? Object.keys(opened.claims)).filter((name) => picks(disclosed, name));
  const presentation = await present(opened.sdJwt, [...names, 'document']);
  return { opened, presentation, verification: await judge(context, credential, { presentation }) };
}

function rethrow(error: unknown): never {
  if (!(error instanceof PreviewError) || error.code === 'fonts_unavailable') throw error;
  throw new SheepskinError(
    error.code === 'page_out_of_range' ? 'not_found' : 'no_preview',
    error.message,
  );
}
