module sui::hex;

public fun encode(bytes: vector<u8>): vector<u8> {
    let digits = b"0123456789abcdef";
    vector::tabulate!(2 * bytes.length(), |index| {
        let byte = bytes[index / 2] as u64;
        digits[if (index % 2 == 0) byte / 16 else byte % 16]
    })
}
