/// The natives abort with 1 when a field is missing and with 2 when its value has another type.
module sui::dynamic_field;

const EFieldAlreadyExists: u64 = 0;

public struct Field<Name: copy + drop + store, Value: store> has key {
    id: UID,
    name: Name,
    value: Value,
}

public fun add<Name: copy + drop + store, Value: store>(
    object: &mut UID,
    name: Name,
    value: Value,
) {
    let (parent, child) = (object.to_address(), locate(object, name));
    if (has_child_object(parent, child)) abort EFieldAlreadyExists;
    add_child_object(parent, Field { id: object::new_uid_from_hash(child), name, value })
}

public fun borrow<Name: copy + drop + store, Value: store>(object: &UID, name: Name): &Value {
    &borrow_child_object<Field<Name, Value>>(object, locate(object, name)).value
}

public fun borrow_mut<Name: copy + drop + store, Value: store>(
    object: &mut UID,
    name: Name,
): &mut Value {
    let child = locate(object, name);
    &mut borrow_child_object_mut<Field<Name, Value>>(object, child).value
}

public fun remove<Name: copy + drop + store, Value: store>(object: &mut UID, name: Name): Value {
    let field: Field<Name, Value> = remove_child_object(object.to_address(), locate(object, name));
    let Field { id, value, .. } = field;
    id.delete();
    value
}

/// Newer frameworks deprecate this name, while `exists_with_type` is current in all of them.
public fun exists_<Name: copy + drop + store>(object: &UID, name: Name): bool {
    has_child_object(object.to_address(), locate(object, name))
}

public fun exists_with_type<Name: copy + drop + store, Value: store>(
    object: &UID,
    name: Name,
): bool {
    has_child_object_with_ty<Field<Name, Value>>(object.to_address(), locate(object, name))
}

fun locate<Name: copy + drop + store>(object: &UID, name: Name): address {
    hash_type_and_key(object.to_address(), name)
}

public(package) native fun hash_type_and_key<K: copy + drop + store>(
    parent: address,
    k: K,
): address;

native fun add_child_object<Child: key>(parent: address, child: Child);

native fun borrow_child_object<Child: key>(object: &UID, id: address): &Child;

native fun borrow_child_object_mut<Child: key>(object: &mut UID, id: address): &mut Child;

native fun remove_child_object<Child: key>(parent: address, id: address): Child;

native fun has_child_object(parent: address, id: address): bool;

native fun has_child_object_with_ty<Child: key>(parent: address, id: address): bool;
