#[test_only]
module std::debug;

public native fun print<T>(x: &T);
