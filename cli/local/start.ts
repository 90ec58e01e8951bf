// `sheepskin sandbox start`, and so `npm start`.
import { once } from 'node:events';
import { join } from 'node:path';
import type { Session } from '../session.ts';
import { note } from '../terminal.ts';
import { startMailbox } from './mailbox.ts';
import { startLocalNetwork } from './network.ts';
import { startSampleAgent } from './sample-agent.ts';
import { shareSamples, type Samples } from './samples.ts';

export interface StartFlags {
  port?: number;
  samples?: boolean;
  agent: boolean;
}

export async function start(session: Session, { port, samples, agent }: StartFlags): Promise<void> {
  const { home } = session;
  const stopped = Promise.race(
    ['SIGINT', 'SIGTERM', 'SIGHUP'].map((signal) => once(process, signal)),
  );
  const started: ({ stop(): Promise<void> } | undefined)[] = [];
  try {
    const transcripts = join(home.directory, 'sandbox/transcripts');
    const mailbox =
      samples && agent
        ? await startMailbox(join(home.directory, 'sandbox/mailbox'), port === 0)
        : undefined;
    started.push(mailbox);
    const sandboxAgent = mailbox && { mailbox: mailbox.url, transcripts };
    const local = await startLocalNetwork(home, { port, sandboxAgent, say: note });
    started.push(local);
    const made = samples ? await shareSamples(home, local.client, note) : { links: {} };
    const running =
      mailbox && (await startSampleAgent(session, local, { ...mailbox, transcripts }, note));
    started.push(running);

    announce(session, local.workerUrl, made, running && sandboxAgent);
    await stopped;
  } finally {
    for (const it of started.reverse()) await it?.stop();
  }
}

function announce(
  session: Session,
  url: string,
  { links, request }: Samples,
  agent: { mailbox: string; transcripts: string } | undefined,
): void {
  const lines = [
    `Sandbox ready: ${url}`,
    ...Object.entries(links).flatMap(([kind, link]) => [
      '',
      `Alice's ${kind}, as an employer sees it:`,
      link,
    ]),
    ...(request
      ? [
          '',
          `At ${url}/employer, continue as the employer, whose inbox has Alice's diploma.`,
          "To send it her transcript too, open the employer's request and continue as Alice:",
          request,
        ]
      : []),
    ...(agent
      ? [
          '',
          `At ${url}/student, continue as Alice and order a transcript.`,
          "Her number is SAMPLE-0001. Pay from her wallet, and the office's agent answers by itself.",
          `Its mail, with a diploma for Bob to claim: ${agent.mailbox}`,
          `Its transcripts, a file for each student:  ${agent.transcripts}`,
          '',
        ]
      : []),
  ];
  if (session.json)
    process.stdout.write(`${JSON.stringify({ status: 'ready', url, links, request, ...agent })}\n`);
  else session.answer(null, ...lines);
  note('Open the sandbox in a browser to try the student, the employer and the registrar.');
  note(
    `For trying and testing only. State and keys are in ${session.home.directory}. Ctrl-C stops it.`,
  );
}
