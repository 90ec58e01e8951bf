/// A blob that belongs to nobody, with a pot of WAL that anyone may fill and spend on keeping it.
module walrus::shared_blob;

use sui::{balance::{Self, Balance}, coin::{Self, Coin}};
use wal::wal::WAL;
use walrus::{blob::Blob, system::System};

public struct SharedBlob has key, store { id: UID, blob: Blob, funds: Balance<WAL> }

public fun new(blob: Blob, ctx: &mut TxContext) { share(blob, balance::zero(), ctx) }

public fun new_funded(blob: Blob, funds: Coin<WAL>, ctx: &mut TxContext) {
    share(blob, funds.into_balance(), ctx)
}

public fun fund(self: &mut SharedBlob, added_funds: Coin<WAL>) {
    coin::put(&mut self.funds, added_funds)
}

public fun extend(
    self: &mut SharedBlob,
    system: &mut System,
    extended_epochs: u32,
    ctx: &mut TxContext,
) {
    let mut purse = coin::from_balance(self.funds.withdraw_all(), ctx);
    system.extend_blob(&mut self.blob, extended_epochs, &mut purse);
    self.fund(purse)
}

public fun blob(self: &SharedBlob): &Blob { &self.blob }

public fun funds(self: &SharedBlob): &Balance<WAL> { &self.funds }

fun share(blob: Blob, funds: Balance<WAL>, ctx: &mut TxContext) {
    transfer::share_object(SharedBlob { id: object::new(ctx), blob, funds })
}
