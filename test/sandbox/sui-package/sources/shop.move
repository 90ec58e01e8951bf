/// One of everything that the node has a rule about.
module shop::shop;

use std::string::String;
use sui::{clock::Clock, derived_object, dynamic_field as field, event};

#[error(code = 7)]
const EClosed: vector<u8> = b"The shop is closed";

public struct SHOP has drop {}

public struct Shop has key { id: UID, visits: u64 }

public struct Item has key, store { id: UID, label: String }

public struct Badge has key { id: UID }

public struct Parcel has key, store { id: UID, item: Item }

public struct Receipt {}

public enum Mood has copy, drop {
    Calm,
    Busy { queue: u16 },
}

public struct Visited has copy, drop { visits: u64, by: address, mood: Mood, note: Option<String> }

fun init(_: SHOP, ctx: &mut TxContext) {
    transfer::share_object(Shop { id: object::new(ctx), visits: 0 });
}

public fun visit(shop: &mut Shop, ctx: &mut TxContext) {
    shop.visits = shop.visits + 1;
    let mood = if (shop.visits > 1) Mood::Busy { queue: 2 } else Mood::Calm;
    event::emit(Visited { visits: shop.visits, by: ctx.sender(), mood, note: option::none() });
}

public fun visits(shop: &Shop): u64 { shop.visits }

public fun visits_ref(shop: &Shop): &u64 { &shop.visits }

public fun now(clock: &Clock): u64 { clock.timestamp_ms() }

public fun close() { abort EClosed }

public fun check(ok: bool) { assert!(ok) }

public fun fail(code: u64) { abort code }

public fun add(a: u8, b: u8): u8 { a + b }

#[allow(lint(loop_without_exit))]
public fun spin() { loop {} }

public fun item(label: String, ctx: &mut TxContext): Item { Item { id: object::new(ctx), label } }

public fun large_item(doublings: u64, ctx: &mut TxContext): Item {
    let mut label = b"x".to_string();
    doublings.do!(|_| { let half = label; label.append(half) });
    item(label, ctx)
}

public fun relabel(item: &mut Item, label: String) { item.label = label }

public fun compare(_: &mut Item, _: &Item) {}

public fun destroy(item: Item) {
    let Item { id, .. } = item;
    id.delete()
}

public fun destroy_all(items: vector<Item>) { items.do!(|item| item.destroy()) }

public fun share(item: Item) { transfer::share_object(item) }

public fun make_immutable(item: Item) { transfer::freeze_object(item) }

public fun wrap(item: Item, ctx: &mut TxContext): Parcel { Parcel { id: object::new(ctx), item } }

public fun unwrap(parcel: Parcel): Item {
    let Parcel { id, item } = parcel;
    id.delete();
    item
}

public fun badge(ctx: &mut TxContext): Badge { Badge { id: object::new(ctx) } }

public fun receipt(): Receipt { Receipt {} }

public fun lend(_: &Item): Receipt { Receipt {} }

public fun repay(receipt: Receipt) { let Receipt {} = receipt; }

public fun discard<T: drop>(_: T) {}

public fun stock(shop: &mut Shop, from: u64, count: u64) {
    count.do!(|i| field::add(&mut shop.id, from + i, 1u32))
}

public fun set_stock(shop: &mut Shop, key: u64, amount: u32) {
    *field::borrow_mut(&mut shop.id, key) = amount
}

public fun unstock(shop: &mut Shop, key: u64): u32 { field::remove(&mut shop.id, key) }

public fun reserve(shop: &mut Shop, key: u64, label: String): Item {
    Item { id: derived_object::claim(&mut shop.id, key), label }
}

entry fun admit(visits: u64, shop: &Shop) { assert!(visits == shop.visits, EClosed) }

entry fun show(_: &Item) {}

public(package) fun reset(shop: &mut Shop, visits: u64): u64 {
    let before = shop.visits;
    shop.visits = visits;
    before
}
