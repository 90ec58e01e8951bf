import { Option, type Command } from 'commander';
import { hasCode, SheepskinError } from '../../src/common.ts';
import { DECLINE_REASONS, type DeclineReason, type PlaceOptions } from '../../src/index.ts';
import { readSubject, wholeNumber } from '../arguments.ts';
import { issueOne, withOneDocumentFlags, type OneDocumentFlags } from '../issuing.ts';
import { counterLines, orderLines, ordersTable, queueLines } from '../order-reports.ts';
import type { Session } from '../session.ts';
import { formatTime, note } from '../terminal.ts';
import { agreeTo } from './answering.ts';

interface CounterFlags {
  fee?: string;
  coin?: string;
  close?: boolean;
  cashier?: string | false;
  howToPay?: string;
  payTo?: string;
  managed?: boolean;
  recordEpochs?: number;
  registryName?: string;
  federation?: string;
  accreditation?: number;
}

interface OrderFlags extends Pick<PlaceOptions, 'from' | 'reference' | 'after' | 'atCashier'> {
  answer?: string;
  answerReference?: string;
  answerFor?: string;
}

const OFFICE = ['--office <id>', 'where the account keeps several offices'] as const;

export function addOrderCommands(program: Command, session: Session): void {
  addStudentCommands(program, session);
  const orders = program
    .command('orders')
    .description("list the account's orders; its subcommands run an office's counter");
  addListings(orders, session);
  addSettling(orders, session);
  addCounterCommands(orders, session);
}

function addStudentCommands(program: Command, session: Session): void {
  program
    .command('order')
    .description('order and pay for a transcript; a reference is charged only once')
    .requiredOption('--from <who>', "the registrar's address or account, or the office's ID")
    .requiredOption('--reference <text>', 'such as a student number; only the office can read it')
    .option('--after <order>', 'order again under the reference of that earlier order')
    .option('--at-cashier', "pay the office's cashier later, and no coins now")
    .option('--answer <request>', "a receiver's link; the transcript goes to them as it is issued")
    .option('--answer-reference <text>', 'what that receiver knows you by')
    .option('--answer-for <duration>', 'how long they have access (default: what they ask)')
    .action(async (flags: OrderFlags) => {
      const from = await session.home.address(flags.from);
      const answer = await answeringOf(session, flags);
      const { client, signer } = await session.signedIn();
      const placed = await client.orders.place({ ...flags, signer, from, answer });
      session.warn(placed.warnings ?? []);
      const { id, alreadyOrdered, settledAt } = placed;
      const isOver = alreadyOrdered && settledAt !== null;
      session.answer(
        { order: id, ...placed },
        alreadyOrdered ? 'Already ordered. Nothing more was paid.' : 'Ordered.',
        ...orderLines(placed),
        ...(placed.request && !isOver
          ? [`If it is issued within 30 days, it goes to ${placed.request.name}.`]
          : []),
        ...(isOver ? [`For a new order, add --after ${id}`] : []),
      );
    });
}

async function answeringOf(
  session: Session,
  { answer, answerReference, answerFor }: OrderFlags,
): Promise<PlaceOptions['answer']> {
  if ((answer ?? answerReference ?? answerFor) === undefined) return undefined;
  if (answer === undefined || answerReference === undefined) {
    throw new SheepskinError('invalid_input', 'Give --answer and --answer-reference together.');
  }
  const request = await readSubject(answer);
  await agreeTo(session, request);
  return { request, reference: answerReference, duration: answerFor };
}

function addListings(orders: Command, session: Session): void {
  orders
    .command('list', { isDefault: true })
    .description("the account's own orders, and the open ones at any counter that it keeps")
    .action(async () => {
      const { client, signer } = await session.signedIn();
      const placed = await client.orders.list({ address: signer.toSuiAddress() });
      const queue = await client.orders.queue({ signer });
      const lines = [...ordersTable(placed), ...queueLines(queue)];
      const others = queue.filter(({ id }) => !placed.some((own) => own.id === id));
      session.answer([...placed, ...others], ...(lines.length > 0 ? lines : ['No orders.']));
    });

  orders
    .command('show <order>')
    .description("an order's state and receipt")
    .action(async (id: string) => {
      const order = await (await session.client()).orders.get(id);
      session.answer(order, ...orderLines(order));
    });

  orders
    .command('consents')
    .description('the receivers to whom your open orders will go')
    .action(async () => {
      const { client, signer } = await session.signedIn();
      const consents = await client.orders.consents({ signer });
      const lines = consents.flatMap(({ order, terms, expiresAt, isDelivered }) => [
        `${order} goes to ${terms.recipient}, as ${terms.answer!.reference}, if it is issued by ${formatTime(expiresAt)}.`,
        ...(isDelivered === false
          ? [`  Their inbox does not have it: sheepskin redeliver ${order}`]
          : []),
      ]);
      session.answer(
        consents,
        ...(lines.length > 0 ? lines : ['No open order answers a request.']),
      );
    });

  orders
    .command('withdraw-consent <order>')
    .description('keep the order, and send its transcript to nobody')
    .action(async (id: string) => {
      const { client, signer } = await session.signedIn();
      await client.orders.withdrawConsent({ signer, id });
      session.answer({ id }, 'The transcript will come to you alone.');
    });

  orders
    .command('offices')
    .description('the offices that take orders, and their fees')
    .action(async () => {
      const counters = await (await session.client()).orders.counters();
      const lines = counters.flatMap((counter) => ['', ...counterLines(counter)]).slice(1);
      session.answer(counters, ...(lines.length > 0 ? lines : ['No office takes orders.']));
    });

  orders
    .command('queue')
    .description('open orders, oldest first, with who is asking')
    .option('--all', 'fulfilled and declined ones too')
    .option(...OFFICE)
    .action(async (flags: { all?: boolean; office?: string }) => {
      const { client, signer } = await session.signedIn();
      const onProgress = (done: number, total: number): void => {
        if (done % 25 === 0 && !session.json) note(`Read ${done} of ${total} orders...`);
      };
      const queue = await client.orders.queue({ ...flags, signer, onProgress });
      const agents = queue.length > 0 && !session.json ? await client.agent.status({ signer }) : [];
      session.answer(
        queue,
        ...(queue.length > 0 ? queueLines(queue, agents) : ['No orders are waiting.']),
      );
    });
}

