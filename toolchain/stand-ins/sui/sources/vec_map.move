/// A map that keeps insertion order and searches linearly.
module sui::vec_map;

const EKeyAlreadyExists: u64 = 0;
const EKeyDoesNotExist: u64 = 1;
const EIndexOutOfBounds: u64 = 3;
const EUnequalLengths: u64 = 5;

public struct VecMap<K: copy, V> has copy, drop, store { contents: vector<Entry<K, V>> }

public struct Entry<K: copy, V> has copy, drop, store { key: K, value: V }

public fun empty<K: copy, V>(): VecMap<K, V> { VecMap { contents: vector[] } }

public fun from_keys_values<K: copy, V>(keys: vector<K>, mut values: vector<V>): VecMap<K, V> {
    assert!(keys.length() == values.length(), EUnequalLengths);
    let mut map = empty();
    values.reverse();
    keys.do!(|key| map.insert(key, values.pop_back()));
    values.destroy_empty();
    map
}

public fun insert<K: copy, V>(self: &mut VecMap<K, V>, key: K, value: V) {
    if (self.contains(&key)) abort EKeyAlreadyExists;
    self.contents.push_back(Entry { key, value })
}

public fun remove<K: copy, V>(self: &mut VecMap<K, V>, key: &K): (K, V) {
    let position = self.position(key);
    let Entry { key, value } = self.contents.remove(position);
    (key, value)
}

#[syntax(index)]
public fun get<K: copy, V>(self: &VecMap<K, V>, key: &K): &V {
    &self.contents[self.position(key)].value
}

#[syntax(index)]
public fun get_mut<K: copy, V>(self: &mut VecMap<K, V>, key: &K): &mut V {
    let position = self.position(key);
    &mut self.contents[position].value
}

public fun try_get<K: copy, V: copy>(self: &VecMap<K, V>, key: &K): Option<V> {
    self.get_idx_opt(key).map!(|position| self.contents[position].value)
}

public fun get_idx_opt<K: copy, V>(self: &VecMap<K, V>, key: &K): Option<u64> {
    self.contents.find_index!(|entry| &entry.key == key)
}

public fun get_entry_by_idx<K: copy, V>(self: &VecMap<K, V>, idx: u64): (&K, &V) {
    if (idx >= self.length()) abort EIndexOutOfBounds;
    (&self.contents[idx].key, &self.contents[idx].value)
}

public fun contains<K: copy, V>(self: &VecMap<K, V>, key: &K): bool {
    self.contents.any!(|entry| &entry.key == key)
}

public fun keys<K: copy, V>(self: &VecMap<K, V>): vector<K> {
    self.contents.map_ref!(|entry| entry.key)
}

public fun length<K: copy, V>(self: &VecMap<K, V>): u64 { self.contents.length() }

public fun is_empty<K: copy, V>(self: &VecMap<K, V>): bool { self.contents.is_empty() }

fun position<K: copy, V>(self: &VecMap<K, V>, key: &K): u64 {
    self.get_idx_opt(key).destroy_or!(abort EKeyDoesNotExist)
}
