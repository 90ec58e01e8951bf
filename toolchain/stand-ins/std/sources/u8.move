#[defines_primitive(u8)]
module std::u8;

public fun min(x: u8, y: u8): u8 { if (y < x) y else x }