function addSettling(orders: Command, session: Session): void {
  withOneDocumentFlags(
    orders
      .command('fulfil <order> <file>')
      .alias('fulfill')
      .description('issue the transcript to the address that ordered it')
      .option('--identity-confirmed', 'you have made sure who holds that address')
      .option(
        '--serial <serial>',
        "the student's (default: that of their credential, or else their reference)",
      ),
  ).action((id: string, file: string, flags: OneDocumentFlags) =>
    issueOne(session, file, flags, {
      plan: (client, options) => client.orders.planFulfil({ ...options, id }),
      run: (client, options) => client.orders.fulfil({ ...options, id }),
      lines: (order) => orderLines(order),
    }).catch((cause: unknown) => {
      if (!hasCode(cause, 'identity_unconfirmed')) throw cause;
      const message = `${cause.message} Then add --identity-confirmed.`;
      throw new SheepskinError(cause.code, message, { cause });
    }),
  );

  const clearings = [
    ['mark-paid', 'markPaid', "record that the office's cashier has the fee"],
    ['waive', 'waive', 'let an order that is due go ahead unpaid'],
  ] as const;
  for (const [name, method, description] of clearings) {
    orders
      .command(`${name} <order>`)
      .description(description)
      .action(async (id: string) => {
        const { client, signer } = await session.signedIn();
        const order = await client.orders[method]({ signer, id });
        session.answer(order, ...orderLines(order));
      });
  }

  orders
    .command('decline <order>')
    .description('decline an order and refund its fee')
    .addOption(new Option('--reason <code>', 'public, so a code').choices(DECLINE_REASONS))
    .action(async (id: string, { reason }: { reason?: DeclineReason }) => {
      const { client, signer } = await session.signedIn();
      const order = await client.orders.decline({ signer, id, reason });
      session.answer(order, ...orderLines(order));
    });

  orders
    .command('reclaim <order>')
    .description('take the fee back from a retired office that has no successor')
    .action(async (id: string) => {
      const { client, signer } = await session.signedIn();
      const order = await client.orders.reclaim({ signer, id });
      session.answer(order, ...orderLines(order));
    });
}

function addCounterCommands(orders: Command, session: Session): void {
  const { home } = session;

  orders
    .command('setup')
    .description("open or change the office's counter and its Payment Kit registry")
    .option('--fee <amount>', 'in whole coins, such as 2.50; 0 for none')
    .option('--coin <type>', "SUI (at first), WAL, or a coin's full type")
    .option('--cashier <price>', 'bill orders that are not paid in coins, such as "10 EUR"')
    .option('--how-to-pay <text>', 'where and how to pay that; it is public')
    .option('--no-cashier', 'bill no more orders')
    .addOption(new Option('--close', 'take no more orders').conflicts('fee'))
    .option('--pay-to <who>', 'send each fee there at once; refunds then come from your own coins')
    .addOption(new Option('--managed', 'keep fees in the registry, as at first').conflicts('payTo'))
    .option(
      '--record-epochs <n>',
      'Sui epochs until payment records expire (at first 30)',
      wholeNumber,
    )
    .option('--registry-name <name>', "a new registry's public name")
    .option('--federation <id>', 'where the account is a registrar in several')
    .option('--accreditation <n>', 'where the account has several offices', wholeNumber)
    .action(async ({ close, payTo, managed, cashier: price, howToPay, ...flags }: CounterFlags) => {
      if ((typeof price === 'string') !== (howToPay !== undefined)) {
        throw new SheepskinError('invalid_input', 'Give --cashier and --how-to-pay together.');
      }
      const cashier =
        price === false ? null : price === undefined ? price : { price, instructions: howToPay! };
      const payee = managed ? null : payTo && (await home.address(payTo));
      const { client, signer } = await session.signedIn();
      const fee = close ? null : flags.fee;
      const counter = await client.orders.setUp({ ...flags, signer, fee, payee, cashier });
      session.answer(counter, ...counterLines(counter));
    });

  orders
    .command('withdraw')
    .description('take out the fees of fulfilled orders')
    .option('--coin <type>', 'defaults to the coin of the present fee')
    .option('--to <who>', 'defaults to the account itself')
    .option(...OFFICE)
    .action(async (flags: { coin?: string; to?: string; office?: string }) => {
      const to = flags.to && (await home.address(flags.to));
      const { client, signer } = await session.signedIn();
      const withdrawn = await client.orders.withdraw({ ...flags, signer, to });
      session.answer(withdrawn, `Withdrew ${withdrawn.display}.`);
    });

  orders
    .command('clear')
    .description("delete the registry's expired payment records, for their storage rebate")
    .option(...OFFICE)
    .action(async (flags: { office?: string }) => {
      const { client, signer } = await session.signedIn();
      const cleared = await client.orders.clearExpired({ ...flags, signer });
      session.answer({ cleared }, `Expired records cleared: ${cleared}.`);
    });
}
