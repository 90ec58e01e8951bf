// The sample office's agent. It is `sheepskin agent`, with the sandbox's mailbox for its mail server.
import { messageOf } from '../../src/base/errors.ts';
import { loop, workOf } from '../agent/index.ts';
import { findMember } from '../members.ts';
import type { Session } from '../session.ts';
import { ensureFunded } from './consortium.ts';
import type { LocalNetwork } from './network.ts';
import { leaveSamples } from './samples.ts';

const ACCOUNT = 'sample-agent';
const EVERY_MS = 3000;
const FLAGS = {
  from: 'Office of the Registrar <registrar@example.edu>',
  // Nothing writes the samples afresh, as a student system would.
  maxAge: '100y',
  timeout: '1m',
  dailySui: '25',
  dailyWal: '25',
};

export interface SampleAgent {
  stop(): Promise<void>;
}

/** Undefined if the user has removed it or closed its office. Whatever stops it leaves the sandbox running. */
export async function startSampleAgent(
  session: Session,
  { client, config }: LocalNetwork,
  { transcripts, smtpUrl }: { transcripts: string; smtpUrl: string },
  say: (line: string) => void,
): Promise<SampleAgent | undefined> {
  const { home } = session;
  const giveUp = (error: unknown): undefined =>
    void say(`The sample agent is not running. ${messageOf(error)}`);
  try {
    const signer = await ensureFunded(home, config, ACCOUNT);
    const account = signer.toSuiAddress();
    const { number: office } = await findMember(session, {}, 'registrar');
    const place = { signer: await home.key('faculty'), office };
    const seat = (await client.staff.list(place)).findLast((it) => it.account === account);
    if (!seat) await client.staff.add({ ...place, account, role: 'agent', label: 'Sample agent' });
    else if (seat.standing.kind !== 'active') return giveUp('It was removed from the office.');
    await leaveSamples(home, client, transcripts, say);

    const work = await workOf(session, { ...FLAGS, transcripts }, signer, { SMTP_URL: smtpUrl });
    const stop = new AbortController();
    const running = loop(work, EVERY_MS, stop.signal, (_, lines) => {
      for (const line of lines) say(`Agent: ${line}`);
    }).catch(giveUp);
    return { stop: () => (stop.abort(), running) };
  } catch (error) {
    return giveUp(error);
  }
}
