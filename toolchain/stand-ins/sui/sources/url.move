module sui::url;

#[allow(unused_field)]
public struct Url has copy, drop, store { url: std::ascii::String }
