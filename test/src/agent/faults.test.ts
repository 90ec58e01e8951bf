// An agent that is killed at each step of a round, and two that have the same key.
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { createContext } from '../../../src/context.ts';
import { SheepskinError, type Message, type Round, type RoundOptions } from '../../../src/index.ts';
import { readClock } from '../../../src/sui/objects.ts';
import { DAY, useWorld } from '../../support/world.ts';
import { interfere } from '../../system/wire.ts';
import { intercepted, mapJournal, walSpent } from '../office/batch/support.ts';
import { newAgency } from './office.ts';

const world = useWorld({ oneKeyServer: true, orders: true, worker: true, shards: 11 });

type Around = Parameters<typeof intercepted>[2];
type Computer = ReturnType<typeof newComputer>;

const UPLOAD = /blob-upload-relay/;
const READY = 'ada@example.edu ready';
/** The steps that anyone but the computer itself can see. */
const OUTWARD = ['execute', 'upload', 'mail'];

let agency: Awaited<ReturnType<typeof newAgency>>;
let ada: Awaited<ReturnType<typeof agency.graduate>>;
/** The WAL for one upload. */
let price: bigint;
let copies = 0;

const unharmed: Around = (_, effect) => effect();
const newComputer = () => ({ journal: mapJournal(), cache: mapJournal() });
const memoryOn = ({ journal }: Computer) =>
  journal.entries.get(`agent-${agency.agent.toSuiAddress()}`)?.join();
const paidIn = (work: () => Promise<unknown>) => walSpent(world, work, agency.agent);

/** A new process, whose daily limit is one upload. What it writes or mails passes through `around`. */
function roundOn(
  { journal, cache }: Computer,
  around = unharmed,
  more: Partial<RoundOptions> = {},
) {
  const client = intercepted(world, journal, around, { cache, federations: [agency.id] });
  const send = (message: Message) => around('mail', () => agency.mailer.send(message)) as never;
  const mailer = { ...agency.mailer, send };
  return agency.round({ mailer, dailyLimit: { wal: price }, ...more }, client);
}

async function nextDay() {
  const now = await readClock(createContext(world.sui, world.config));
  await world.control.advanceClock(DAY - (now % DAY) + 1000);
}

async function orderOnNewDay() {
  await nextDay();
  agency.heard();
  return ada.order(`Copy ${++copies}`);
}

async function expectOneTranscriptForEachOrder() {
  const orders = await agency.client.orders.list({ address: ada.key.toSuiAddress() });
  const held = await agency.client.list({ signer: ada.key });
  const transcripts = held.flatMap(({ id, kind }) => (kind === 'transcript' ? id : []));
  expect(transcripts.sort()).toEqual(orders.map(({ transcript }) => transcript).sort());
}

beforeAll(async () => {
  agency = await newAgency(world);
  ada = await agency.graduate('K-1', 'Ada Byron', { send: 'ada@example.edu' });
  await ada.order();
  price = await paidIn(() => agency.round());
});

