#[test_only]
module probe::shelf_tests;

use probe::shelf::{Self, Label, Shelf, Shelved};
use std::unit_test::{assert_eq, destroy};
use sui::{coin::{Self, Coin}, derived_object, event, test_scenario};
use wal::wal::WAL;
use walrus::{
    blob::{Self, Blob},
    encoding,
    messages,
    shared_blob::SharedBlob,
    system::{Self, System}
};

const OWNER: address = @0xa;
const SIZE: u64 = 2_000_000;

fun register(system: &mut System, deletable: bool, wal: &mut Coin<WAL>, ctx: &mut TxContext): Blob {
    let room = encoding::encoded_blob_length(SIZE, 1, system.n_shards());
    let storage = system.reserve_space(room, 3, wal, ctx);
    system.register_blob(storage, blob::derive_blob_id(7, 1, SIZE), 7, SIZE, 1, deletable, wal, ctx)
}

fun certify(blob: &mut Blob) {
    let message = messages::certified_permanent_blob_message_for_testing(blob.blob_id());
    blob.certify_with_certified_msg_for_testing(0, message)
}

#[test]
fun shelves_and_extends_a_blob() {
    let mut scenario = test_scenario::begin(OWNER);
    shelf::create(scenario.ctx());
    let mut system = system::new_for_testing(scenario.ctx());
    assert_eq!(scenario.sender(), @0x0);

    scenario.next_tx(OWNER);
    let mut wal = coin::mint_for_testing<WAL>(1_000, scenario.ctx());
    let mut blob = register(&mut system, false, &mut wal, scenario.ctx());
    // Ten started MiB, at 5 for each of three epochs and 1 for the write.
    assert_eq!(wal.value(), 1_000 - 10 * 16);
    certify(&mut blob);
    let mut shelf = scenario.take_shared<Shelf>();
    shelf.shelve(blob, OWNER, scenario.ctx());
    assert_eq!(event::events_by_type<Shelved>().length(), 1);

    scenario.next_tx(OWNER);
    let label = scenario.take_from_sender<Label>();
    let expected = derived_object::derive_address(object::id(&shelf), label.blob_id());
    assert_eq!(object::id_address(&label), expected);
    let mut shared = scenario.take_shared<SharedBlob>();
    shared.fund(wal);
    shared.extend(&mut system, 2, scenario.ctx());
    assert_eq!(shared.blob().end_epoch(), 5);
    assert_eq!(shared.funds().value(), 840 - 10 * 5 * 2);

    destroy(label);
    destroy(shelf);
    test_scenario::return_shared(shared);
    system.destroy_for_testing();
    scenario.end();
}

#[test, expected_failure(abort_code = blob::EInvalidBlobPersistenceType)]
fun a_deletable_blob_needs_its_own_confirmation() {
    let mut system = system::new_for_testing(&mut tx_context::dummy());
    let ctx = &mut tx_context::new_from_hint(OWNER, 1, 0, 0, 0);
    let mut wal = coin::mint_for_testing<WAL>(1_000, ctx);
    let mut blob = register(&mut system, true, &mut wal, ctx);
    certify(&mut blob);
    abort
}

#[test, expected_failure(abort_code = derived_object::EObjectAlreadyExists)]
fun a_key_is_claimed_once() {
    let mut parent = object::new(&mut tx_context::dummy());
    derived_object::claim(&mut parent, 1u8).delete();
    derived_object::claim(&mut parent, 1u8).delete();
    abort
}

#[test]
fun encoded_sizes_follow_the_formula() {
    assert_eq!(encoding::encoded_blob_length(0, 1, 10), 6_940);
    assert_eq!(encoding::encoded_blob_length(445_556, 1, 1000), 66_034_000);
    assert_eq!(encoding::encoded_blob_length(445_557, 1, 1000), 68_036_000);
}

#[test]
fun vectors_and_options_behave() {
    let mut v = vector::tabulate!(4, |i| i * 10);
    v.insert(5, 1);
    assert_eq!(v.remove(2), 10);
    assert_eq!(v.swap_remove(0), 0);
    v.append(vector[1, 2]);
    v.reverse();
    assert_eq!(v, vector[2, 1, 20, 5, 30]);
    let (found, at) = v.index_of(&5);
    assert!(found && at == 3 && !v.contains(&6));
    assert_eq!(v.filter!(|n| *n > 4).map!(|n| n + 1), vector[21, 6, 31]);
    assert_eq!(v.find_index!(|n| *n > 4).map!(|i| i * 2), option::some(4));
    assert_eq!(v.find_index!(|n| *n > 40).destroy_or!(9), 9);
    assert!(v.any!(|n| *n == 1) && !v.all!(|n| *n > 1) && v.count!(|n| *n % 10 == 0) == 2);
    assert_eq!(b"abcd".to_string().index_of(&b"cd".to_string()), 2);
}
