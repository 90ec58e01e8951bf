module std::string;

const EInvalidUTF8: u64 = 1;

/// Bytes that are known to be UTF-8. Lengths and positions count bytes, not characters.
public struct String has copy, drop, store { bytes: vector<u8> }

public fun utf8(bytes: vector<u8>): String {
    if (internal_check_utf8(&bytes)) String { bytes } else abort EInvalidUTF8
}

public fun as_bytes(s: &String): &vector<u8> { &s.bytes }

public fun into_bytes(s: String): vector<u8> { s.bytes }

public fun length(s: &String): u64 { s.bytes.length() }

public fun is_empty(s: &String): bool { s.length() == 0 }

public fun append(s: &mut String, r: String) { s.bytes.append(r.into_bytes()) }

/// Where `r` first occurs in `s`, or the length of `s` when it does not.
public fun index_of(s: &String, r: &String): u64 { internal_index_of(s.as_bytes(), r.as_bytes()) }

native fun internal_check_utf8(v: &vector<u8>): bool;

native fun internal_index_of(v: &vector<u8>, r: &vector<u8>): u64;
