module walrus::encoding;

const EInvalidEncodingType: u64 = 0;

const REED_SOLOMON: u8 = 1;

/// The bytes that all shards together hold for a blob: each has two slivers and the metadata.
public fun encoded_blob_length(unencoded_length: u64, encoding_type: u8, n_shards: u16): u64 {
    assert!(encoding_type == REED_SOLOMON, EInvalidEncodingType);
    let shards = n_shards as u64;
    let faulty = (shards - 1) / 3;
    let (rows, columns) = (shards - 2 * faulty, shards - faulty);
    // Symbols have an even size, which must fit 16 bits.
    let pairs = (unencoded_length.max(1) + 2 * rows * columns - 1) / (2 * rows * columns);
    let symbol = (2 * pairs) as u16;
    shards * ((rows + columns) * (symbol as u64) + 64 * shards + 32)
}
