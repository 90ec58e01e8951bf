module payment_kit::config;

use std::{ascii, string, type_name::TypeName};

const EInvalidRegistryConfigType: u64 = 0;

/// Registries use only the number and the flag. The rest keep the variants' tags as upstream's.
public enum Value has copy, drop, store {
    U64(u64),
    Address(address),
    String(string::String),
    AsciiString(ascii::String),
    Bool(bool),
    Bytes(vector<u8>),
    Type(TypeName),
}

public(package) fun new_u64(value: u64): Value { Value::U64(value) }

public(package) fun new_bool(value: bool): Value { Value::Bool(value) }

public(package) fun as_u64(value: Value): u64 {
    match (value) {
        Value::U64(number) => number,
        _ => abort EInvalidRegistryConfigType,
    }
}
