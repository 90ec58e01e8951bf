/// An order for a transcript: placed and paid in one call, or billed for the office's `cashier`, and
/// then fulfilled or declined, once.
///
/// Its ID derives from the counter, the student and a key that the client computes as a keyed hash
/// of the reference. So the same reference cannot be charged twice, whatever becomes of Payment
/// Kit's record, and nobody can take or guess another student's order.
///
/// The reference is the student's own word and proves nothing. The office must satisfy itself of
/// who holds the address; Move sees to it that the transcript goes to no other.
module sheepskin_orders::order;

use payment_kit::payment_kit::PaymentRegistry;
use sheepskin::{
    attestation::Attestation,
    authority::Authority,
    federation::Federation,
    grants::Consent,
    issuance,
    office::Office,
    revision::Draft,
    role,
    succession,
    verdict,
    version::Version
};
use sheepskin_orders::{
    cashier,
    consent,
    counter::{Self, Counter},
    gate::Gate,
    ledger,
    till::Payment
};
use sui::{clock::Clock, coin::{Self, Coin}, derived_object, event};

const KIND: vector<u8> = b"transcript";
/// The reason of an order that its student took back from an office with no keeper.
const UNATTENDED: u8 = 1;

#[error(code = 0)]
const EAlreadyOrdered: vector<u8> = b"The sender has already placed this order.";
#[error(code = 1)]
const EOtherCounter: vector<u8> = b"The order was placed at another counter.";
#[error(code = 2)]
const ESettled: vector<u8> = b"The order is already fulfilled or declined.";
#[error(code = 3)]
const EOtherStudent: vector<u8> = b"The credential is not held by the address that ordered.";
#[error(code = 4)]
const EOtherIssuer: vector<u8> =
    b"The credential was issued by neither this office nor a successor to it.";
#[error(code = 5)]
const ENotFreshTranscript: vector<u8> =
    b"Only a valid transcript, issued since the order was placed, fulfils it.";
#[error(code = 6)]
const ENotOrderer: vector<u8> = b"Only the student who placed the order may do this.";
#[error(code = 7)]
const EStillAttended: vector<u8> = b"The office has a keeper, who can fulfil or decline the order.";
#[error(code = 8)]
const EPaidOut: vector<u8> =
    b"The fee went straight to the office, so only the office can refund it.";
#[error(code = 9)]
const EFeeDue: vector<u8> = b"The fee is still due. Mark the order paid, or waive the fee.";
#[error(code = 10)]
const EOtherClearance: vector<u8> =
    b"The clearance was given for another order, or to another office.";

public struct Order has key {
    id: UID,
    counter: ID,
    student: address,
    /// A Seal ciphertext that `policy::seal_approve_office` opens to the office's keeper.
    reference: vector<u8>,
    placed_ms: u64,
    /// None for an order that is free, or billed.
    payment: Option<Payment>,
    state: State,
}

public enum State has copy, drop, store {
    /// Open, even if a bill is still due.
    Paid,
    Fulfilled { attestation: ID, at_ms: u64 },
    /// The fee is back with the student. The reason is a code, as free text would be public.
    Declined { reason: u8, at_ms: u64 },
}

/// Lets a wallet list its orders without an indexer. Without `store`, it cannot be transferred.
public struct Receipt has key {
    id: UID,
    order: ID,
}

/// That this keeper may fulfil this order. It cannot be stored, so it is good for one transaction.
public struct Clearance has drop {
    order: ID,
    federation: ID,
    keeper: Option<u32>,
}

public struct OrderKey(address, vector<u8>) has copy, drop, store;

public struct OrderPlaced has copy, drop { order: ID, counter: ID, student: address }

public struct OrderSettled has copy, drop { order: ID, counter: ID, state: State }

/// `payment` is exactly the fee, so a fee that changed since it was quoted is never paid unawares.
public fun place<T>(
    counter: &mut Counter,
    gate: &Gate,
    federation: &Federation,
    office: &Office,
    registry: &mut PaymentRegistry,
    key: vector<u8>,
    reference: vector<u8>,
    payment: Coin<T>,
    clock: &Clock,
    ctx: &mut TxContext,
): ID {
    let key = unused_key(counter, gate, key, ctx);
    counter.check_sale(federation, office, &payment, clock);
    let payment = if (payment.value() > 0) {
        let order = id_of(counter, key);
        option::some(counter.till_mut().collect(registry, order, payment, clock, ctx))
    } else {
        payment.destroy_zero();
        option::none()
    };
    open(counter, key, reference, payment, clock, ctx)
}

/// For an order that is free, or that the office's cashier will bill. It touches no coin, so a
/// sponsor can pay its gas at no other risk.
entry fun place_unpaid(
    counter: &mut Counter,
    gate: &Gate,
    federation: &Federation,
    office: &Office,
    key: vector<u8>,
    reference: vector<u8>,
    clock: &Clock,
    ctx: &mut TxContext,
): ID {
    let key = unused_key(counter, gate, key, ctx);
    counter.check_unpaid_sale(federation, office, clock);
    open(counter, key, reference, option::none(), clock, ctx)
}

