module sui::group_ops;

/// A group element in its standard encoding; `T` names the group.
public struct Element<phantom T> has copy, drop, store { bytes: vector<u8> }

public fun bytes<G>(e: &Element<G>): &vector<u8> { &e.bytes }

public(package) fun sum<G>(group: u8, terms: &vector<Element<G>>): Element<G> {
    Element { bytes: internal_sum(group, &terms.map_ref!(|term| term.bytes)) }
}

public(package) fun convert<From, To>(from: u8, to: u8, e: &Element<From>): Element<To> {
    Element { bytes: internal_convert(from, to, e.bytes()) }
}

native fun internal_sum(type_: u8, e: &vector<vector<u8>>): vector<u8>;

native fun internal_convert(from_type_: u8, to_type_: u8, e: &vector<u8>): vector<u8>;
