/// Only a layout, for `staking_pool`.
module walrus::auth;

public enum Authorized has copy, drop, store {
    Address(address),
    ObjectID(ID),
}
