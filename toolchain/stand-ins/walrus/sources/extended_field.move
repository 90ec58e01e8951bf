/// Only a layout: it is part of the system state that clients parse.
module walrus::extended_field;

public struct ExtendedField<phantom T: store> has key, store { id: UID }

#[test_only]
public(package) fun empty<T: store>(ctx: &mut TxContext): ExtendedField<T> {
    ExtendedField { id: object::new(ctx) }
}
