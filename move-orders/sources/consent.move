/// A student's consent to share the transcript that they order, which waits beside the till.
///
/// Only fulfilling that order takes it out, and straight into the new transcript. So the office
/// can neither change it nor use it for anything else.
module sheepskin_orders::consent;

use sheepskin::grants::Consent;
use sui::dynamic_field;

const WAITING: vector<u8> = b"consent";
const LIFETIME_MS: u64 = 30 * 24 * 60 * 60 * 1000;

public struct Waiting has drop, store { until_ms: u64, consent: Consent }

/// Takes the place of any that was left for that order before.
public(package) fun leave(till: &mut UID, order: ID, consent: Consent, now_ms: u64) {
    take(till, order, now_ms);
    dynamic_field::add(till, key(order), Waiting { until_ms: now_ms + LIFETIME_MS, consent })
}

/// Removes it, and gives it unless it has expired.
public(package) fun take(till: &mut UID, order: ID, now_ms: u64): Option<Consent> {
    if (!dynamic_field::exists_with_type<_, Waiting>(till, key(order))) return option::none();
    let Waiting { until_ms, consent } = dynamic_field::remove(till, key(order));
    if (now_ms < until_ms) option::some(consent) else option::none()
}

fun key(order: ID): vector<u8> {
    let mut key = WAITING;
    key.append(order.to_bytes());
    key
}