/// Has the transcript shared as it is issued. Call this just before placing the order with that key.
public fun leave_consent(
    counter: &mut Counter,
    gate: &Gate,
    key: vector<u8>,
    consent: Consent,
    clock: &Clock,
    ctx: &mut TxContext,
) {
    let key = unused_key(counter, gate, key, ctx);
    let order = id_of(counter, key);
    consent::leave(counter.till_mut().uid_mut(), order, consent, clock.timestamp_ms())
}

/// The order goes on, and its transcript is shared with nobody.
entry fun withdraw_consent(counter: &mut Counter, gate: &Gate, self: &Order, ctx: &TxContext) {
    gate.check();
    assert!(self.student == ctx.sender(), ENotOrderer);
    self.check_open_at(counter);
    self.take_consent(counter, 0);
}

/// The keeper's word that their cashier has the fee, or that they ask for none.
public fun clear_bill(
    self: &mut Order,
    counter: &Counter,
    gate: &Gate,
    federation: &Federation,
    office: &Office,
    authority: &Authority,
    is_waived: bool,
) {
    counter.check_permitted(gate, federation, office, authority, role::to_keep_till());
    self.check_open_at(counter);
    ledger::note(&mut self.id, if (is_waived) b"waive_fee" else b"mark_paid", authority);
    cashier::clear(&mut self.id, is_waived)
}

/// Clients simulate this before paying for storage. It is a call of its own because the counter's
/// office and the one that issues may or may not be the same object.
public fun check_fulfillable(
    self: &Order,
    counter: &Counter,
    gate: &Gate,
    federation: &Federation,
    office: &Office,
    authority: &Authority,
): Clearance {
    counter.check_permitted(gate, federation, office, authority, role::to_answer());
    self.check_open_at(counter);
    assert!(!cashier::is_due(&self.id), EFeeDue);
    self.clearance(federation, authority)
}

/// Issues the transcript from the keeper's own office and settles the order, so that no refund can
/// come between the two. `T` is the coin in which the order was paid, and `file` is a keyed hash of
/// the student's serial.
public fun issue_and_fulfil<T>(
    self: &mut Order,
    counter: &mut Counter,
    gate: &Gate,
    office: &mut Office,
    version: &Version,
    federation: &Federation,
    authority: &Authority,
    clearance: Clearance,
    key: vector<u8>,
    file: address,
    draft: Draft,
    clock: &Clock,
    ctx: &mut TxContext,
): ID {
    gate.check();
    assert!(clearance == self.clearance(federation, authority), EOtherClearance);
    let attestation = issuance::issue_ordered(
        office,
        version,
        federation,
        authority,
        gate.uid(),
        self.id.to_inner(),
        key,
        self.student,
        self.take_consent(counter, clock.timestamp_ms()),
        draft,
        ctx,
    );
    self.settle(counter, State::Fulfilled { attestation, at_ms: clock.timestamp_ms() });
    self.payment.do_ref!(|payment| counter.till_mut().release<T>(payment));
    counter.file(file, attestation);
    attestation
}

/// Settles the order with a transcript that is already issued. Until then the order can be declined,
/// which leaves the student with both the transcript and the refund: prefer `issue_and_fulfil`.
public fun fulfil<T>(
    self: &mut Order,
    counter: &mut Counter,
    gate: &Gate,
    version: &Version,
    federation: &Federation,
    office: &Office,
    authority: &Authority,
    transcript: &Attestation,
    clock: &Clock,
) {
    counter.check_permitted(gate, federation, office, authority, role::to_fulfil());
    let (attestation, at_ms) = (object::id(transcript), clock.timestamp_ms());
    self.settle(counter, State::Fulfilled { attestation, at_ms });
    assert!(!cashier::is_due(&self.id), EFeeDue);

    // The verdict also ties the transcript to this federation, in which issuers' numbers count.
    let verdict = verdict::of(transcript, version, federation, option::none());
    // What the student does with it meanwhile, moving or erasing it, must not cost the office its fee.
    let is_valid = verdict.is_valid() || verdict.is_erased();
    let issued = transcript.revisions()[0].issued();
    let is_own = transcript.office() == object::id(office);
    let line = succession::line(federation, office.accreditation());
    let issuer = federation.office_of(issued.by().destroy_some());
    let keeper = federation.office_of(authority.accreditation().destroy_some());
    let is_heirs = issuer == keeper || line.contains(&issuer);
    assert!(is_own || is_heirs, EOtherIssuer);
    assert!(transcript.holder().was_first_held_by(self.student), EOtherStudent);
    let is_fresh = transcript.kind() == KIND.to_string() && issued.at_ms() >= self.placed_ms;
    assert!(is_valid && is_fresh, ENotFreshTranscript);
    self.payment.do_ref!(|payment| counter.till_mut().release<T>(payment));
}

