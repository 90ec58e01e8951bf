import type { Command } from 'commander';
import { parseId, SheepskinError } from '../../src/common.ts';
import { SheepskinClient, type Verification, type VerifyOptions } from '../../src/index.ts';
import { identifySubject, type Subject } from '../../src/links.ts';
import { collect, readSubject } from '../arguments.ts';
import { connect } from '../connect.ts';
import { readDocument, writeOutput } from '../files.ts';
import { viewerOf, withLinkFlags, type LinkFlags } from '../link-flags.ts';
import { withPin } from '../pins.ts';
import { noteLines, verdictLine, verificationLines } from '../reports.ts';
import type { Session } from '../session.ts';

interface VerifyFlags extends LinkFlags {
  file?: string;
  trust?: string[];
  audience?: string;
  nonce?: string;
}

function withVerifyFlags(command: Command): Command {
  return withLinkFlags(command)
    .option('--file <file>', 'a copy to compare with the issued document')
    .option(
      '--trust <federation>',
      'trust these federations instead of the configured ones',
      collect,
    )
    .option('--audience <name>', 'require a proof made for this audience')
    .option('--nonce <text>', 'require a proof made with this nonce');
}

export function addVerifyingCommands(program: Command, session: Session): void {
  withVerifyFlags(program.command('verify [id|link|proof|badge]'))
    .description(
      'check the chain, the status and, if given, a copy, for every document of a link; needs no key and no gas',
    )
    .action(async (given: string | undefined, flags: VerifyFlags) => {
      const verification = await verify(session, identifySubject(await readSubject(given)), flags);
      session.answer(verification, ...verificationLines(verification));
      if (verification.verdict !== 'valid') process.exitCode = 1;
    });

  withVerifyFlags(program.command('report [link|proof]'))
    .description('verify, and write the result as a dated PDF for the file')
    .requiredOption('--out <file>', 'where to write it')
    .action(async (given: string | undefined, { out, ...flags }: VerifyFlags & { out: string }) => {
      const subject = identifySubject(await readSubject(given));
      if ('badge' in subject) {
        throw new SheepskinError('invalid_input', 'A report takes a link or a proof, not a badge.');
      }
      const verification = await verify(session, subject, flags);
      await writeReport(session, out, verification);
      session.warn(verification.warnings);
      session.answer(
        { ...verification, out },
        verdictLine(verification),
        ...noteLines(verification),
        `Wrote ${out}.`,
      );
      if (verification.verdict !== 'valid') process.exitCode = 1;
    });
}

export async function writeReport(
  session: Session,
  out: string,
  verification: Verification,
): Promise<void> {
  const { fonts } = await import('../../render/node.ts');
  const { makeReport } = await import('../../render/report/index.ts');
  // Not the link's own domain, which anyone could have put there.
  const workerUrl = (await session.home.config()).worker?.url;
  await writeOutput(out, await makeReport(verification, workerUrl, fonts));
}

async function verify(
  session: Session,
  subject: Subject,
  flags: VerifyFlags,
): Promise<Verification> {
  const options = await verifyOptions(session, subject, flags);
  const config = await session.home.config();
  const federations = flags.trust?.map(parseId) ?? config.federations;
  const client = new SheepskinClient(...connect({ ...config, federations }));
  return withPin(flags.pin, (pin) => client.verify({ ...options, pin }));
}

async function verifyOptions(
  session: Session,
  subject: Subject,
  flags: VerifyFlags,
): Promise<VerifyOptions> {
  const { audience, nonce } = flags;
  if ('badge' in subject) {
    if ((flags.file ?? audience ?? nonce) === undefined) return subject;
    throw new SheepskinError('invalid_input', 'A badge covers no file, audience or nonce.');
  }
  const file = flags.file === undefined ? undefined : (await readDocument(flags.file)).bytes;
  if ('proof' in subject) return { ...subject, file, audience, nonce };
  if (audience !== undefined || nonce !== undefined) {
    throw new SheepskinError('invalid_input', '--audience and --nonce apply only to a proof.');
  }
  if ('link' in subject) {
    return { ...subject, file, document: flags.document, viewer: await viewerOf(session.home) };
  }
  return { ...subject, file, signer: file && (await session.findSigner()) };
}
