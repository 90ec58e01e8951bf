module std::option;

const EOPTION_IS_SET: u64 = 0x40000;
const EOPTION_NOT_SET: u64 = 0x40001;

/// Holds no element or one.
public struct Option<Element> has copy, drop, store { vec: vector<Element> }

public fun none<Element>(): Option<Element> { Option { vec: vector[] } }

public fun some<Element>(e: Element): Option<Element> { Option { vec: vector[e] } }

public fun is_none<Element>(t: &Option<Element>): bool { t.vec.length() == 0 }

public fun is_some<Element>(t: &Option<Element>): bool { t.vec.length() == 1 }

public fun contains<Element>(t: &Option<Element>, e_ref: &Element): bool {
    t.is_some() && &t.vec[0] == e_ref
}

public fun borrow<Element>(t: &Option<Element>): &Element {
    if (t.is_some()) &t.vec[0] else abort EOPTION_NOT_SET
}

public fun borrow_mut<Element>(t: &mut Option<Element>): &mut Element {
    if (t.is_some()) &mut t.vec[0] else abort EOPTION_NOT_SET
}

public fun fill<Element>(t: &mut Option<Element>, e: Element) {
    assert!(t.is_none(), EOPTION_IS_SET);
    t.vec.push_back(e)
}

public fun extract<Element>(t: &mut Option<Element>): Element {
    if (t.is_some()) t.vec.pop_back() else abort EOPTION_NOT_SET
}

public fun destroy_none<Element>(t: Option<Element>) {
    let Option { vec } = t;
    if (vec.is_empty()) vec.destroy_empty() else abort EOPTION_IS_SET
}

public fun destroy_some<Element>(mut t: Option<Element>): Element {
    let element = t.extract();
    t.destroy_none();
    element
}

public fun destroy_with_default<Element: drop>(t: Option<Element>, default: Element): Element {
    t.destroy_or!(default)
}

public macro fun is_some_and<$T>($o: &Option<$T>, $f: |&$T| -> bool): bool {
    let maybe = $o;
    if (maybe.is_none()) false else $f(maybe.borrow())
}

public macro fun do<$T, $R: drop>($o: Option<$T>, $f: |$T| -> $R) {
    let mut maybe = $o;
    if (maybe.is_some()) { $f(maybe.extract()); };
    maybe.destroy_none()
}

public macro fun do_ref<$T, $R: drop>($o: &Option<$T>, $f: |&$T| -> $R) {
    let maybe = $o;
    if (!maybe.is_none()) { $f(maybe.borrow()); }
}

public macro fun map<$T, $U>($o: Option<$T>, $f: |$T| -> $U): Option<$U> {
    let mut mapped = none();
    do!($o, |element| mapped.fill($f(element)));
    mapped
}

public macro fun destroy_or<$T>($o: Option<$T>, $default: $T): $T {
    let maybe = $o;
    if (maybe.is_none()) {
        maybe.destroy_none();
        $default
    } else maybe.destroy_some()
}
