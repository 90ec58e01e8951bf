#[defines_primitive(vector)]
module std::vector;

public use fun std::string::utf8 as vector.to_string;
public use fun std::ascii::string as vector.to_ascii_string;

const EINDEX_OUT_OF_BOUNDS: u64 = 0x20000;

// The compiler turns each call of a native below into a single instruction.

#[bytecode_instruction]
public native fun length<Element>(v: &vector<Element>): u64;

#[bytecode_instruction, syntax(index)]
public native fun borrow<Element>(v: &vector<Element>, i: u64): &Element;

#[bytecode_instruction, syntax(index)]
public native fun borrow_mut<Element>(v: &mut vector<Element>, i: u64): &mut Element;

#[bytecode_instruction]
public native fun push_back<Element>(v: &mut vector<Element>, e: Element);

#[bytecode_instruction]
public native fun pop_back<Element>(v: &mut vector<Element>): Element;

#[bytecode_instruction]
public native fun swap<Element>(v: &mut vector<Element>, i: u64, j: u64);

#[bytecode_instruction]
public native fun destroy_empty<Element>(v: vector<Element>);

public fun is_empty<Element>(v: &vector<Element>): bool { v.length() == 0 }

public fun reverse<Element>(v: &mut vector<Element>) {
    let size = v.length();
    (size / 2).do!(|i| v.swap(i, size - 1 - i))
}

public fun append<Element>(lhs: &mut vector<Element>, mut other: vector<Element>) {
    other.reverse();
    while (other.length() > 0) lhs.push_back(other.pop_back());
    other.destroy_empty()
}

public fun index_of<Element>(v: &vector<Element>, e: &Element): (bool, u64) {
    let mut index = 0;
    while (index < v.length() && &v[index] != e) index = index + 1;
    if (index < v.length()) (true, index) else (false, 0)
}

public fun contains<Element>(v: &vector<Element>, e: &Element): bool {
    v.any!(|candidate| candidate == e)
}

public fun remove<Element>(v: &mut vector<Element>, i: u64): Element {
    assert!(i < v.length(), EINDEX_OUT_OF_BOUNDS);
    (i + 1).range_do!(v.length(), |next| v.swap(next - 1, next));
    v.pop_back()
}

public fun insert<Element>(v: &mut vector<Element>, e: Element, i: u64) {
    let end = v.length();
    assert!(i <= end, EINDEX_OUT_OF_BOUNDS);
    v.push_back(e);
    (end - i).do!(|moved| v.swap(end - moved, end - moved - 1))
}

public fun swap_remove<Element>(v: &mut vector<Element>, i: u64): Element {
    let size = v.length();
    assert!(size > 0, EINDEX_OUT_OF_BOUNDS);
    v.swap(size - 1, i);
    v.pop_back()
}

public macro fun tabulate<$T>($n: u64, $f: |u64| -> $T): vector<$T> {
    let mut items = vector[];
    std::u64::do!($n, |index| items.push_back($f(index)));
    items
}

public macro fun do<$T, $R: drop>($v: vector<$T>, $f: |$T| -> $R) {
    let mut pending = $v;
    pending.reverse();
    while (pending.length() > 0) { $f(pending.pop_back()); };
    pending.destroy_empty()
}

public macro fun do_ref<$T, $R: drop>($v: &vector<$T>, $f: |&$T| -> $R) {
    let items = $v;
    std::u64::do!(items.length(), |index| $f(items.borrow(index)))
}

public macro fun map<$T, $U>($v: vector<$T>, $f: |$T| -> $U): vector<$U> {
    let mut mapped = vector[];
    do!($v, |item| mapped.push_back($f(item)));
    mapped
}

public macro fun map_ref<$T, $U>($v: &vector<$T>, $f: |&$T| -> $U): vector<$U> {
    let items = $v;
    tabulate!(items.length(), |index| $f(&items[index]))
}

public macro fun filter<$T: drop>($v: vector<$T>, $f: |&$T| -> bool): vector<$T> {
    let mut kept = vector[];
    do!($v, |item| if ($f(&item)) kept.push_back(item));
    kept
}

public macro fun find_index<$T>($v: &vector<$T>, $f: |&$T| -> bool): Option<u64> {
    let items = $v;
    let mut index = 0;
    while (index < items.length() && !$f(&items[index])) index = index + 1;
    if (index < items.length()) option::some(index) else option::none()
}

public macro fun count<$T>($v: &vector<$T>, $f: |&$T| -> bool): u64 {
    let mut matches = 0;
    do_ref!($v, |item| if ($f(item)) matches = matches + 1);
    matches
}

public macro fun any<$T>($v: &vector<$T>, $f: |&$T| -> bool): bool {
    let items = $v;
    let mut index = 0;
    while (index < items.length() && !$f(&items[index])) index = index + 1;
    index < items.length()
}

public macro fun all<$T>($v: &vector<$T>, $f: |&$T| -> bool): bool {
    !any!($v, |item| !$f(item))
}
