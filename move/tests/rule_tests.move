#[test_only]
module sheepskin::rule_tests;

use sheepskin::{rule, samples, span};

#[test]
fun each_shape_admits_its_own_values() {
    assert!(rule::any().admits(&text(b"")) && rule::any().admits(&rule::number(0)));
    let list = rule::one_of(vector[text(b"a"), rule::number(1)]);
    assert!(list.admits(&text(b"a")) && list.admits(&rule::number(1)) && !list.admits(&text(b"1")));
    let prefix = rule::starts_with(b"ab".to_string());
    assert!(
        prefix.admits(&text(b"ab")) && !prefix.admits(&text(b"cab")) && !prefix.admits(&text(b"")),
    );
    let suffix = rule::ends_with(b"ab".to_string());
    assert!(
        suffix.admits(&text(b"abcab")) && !suffix.admits(&text(b"abc")) && !suffix.admits(&text(b"b")),
    );
    let part = rule::contains(b"ab".to_string());
    assert!(
        part.admits(&text(b"cabc")) && !part.admits(&text(b"acb")) && !part.admits(&rule::number(1)),
    );
    let (above, below) = (rule::greater_than(5), rule::lower_than(5));
    assert!(
        above.admits(&rule::number(6)) && !above.admits(&rule::number(5)) && !above.admits(&text(b"6")),
    );
    assert!(below.admits(&rule::number(4)) && !below.admits(&rule::number(5)));
}

#[test]
fun whatever_a_narrower_rule_admits_the_wider_one_admits() {
    let texts = vector[b"a", b"b", b"ab", b"ba", b"aba"];
    let mut values = texts.map!(|it| text(it));
    4u64.do!(|number| values.push_back(rule::number(number)));
    let mut rules = vector[rule::any(), rule::one_of(values), rule::one_of(vector[text(b"ab")])];
    texts.do!(|it| {
        let it = it.to_string();
        rules.append(vector[rule::starts_with(it), rule::ends_with(it), rule::contains(it)]);
    });
    3u64.do!(|bound| rules.append(vector[rule::greater_than(bound), rule::lower_than(bound)]));
    rules.do_ref!(|child| {
        assert!(child.is_within(child));
        rules.do_ref!(|parent| {
            assert!(
                !child.is_within(parent) || values.all!(|it| !child.admits(it) || parent.admits(it)),
            );
        });
    });
}

#[test]
fun tighter_shapes_are_within_looser_ones() {
    let (a, ab) = (b"a".to_string(), b"ab".to_string());
    assert!(rule::starts_with(ab).is_within(&rule::starts_with(a)));
    assert!(rule::ends_with(ab).is_within(&rule::contains(a)));
    assert!(rule::greater_than(6).is_within(&rule::greater_than(5)));
    assert!(rule::lower_than(4).is_within(&rule::lower_than(5)));
    assert!(rule::one_of(vector[text(b"ab")]).is_within(&rule::starts_with(a)));
}

#[test, expected_failure(abort_code = sheepskin::rule::EEmptyRule)]
fun an_empty_list_is_no_rule() {
    rule::one_of(vector[]);
    abort
}

#[test, expected_failure(abort_code = sheepskin::rule::EEmptyRule)]
fun an_empty_pattern_is_no_rule() {
    rule::contains(b"".to_string());
    abort
}

#[test]
fun a_span_includes_its_start_and_not_its_end() {
    let span = span::new(5, 7);
    assert!(!span.includes(4) && span.includes(5) && span.includes(6) && !span.includes(7));
}

#[test, expected_failure(abort_code = sheepskin::span::EEmptySpan)]
fun a_span_cannot_be_empty() {
    span::new(5, 5);
    abort
}

#[test, expected_failure(abort_code = sheepskin::scope::ERepeatedProperty)]
fun a_scope_lists_a_property_once() {
    let mut scope = samples::scope();
    scope.allow(b"year".to_string(), rule::any());
    abort
}

fun text(bytes: vector<u8>): rule::Value { rule::text(bytes.to_string()) }
