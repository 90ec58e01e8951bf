// Orders and counters as lines for a terminal.
import { LEFT_REASONS } from '../src/common.ts';
import type { AgentStatus } from '../src/index.ts';
import type { Counter, Identity, Order, QueuedOrder } from '../src/orders/index.ts';
import { formatTime, table } from './terminal.ts';

type Row = [string, string] | false | null | '' | 0 | undefined;

const IDENTITIES: Record<Identity, string> = {
  holds_credential: 'known: send only the transcript of the student named above',
  unconfirmed: "CONFIRM FIRST: the student's credentials have moved, or are being recovered",
  unknown: 'CONFIRM FIRST: this address holds no valid credential of the institution',
  quotes_another: "CONFIRM FIRST: the reference is the serial of another holder's credential",
};

export function orderLines(order: Order): string[] {
  const { id, issuer, receipt, placedAt, settledAt, transcript } = order;
  return rows([
    ['Order', id],
    ['Status', statusOf(order)],
    ['Office', issuer.join(' > ')],
    ['Placed', formatTime(placedAt)],
    settledAt && ['Settled', formatTime(settledAt)],
    ['Fee', feeOf(order)],
    receipt && ['Paid to', receipt.receiver],
    receipt && ['Receipt', receipt.nonce],
    receipt?.transaction && ['Transaction', receipt.transaction],
    transcript && ['Transcript', transcript],
  ]);
}

export function ordersTable(orders: Order[]): string[] {
  if (orders.length === 0) return [];
  return table([
    ['ORDER', 'STATUS', 'PLACED', 'FEE', 'INSTITUTION', 'TRANSCRIPT'],
    ...orders.map((order) => [
      order.id,
      statusOf(order),
      formatTime(order.placedAt),
      feeOf(order),
      order.issuer[0] ?? '',
      order.transcript ?? '',
    ]),
  ]);
}

export function queueLines(queue: QueuedOrder[], agents: AgentStatus[] = []): string[] {
  const blocks = queue.map((order) =>
    rows([
      ['Order', order.id],
      ['Status', `${statusOf(order)}; placed ${formatTime(order.placedAt)}`],
      ['Fee', feeOf(order)],
      ['From', order.student],
      ['Reference', order.reference === null ? '(unreadable)' : JSON.stringify(order.reference)],
      ...order.holds.map(({ id, kind, serial, name }): Row => {
        return [
          'Holds',
          [kind, serial ?? `${id} (another office's)`, name].filter(Boolean).join(', '),
        ];
      }),
      ...(order.settledAt === null ? order.onHold : []).map(({ reason }): Row => [
        'ON HOLD',
        reason,
      ]),
      order.settledAt === null && ['Identity', IDENTITIES[order.identity]],
      ...agents.map(({ reasonFor }): Row => {
        const reason = order.settledAt === null && reasonFor(order.id);
        return reason && ['Left by the agent', LEFT_REASONS[reason]];
      }),
    ]),
  );
  return blocks.flatMap((block) => ['', ...block]).slice(1);
}

export function counterLines(counter: Counter): string[] {
  const { issuer, registrar, office, fee, takingOrders, registry, payee, recordEpochs } = counter;
  const { cashier } = counter;
  const isBilledOnly = takingOrders && cashier !== null && fee?.amount === '0';
  return rows([
    ['Office', issuer.join(' > ')],
    ['Office ID', office],
    ['Registrar', registrar],
    !isBilledOnly && ['Fee', takingOrders && fee ? fee.display : 'not taking orders'],
    takingOrders && cashier && ['At the cashier', `${cashier.price}: ${cashier.instructions}`],
    // Anyone can give a coin any symbol, so its type is shown too.
    takingOrders && fee && fee.amount !== '0' && ['Coin', fee.coinType],
    ['Fees go to', payee ?? 'the registry, until withdrawn'],
    ['Registry', `${registry} (records last ${recordEpochs} epochs)`],
    ['Waiting', String(counter.openOrders)],
  ]);
}

function feeOf({ fee, bill }: Order): string {
  return bill ? `${bill.price} at the cashier (${bill.state})` : (fee?.display ?? 'free');
}

function statusOf({ status, reason, fee }: Order): string {
  if (status !== 'declined') return status;
  const why = reason === 'unspecified' ? '' : ` (${reason?.replaceAll('_', ' ')})`;
  return `declined${why}${fee ? ', refunded' : ''}`;
}

function rows(candidates: Row[]): string[] {
  return table(candidates.filter((row) => Array.isArray(row)));
}
