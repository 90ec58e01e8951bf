#[test_only]
module std::unit_test;

/// The compiler plants a call to this in test builds, so that they cannot be published.
public native fun poison();

public native fun destroy<T>(v: T);

public macro fun assert_eq<$T: drop>($t1: $T, $t2: $T) {
    let left = $t1;
    let right = $t2;
    if (&left != &right) {
        std::debug::print(&left);
        std::debug::print(&right);
        abort
    }
}