describe('an agent that is killed after each step in turn, and so before the next,', () => {
  /** Gives each step, with what then became of the message if the next rounds did not simply send it. */
  async function killInTurn({ isMemoryKept }: { isMemoryKept: boolean }) {
    const { cache } = newComputer();
    const deaths: string[] = [];
    let around = unharmed;
    interfere(UPLOAD, (pass) => around('upload', pass) as Promise<Response>);
    for (;;) {
      await orderOnNewDay();
      let computer = { journal: mapJournal(), cache };
      const stop = new AbortController();
      const taken: string[] = [];
      around = async (what, effect) => {
        stop.signal.throwIfAborted();
        const before = memoryOn(computer);
        const result = await effect();
        // The class's fault test dies at the pipeline's own writes to the journal.
        if (isMemoryKept && memoryOn(computer) !== before) taken.push('remember');
        if (OUTWARD.includes(what)) taken.push(what);
        if (taken.length <= deaths.length) return result;
        // Nothing retries an error of this kind.
        stop.abort(new SheepskinError('invalid_input', 'killed'));
        throw stop.signal.reason;
      };

      const rounds: Round[] = [];
      const paid = await paidIn(async () => {
        await roundOn(computer, around, { signal: stop.signal }).catch((error) =>
          expect(error.message).toBe('killed'),
        );
        around = unharmed;
        if (!isMemoryKept) computer = newComputer();
        if (stop.signal.aborted) rounds.push(await roundOn(computer));
      });
      expect(paid, taken.join()).toBeLessThanOrEqual(price);
      if (!stop.signal.aborted) break;
      // By then the limit is new, and a message that the lost memory took on is given up.
      if (!isMemoryKept && rounds[0]!.mailed.length === 0) {
        await nextDay();
        rounds.push(await roundOn(computer));
      }

      expect(rounds.at(-1), taken.join()).toMatchObject({ left: [], problems: [] });
      const heard = agency.heard();
      const sent = heard.filter((it) => it === READY).length;
      const failed = rounds.flatMap((it) => it.failed.map(({ status }) => status));
      const isHeld = rounds[0]!.left.length > 0;
      expect(heard.includes('office waiting'), taken.join()).toBe(isHeld || failed.length > 0);
      const notes = [
        ...(isHeld ? ['waits a day'] : []),
        ...failed,
        ...(sent === 1 ? [] : [`${sent} sent`]),
      ];
      deaths.push(taken.at(-1) + (notes.length > 0 ? `(${notes.join(', ')})` : ''));
    }
    await expectOneTranscriptForEachOrder();
    return deaths.join(' ');
  }

  test('pays once and finishes on the same day, if it has its memory', async () => {
    expect(await killInTurn({ isMemoryKept: true })).toBe(
      'remember execute remember execute upload execute execute remember execute ' +
        'remember(uncertain, 0 sent) mail(uncertain) remember execute remember remember execute remember',
    );
  });

  test("keeps to the day's limit, and reports a message in doubt, if it has lost it", async () => {
    expect(await killInTurn({ isMemoryKept: false })).toBe(
      'execute(waits a day) execute(waits a day) upload(waits a day) execute(waits a day) execute ' +
        'execute(uncertain, 0 sent) mail(uncertain) execute execute',
    );
  });
});

test('two computers with one key answer and mail once, wherever one overtakes the other', async () => {
  const slow = newComputer();
  await roundOn(slow);
  // A second server is often set up as a copy of the first.
  const quick = { ...newComputer(), journal: mapJournal(new Map(slow.journal.entries)) };
  // A limit of one upload would itself keep them apart.
  const dailyLimit = {};
  const overtaken: string[] = [];
  // Its last two steps only report what is done.
  while (overtaken.at(-1) !== 'mail') {
    await orderOnNewDay();
    const taken: string[] = [];
    const rounds: Round[] = [];
    const pausing: Around = async (what, effect) => {
      if (['ask', ...OUTWARD].includes(what) && taken.push(what) === overtaken.length + 1)
        rounds.push(await roundOn(quick, unharmed, { dailyLimit }));
      return effect();
    };
    const transcripts = (serial: string) =>
      pausing('ask', () => agency.transcripts(serial)) as never;
    const paid = await paidIn(async () =>
      rounds.push(await roundOn(slow, pausing, { dailyLimit, transcripts })),
    );

    const quiet = { left: [], failed: [], problems: [] };
    expect(rounds, taken.join()).toMatchObject([quiet, quiet]);
    expect(
      rounds.flatMap(({ fulfilled }) => fulfilled),
      taken.join(),
    ).toHaveLength(1);
    expect(agency.heard(), taken.join()).toEqual([READY]);
    overtaken.push(taken[overtaken.length] + (paid > price ? '(two uploads)' : ''));
  }
  await expectOneTranscriptForEachOrder();
  expect(overtaken.join(' ')).toBe(
    'ask execute execute(two uploads) execute(two uploads) execute(two uploads) execute mail',
  );
});

test("a run that fails takes what it paid from the day's limit once, and a rival that it overtook pays nothing", async () => {
  await orderOnNewDay();
  const computer = newComputer();
  interfere(UPLOAD, async () => new Response(null, { status: 403 }));
  let failing: Promise<Round> | undefined;
  const pausing: Around = async (what, effect) => {
    if (what === 'execute') await (failing ??= roundOn(computer));
    return effect();
  };
  expect(await paidIn(() => roundOn(newComputer(), pausing))).toBe(price);
  expect(await failing).toMatchObject({ alerts: ['orders_failing'] });

  vi.unstubAllGlobals();
  await ada.order(`Copy ${++copies}`);
  const { fulfilled, left } = await roundOn(computer);
  expect([fulfilled.length, left.map(({ reason }) => reason)]).toEqual([1, ['daily_limit']]);
});