/// Sends the student exactly what they paid. `repayment` is that fee if it went to a payee, and
/// otherwise an empty coin.
public fun decline<T>(
    self: &mut Order,
    counter: &mut Counter,
    gate: &Gate,
    federation: &Federation,
    office: &Office,
    authority: &Authority,
    registry: &mut PaymentRegistry,
    repayment: Coin<T>,
    reason: u8,
    clock: &Clock,
    ctx: &mut TxContext,
) {
    counter.check_permitted(gate, federation, office, authority, role::to_keep_till());
    self.settle(counter, State::Declined { reason, at_ms: clock.timestamp_ms() });
    ledger::note(&mut self.id, b"decline_order", authority);
    self.refund(counter, registry, repayment, ctx)
}

/// Lets the student take the fee back from an office that nobody keeps any more.
entry fun reclaim<T>(
    self: &mut Order,
    counter: &mut Counter,
    gate: &Gate,
    federation: &Federation,
    office: &Office,
    registry: &mut PaymentRegistry,
    clock: &Clock,
    ctx: &mut TxContext,
) {
    gate.check();
    counter.check_office(office);
    let at_ms = clock.timestamp_ms();
    assert!(self.student == ctx.sender(), ENotOrderer);
    self.settle(counter, State::Declined { reason: UNATTENDED, at_ms });
    assert!(office.keeper(federation, at_ms).is_none(), EStillAttended);
    assert!(!self.payment.is_some_and!(|payment| !payment.is_held()), EPaidOut);
    self.refund(counter, registry, coin::zero<T>(ctx), ctx)
}

public fun student(self: &Order): address { self.student }

public fun payment(self: &Order): &Option<Payment> { &self.payment }

public fun is_open(self: &Order): bool { self.state == State::Paid }

/// The attestation that fulfilled the order, if one did.
public fun transcript(self: &Order): Option<ID> {
    match (self.state) {
        State::Fulfilled { attestation, .. } => option::some(attestation),
        _ => option::none(),
    }
}

fun unused_key(counter: &mut Counter, gate: &Gate, key: vector<u8>, ctx: &TxContext): OrderKey {
    gate.check();
    let key = OrderKey(ctx.sender(), key);
    assert!(!derived_object::exists(counter.uid_mut(), key), EAlreadyOrdered);
    key
}

fun id_of(counter: &Counter, key: OrderKey): ID {
    object::id_from_address(derived_object::derive_address(object::id(counter), key))
}

fun take_consent(self: &Order, counter: &mut Counter, now_ms: u64): Option<Consent> {
    consent::take(counter.till_mut().uid_mut(), self.id.to_inner(), now_ms)
}

fun open(
    counter: &mut Counter,
    key: OrderKey,
    reference: vector<u8>,
    payment: Option<Payment>,
    clock: &Clock,
    ctx: &mut TxContext,
): ID {
    counter::check_sealed(&reference);
    let id = derived_object::claim(counter.uid_mut(), key);
    let (order, student) = (id.to_inner(), ctx.sender());
    let (placed_ms, state) = (clock.timestamp_ms(), State::Paid);
    let mut self = Order {
        id,
        counter: object::id(counter),
        student,
        reference,
        placed_ms,
        payment,
        state,
    };
    if (self.payment.is_none()) cashier::bill(counter.till_mut().uid(), &mut self.id);
    counter.enqueue(order);

    transfer::share_object(self);
    transfer::transfer(Receipt { id: object::new(ctx), order }, student);
    event::emit(OrderPlaced { order, counter: object::id(counter), student });
    order
}

fun clearance(self: &Order, federation: &Federation, authority: &Authority): Clearance {
    let (order, federation) = (self.id.to_inner(), object::id(federation));
    Clearance { order, federation, keeper: authority.accreditation() }
}

fun check_open_at(self: &Order, counter: &Counter) {
    assert!(self.counter == object::id(counter), EOtherCounter);
    assert!(self.is_open(), ESettled);
}

fun settle(self: &mut Order, counter: &mut Counter, state: State) {
    self.check_open_at(counter);
    let order = self.id.to_inner();
    self.state = state;
    counter.dequeue(order);
    self.take_consent(counter, 0);
    if (self.transcript().is_none()) ledger::note_declined(counter.till_mut().uid_mut(), order);
    event::emit(OrderSettled { order, counter: self.counter, state });
}

fun refund<T>(
    self: &Order,
    counter: &mut Counter,
    registry: &mut PaymentRegistry,
    mut coin: Coin<T>,
    ctx: &mut TxContext,
) {
    if (self.payment.is_none()) return coin.destroy_zero();
    counter.till_mut().refund(registry, self.payment.borrow(), &mut coin, ctx);
    transfer::public_transfer(coin, self.student)
}

#[test_only]
public fun uid(self: &Order): &UID { &self.id }
