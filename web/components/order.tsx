import type { ComponentChildren, JSX } from 'preact';
import type { Order } from '../../src/index.ts';
import { formatTime, humanize } from '../format.ts';
import { Pill } from './banner.tsx';
import { Fact } from './facts.tsx';
import { Technical } from './problem.tsx';

const TONES = { due: 'caution', paid: 'caution', fulfilled: 'good', declined: 'neutral' } as const;
const BILLS = { due: 'not paid', paid: 'paid to the office', waived: 'waived' } as const;

export function OrderPill({ order: { status, fee, bill } }: { order: Order }): JSX.Element {
  const isFree = !fee && bill?.state !== 'paid';
  const open = status === 'due' ? 'Awaiting payment' : status === 'paid' && isFree && 'Placed';
  return <Pill tone={TONES[status]}>{open || humanize(status)}</Pill>;
}

export function OrderFacts(props: { order: Order; children?: ComponentChildren }): JSX.Element {
  const { id, student, status, placedAt, settledAt, fee, bill, receipt, reason } = props.order;
  return (
    <>
      <dl>
        {props.children}
        <Fact name="Order number">{orderNumber(id)}</Fact>
        <Fact name="Placed">{formatTime(placedAt)}</Fact>
        <Fact name={status === 'declined' && fee ? 'Refunded' : 'Fee'}>
          {bill ? `${bill.price}, ${BILLS[bill.state]}` : (fee?.display ?? 'None')}
        </Fact>
        {settledAt && <Fact name={humanize(status)}>{formatTime(settledAt)}</Fact>}
        {reason && reason !== 'unspecified' && <Fact name="Reason">{humanize(reason)}</Fact>}
      </dl>
      <Technical>
        <dl>
          <Fact name="Order">
            <code>{id}</code>
          </Fact>
          <Fact name="Ordered by">
            <code>{student}</code>
          </Fact>
          {receipt?.transaction && (
            <Fact name="Receipt">
              <code>{receipt.transaction}</code>
            </Fact>
          )}
        </dl>
      </Technical>
    </>
  );
}

/** Short enough for a bank transfer's reference. It only helps a cashier to find the order. */
export function orderNumber(id: string): string {
  const digits = String(BigInt(id) % 10n ** 12n).padStart(12, '0');
  return digits.replace(/(\d{4})(?!$)/g, '$1-');
}
