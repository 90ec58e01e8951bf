/// What an office writes down that is no credential, such as a hold on a student's record.
///
/// It decides nothing, and Move cannot read it: each note is sealed, and lies under a keyed hash of its
/// subject. Notes are only ever added. Move vouches for who wrote each, so that a client can leave out
/// a thief's. Each book also lists the subjects in the order written, for a client to follow.
module sheepskin::notebook;

use sheepskin::{
    authority::{Act, Authority},
    federation::Federation,
    lists,
    office::{Self, Office},
    role,
    standing,
    version::Version
};

const BOOK: vector<u8> = b"book";

public struct Note has store { act: Act, sealed: vector<u8> }

public fun write(
    office: &mut Office,
    version: &Version,
    federation: &Federation,
    authority: &Authority,
    book: u32,
    subject: address,
    sealed: vector<u8>,
) {
    version.check();
    office.check_permitted(federation, authority, role::to_correct());
    office::check_secret(&sealed);
    let (uid, name) = (office.uid_mut(), lists::key(BOOK, book));
    lists::append(uid, lists::key(name, subject), Note { act: authority.act(), sealed });
    lists::append(uid, name, subject);
}

/// The time from which that writer's notes do not count, if their key or one above it was stolen.
public fun distrusted_since(federation: &Federation, writer: u32): Option<u64> {
    standing::actor_compromised_since(federation, writer, 0)
}
