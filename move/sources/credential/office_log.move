/// What lets a client follow an office without reading all its credentials, and without events, which
/// nodes prune: the credentials that were issued or changed, in order, and the blobs that hold them.
///
/// It decides nothing. Issuing writes to it by itself. The other actions cannot write to an office,
/// so a client adds a note beside each, and a needless note only makes someone read a credential.
///
/// The office's notebook is here too, since a module of its own would not fit in the package.
module sheepskin::office_log;

use sheepskin::{
    attestation::Attestation,
    authority::{Act, Authority},
    federation::Federation,
    lists,
    location,
    office::{Self, Office},
    role::{Self, Permission},
    standing,
    version::Version
};
use std::string::String;
use walrus::shared_blob::SharedBlob;

const CHANGES: vector<u8> = b"changes";
const BLOBS: vector<u8> = b"blobs";
const KINDS: vector<u8> = b"kinds";
const RESTORED: vector<u8> = b"restored";
/// A search by serial tries each kind that is listed.
const MAX_KINDS: u64 = 50;

const BOOK: vector<u8> = b"book";
/// The books before it are on students. It has what is left for an agent to mail, and the next its reports.
const LETTERS: u32 = 2;
const PINNED: vector<u8> = b"pinned";

#[error(code = 0)]
const ENotLonger: vector<u8> = b"Longer storage is noted already.";

/// A blob, and the run of entries in the changes that names the credentials in it.
public struct Stored has drop, store {
    blob: ID,
    from: u64,
    count: u32,
}

public struct Note has drop, store { act: Act, sealed: vector<u8> }

public fun note_change(attestation: &Attestation, version: &Version, office: &mut Office) {
    version.check();
    attestation.check_office(office);
    lists::append(office.uid_mut(), CHANGES, object::id(attestation));
}

/// Notes a blob of the current revision as well. The issuer's is 0, and an index past the end means
/// the last that the student added.
public fun note_storage(
    attestation: &Attestation,
    version: &Version,
    office: &mut Office,
    index: u8,
) {
    version.check();
    attestation.check_office(office);
    let locations = attestation.current_revision().locations();
    let location = &locations[(index as u64).min(locations.length() - 1)];
    note(office, object::id(attestation), attestation.kind(), location.blob_object())
}

/// Says where a blob whose storage ended is stored again. Anyone may, since a blob's ID comes from its
/// bytes. No credential changes, so one call serves a whole quilt, any number of times.
/// `previous` is the one that was noted last, which this must outlast. The first time it is ignored.
public fun note_restored(version: &mut Version, fresh: &SharedBlob, previous: &SharedBlob) {
    version.check();
    location::check_stored(fresh);
    let noted = lists::edit(version.uid_mut(), lists::key(RESTORED, fresh.blob().blob_id()));
    assert!(
        noted.is_empty() || (noted.pop_back() == object::id(previous) && previous.blob().end_epoch() < fresh.blob().end_epoch()),
        ENotLonger,
    );
    noted.push_back(object::id(fresh));
}

public(package) fun note(office: &mut Office, attestation: ID, kind: &String, blob: ID) {
    let uid = office.uid_mut();
    let from = lists::append(uid, CHANGES, attestation);
    let kinds = lists::edit<String>(uid, KINDS);
    if (!kinds.contains(kind) && kinds.length() < MAX_KINDS) kinds.push_back(*kind);

    let runs = lists::length(uid, BLOBS);
    if (runs > 0) {
        let last = lists::entry_mut<Stored>(uid, BLOBS, runs - 1);
        if (last.blob == blob && last.from + (last.count as u64) == from) {
            last.count = last.count + 1;
            return
        };
    };
    lists::append(uid, BLOBS, Stored { blob, from, count: 1 });
}

// The notebook: what an office writes down that is no credential, such as a hold on a student's record.
//
// Move cannot read it: each note is sealed, and lies under a keyed hash of its subject. Notes are only
// ever added. Move vouches for who wrote each, so that a client can leave out a thief's. Each book also
// lists the subjects in the order written, for a client to follow.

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
