module walrus::storage_resource;

/// The right to keep `storage_size` encoded bytes from `start_epoch` until before `end_epoch`.
public struct Storage has key, store {
    id: UID,
    start_epoch: u32,
    end_epoch: u32,
    storage_size: u64,
}

public fun start_epoch(self: &Storage): u32 { self.start_epoch }

public fun end_epoch(self: &Storage): u32 { self.end_epoch }

public fun size(self: &Storage): u64 { self.storage_size }

public fun destroy(storage: Storage) {
    let Storage { id, .. } = storage;
    object::delete(id)
}

public(package) fun new(
    start_epoch: u32,
    end_epoch: u32,
    storage_size: u64,
    ctx: &mut TxContext,
): Storage {
    Storage { id: object::new(ctx), start_epoch, end_epoch, storage_size }
}

public(package) fun prolong(self: &mut Storage, epochs: u32) {
    self.end_epoch = self.end_epoch + epochs
}
