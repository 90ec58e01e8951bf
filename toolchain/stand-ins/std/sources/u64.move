#[defines_primitive(u64)]
module std::u64;

public fun min(x: u64, y: u64): u64 { if (y < x) y else x }

public fun max(x: u64, y: u64): u64 { if (y > x) y else x }

public macro fun max_value(): u64 { 0xFFFF_FFFF_FFFF_FFFF }

public macro fun range_do<$R: drop>($start: u64, $stop: u64, $f: |u64| -> $R) {
    let (mut next, end) = ($start, $stop);
    while (next < end) {
        $f(next);
        next = next + 1;
    }
}

public macro fun do<$R: drop>($stop: u64, $f: |u64| -> $R) { range_do!(0, $stop, $f) }
