/// A released key opens its Seal identity for good. So what is sealed to an office goes to an epoch,
/// and each epoch has one reader: whoever kept the office when it began. Any other keeper needs a
/// new one, even a registrar to whom the office has come back.
module sheepskin::epochs;

use sheepskin::lists;

const EPOCH: vector<u8> = b"epoch";

/// Only the last is kept. Epoch 0, in which an office opens, is not kept at all.
public struct Epoch has copy, drop, store {
    number: u32,
    /// None if nobody kept the office. What was sealed then waits for the next keeper.
    reader: Option<u32>,
}

/// The epoch to seal to under that keeper, and whether it has begun. `is_first` says that the keeper
/// is the office's own registrar, and that nobody was ever appointed to succeed them.
public(package) fun current(office: &UID, keeper: Option<u32>, is_first: bool): (u32, bool) {
    let stored = lists::read<Epoch>(office, EPOCH);
    let (last, is_theirs) = if (stored.is_empty()) (0, is_first) else (
        stored[0].number,
        stored[0].reader == keeper,
    );
    if (is_theirs) (last, true) else (last + 1, false)
}

public(package) fun begin(office: &mut UID, number: u32, reader: Option<u32>) {
    *lists::edit(office, EPOCH) = vector[Epoch { number, reader }];
}
