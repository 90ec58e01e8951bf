module std::type_name;

use std::ascii::String;

/// A type spelled out, with addresses as 64 digits and no `0x`.
public struct TypeName has copy, drop, store { name: String }

/// Each address is that of the package version that introduced the type.
public native fun with_defining_ids<T>(): TypeName;

public fun into_string(self: TypeName): String { self.name }
