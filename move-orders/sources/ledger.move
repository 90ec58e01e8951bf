/// Who did what with an office's money, for its auditor: beside an order what was done to its fee, and
/// beside a till what was done to that. Entries are numbered from 0, and are never changed.
///
/// It also knows who last changed each of a counter's terms, since a thief's must not go on selling.
module sheepskin_orders::ledger;

use sheepskin::{authority::{Act, Authority}, federation::Federation};
use sui::dynamic_field;

const COUNT: vector<u8> = b"ledger";
const DECLINED: vector<u8> = b"declined";

public struct Entry has store { deed: vector<u8>, act: Act }

public(package) fun note(parent: &mut UID, deed: vector<u8>, authority: &Authority) {
    let number = next(parent, COUNT);
    dynamic_field::add(parent, number, Entry { deed, act: authority.act() });
}

/// So that an agent finds the refunds to tell of without reading every order.
public(package) fun note_declined(till: &mut UID, order: ID) {
    let mut key = DECLINED;
    key.append(std::bcs::to_bytes(&next(till, DECLINED)));
    dynamic_field::add(till, key, order);
}

/// Saying a term again changes nothing, so that nobody vouches unawares for what a thief set. Once that
/// theft is dated, it does.
public(package) fun note_term(
    till: &mut UID,
    deed: vector<u8>,
    has_changed: bool,
    federation: &Federation,
    authority: &Authority,
) {
    if (!has_changed && !is_tainted(till, deed, federation)) return;
    if (dynamic_field::exists_with_type<_, Act>(till, deed)) {
        dynamic_field::remove<_, Act>(till, deed);
    };
    dynamic_field::add(till, deed, authority.act());
    note(till, deed, authority)
}

/// Whether a stolen key was the last to change that term.
public(package) fun is_tainted(till: &UID, deed: vector<u8>, federation: &Federation): bool {
    dynamic_field::exists_with_type<_, Act>(till, deed) &&
    dynamic_field::borrow<_, Act>(till, deed).is_tainted(federation)
}

fun next(parent: &mut UID, counter: vector<u8>): u64 {
    let has_count = dynamic_field::exists_with_type<_, u64>(parent, counter);
    let count: u64 = if (has_count) dynamic_field::remove(parent, counter) else 0;
    dynamic_field::add(parent, counter, count + 1);
    count
}

#[test_only]
public fun entries(parent: &UID): (vector<vector<u8>>, vector<Act>) {
    let has_entries = dynamic_field::exists_with_type<_, u64>(parent, COUNT);
    let count: u64 = if (has_entries) *dynamic_field::borrow(parent, COUNT) else 0;
    (
        vector::tabulate!(count, |it| dynamic_field::borrow<_, Entry>(parent, it).deed),
        vector::tabulate!(count, |it| dynamic_field::borrow<_, Entry>(parent, it).act),
    )
}
