import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { SheepskinError } from '../../src/base/errors.ts';
import type { SheepskinClient } from '../../src/client.ts';
import { parseRequestLink } from '../../src/formats/inbox-request.ts';
import type { Issued } from '../../src/office/issue.ts';
import { writePrivate } from '../files.ts';
import type { Home } from '../home.ts';
import { sampleDiploma, sampleTranscript } from '../samples/index.ts';

const DEGREE = { degree: 'Bachelor of Science in Computer Science', year: 2026 };
const ALICE = {
  ...DEGREE,
  name: 'Alice Example',
  serial: 'SAMPLE-0001',
  email: 'alice@example.edu',
  account: 'alice',
};
/** His diploma waits for him to claim it. */
const BOB = {
  ...DEGREE,
  name: 'Bob Example',
  serial: 'SAMPLE-0002',
  email: 'bob@example.edu',
  account: null,
};
const DRAW = { diploma: sampleDiploma, transcript: sampleTranscript };
/** So that a graduate with a passkey and no coins can order too. */
const CASHIER = { price: '10 EUR', instructions: "Pay at the bursar's office." };

export const SAMPLE_RECIPIENT = {
  recipient: 'Example Robotics, Recruiting',
  purpose: 'Job application',
};

const SAMPLE_REQUEST = {
  name: 'Example Robotics, Screening',
  purpose: 'Checking your degree. Give the number of your application as the reference.',
  originals: true,
};

export interface Samples {
  /** By kind. */
  links: Record<string, string>;
  /** The link of the employer's request. */
  request?: string;
}

/** Safe to repeat: the documents come out the same each time. */
export async function issueSample(
  home: Home,
  client: SheepskinClient,
  kind: keyof typeof DRAW,
  graduate: typeof ALICE | typeof BOB = ALICE,
): Promise<Issued & { bytes: Uint8Array }> {
  const bytes = await DRAW[kind](graduate);
  const issued = await client.issue({
    signer: await home.key('registrar'),
    to: graduate.account && (await home.address(graduate.account)),
    kind,
    serial: graduate.serial,
    document: { bytes, name: `${kind}.pdf` },
    claims: {
      'student.name': graduate.name,
      'degree.title': graduate.degree,
      'grade.gpa': '3.70',
      'degree.bachelor': 'completed',
      'field.computer_science': true,
      'graduation.year': graduate.year,
    },
  });
  return { ...issued, bytes };
}

/** Alice also answers the employer's request. A sample that the user has since revoked, erased or moved is left out. */
export async function shareSamples(
  home: Home,
  client: SheepskinClient,
  say: (line: string) => void,
): Promise<Samples> {
  const signer = await home.key('alice');
  const links: Samples['links'] = {};
  const request = await requestSample(home, client, say);
  const digest = request && parseRequestLink(request).address.digest;
  for (const kind of ['diploma', 'transcript'] as const) {
    say(`Issuing and sharing a sample ${kind}...`);
    try {
      const { id, alreadyIssued } = await issueSample(home, client, kind);
      if (kind === 'transcript' && !alreadyIssued && client.config.orders) {
        await client.orders.setUp({ signer: await home.key('registrar'), cashier: CASHIER });
      }
      const live = (await client.shares({ signer, id })).filter(({ expired }) => !expired);
      links[kind] =
        live.find(({ link, terms }) => link && !terms?.answer)?.link ??
        (await client.share({ signer, id, duration: '7d', ...SAMPLE_RECIPIENT })).link;
      const isAnswered = live.some(({ terms }) => terms?.answer?.request.digest === digest);
      if (kind === 'diploma' && request && !isAnswered)
        await client.answer({ signer, request, id, reference: 'APP-1001' });
    } catch (error) {
      if (!(error instanceof SheepskinError)) throw error;
      say(`The sample ${kind} is left out. ${error.message}`);
    }
  }
  return { links, request };
}

/** Made anew if the user has closed or deleted it. */
async function requestSample(
  home: Home,
  { inbox }: SheepskinClient,
  say: (line: string) => void,
): Promise<string | undefined> {
  try {
    const signer = await home.key('employer');
    const open = (await inbox.requests({ signer })).find(
      ({ name, isClosed }) => name === SAMPLE_REQUEST.name && !isClosed,
    );
    return (open ?? (await inbox.request({ signer, ...SAMPLE_REQUEST }))).link;
  } catch (error) {
    if (!(error instanceof SheepskinError)) throw error;
    say(`The sample request is left out. ${error.message}`);
  }
}

/** Gives the agent each graduate's address and transcript, once: the folder shows that it is done. */
export async function leaveSamples(
  home: Home,
  client: SheepskinClient,
  transcripts: string,
  say: (line: string) => void,
): Promise<void> {
  if (existsSync(transcripts)) return;
  const signer = await home.key('registrar');
  for (const graduate of [ALICE, BOB]) {
    try {
      const { id } = await issueSample(home, client, 'diploma', graduate);
      await client.agent.send({ signer, id, email: graduate.email });
    } catch (error) {
      if (!(error instanceof SheepskinError)) throw error;
      say(`${graduate.name} gets no mail. ${error.message}`);
    }
  }
  for (const graduate of [ALICE, BOB])
    await writePrivate(
      join(transcripts, `${graduate.serial}.pdf`),
      await sampleTranscript(graduate),
    );
}
