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
    role::{Self, Permission},
    standing,
    version::Version
};

const BOOK: vector<u8> = b"book";
/// The books before it are on students. It has what is left for an agent to mail, and the next its reports.
const LETTERS: u32 = 2;
const PINNED: vector<u8> = b"pinned";

public struct Note has drop, store { act: Act, sealed: vector<u8> }

public fun write(
    office: &mut Office,
    version: &Version,
    federation: &Federation,
    authority: &Authority,
    book: u32,
    subject: address,
    sealed: vector<u8>,
) {
    let permission = if (book < LETTERS) role::to_correct()
    else if (book == LETTERS) role::to_issue()
    else role::to_answer();
    let note = note_of(office, version, federation, authority, permission, sealed);
    let (uid, name) = (office.uid_mut(), lists::key(BOOK, book));
    lists::append(uid, lists::key(name, subject), note);
    lists::append(uid, name, subject);
}

/// The one note of each writer that takes the place of their last. Its time is an agent's sign of life.
public fun pin(
    office: &mut Office,
    version: &Version,
    federation: &Federation,
    authority: &Authority,
    sealed: vector<u8>,
) {
    let note = note_of(office, version, federation, authority, role::to_answer(), sealed);
    let key = lists::key(PINNED, authority.accreditation().destroy_some());
    *lists::edit(office.uid_mut(), key) = vector[note];
}

/// The time from which that writer's notes do not count, if their key or one above it was stolen.
public fun distrusted_since(federation: &Federation, writer: u32): Option<u64> {
    standing::actor_compromised_since(federation, writer, 0)
}

fun note_of(
    office: &Office,
    version: &Version,
    federation: &Federation,
    authority: &Authority,
    permission: Permission,
    sealed: vector<u8>,
): Note {
    version.check();
    office.check_permitted(federation, authority, permission);
    office::check_secret(&sealed);
    Note { act: authority.act(), sealed }
}
