/// A counted map whose entries are dynamic fields.
module sui::table;

use sui::dynamic_field;

public struct Table<phantom K: copy + drop + store, phantom V: store> has key, store {
    id: UID,
    size: u64,
}

public fun new<K: copy + drop + store, V: store>(ctx: &mut TxContext): Table<K, V> {
    Table { id: object::new(ctx), size: 0 }
}

public fun add<K: copy + drop + store, V: store>(table: &mut Table<K, V>, k: K, v: V) {
    table.size = table.size + 1;
    dynamic_field::add(&mut table.id, k, v)
}

public fun remove<K: copy + drop + store, V: store>(table: &mut Table<K, V>, k: K): V {
    let removed = dynamic_field::remove(&mut table.id, k);
    table.size = table.size - 1;
    removed
}

#[syntax(index)]
public fun borrow<K: copy + drop + store, V: store>(table: &Table<K, V>, k: K): &V {
    dynamic_field::borrow(&table.id, k)
}

#[syntax(index)]
public fun borrow_mut<K: copy + drop + store, V: store>(table: &mut Table<K, V>, k: K): &mut V {
    dynamic_field::borrow_mut(&mut table.id, k)
}

public fun contains<K: copy + drop + store, V: store>(table: &Table<K, V>, k: K): bool {
    dynamic_field::exists_with_type<K, V>(&table.id, k)
}

public fun length<K: copy + drop + store, V: store>(table: &Table<K, V>): u64 { table.size }

public fun is_empty<K: copy + drop + store, V: store>(table: &Table<K, V>): bool {
    table.length() == 0
}
