/// Claim values, and the rules that admit them. Text is compared byte for byte.
module sheepskin::rule;

use std::string::String;

#[error(code = 0)]
const EEmptyRule: vector<u8> = b"A list of values or a text pattern cannot be empty.";

public enum Value has copy, drop, store {
    Text(String),
    Number(u64),
}

public enum Rule has copy, drop, store {
    Any,
    OneOf(vector<Value>),
    StartsWith(String),
    EndsWith(String),
    Contains(String),
    GreaterThan(u64),
    LowerThan(u64),
}

public fun text(text: String): Value { Value::Text(text) }

public fun number(number: u64): Value { Value::Number(number) }

public fun any(): Rule { Rule::Any }

public fun one_of(values: vector<Value>): Rule {
    assert!(!values.is_empty(), EEmptyRule);
    Rule::OneOf(values)
}

public fun starts_with(prefix: String): Rule { Rule::StartsWith(pattern(prefix)) }

public fun ends_with(suffix: String): Rule { Rule::EndsWith(pattern(suffix)) }

public fun contains(part: String): Rule { Rule::Contains(pattern(part)) }

public fun greater_than(bound: u64): Rule { Rule::GreaterThan(bound) }

public fun lower_than(bound: u64): Rule { Rule::LowerThan(bound) }

public fun admits(self: &Rule, value: &Value): bool {
    match (self) {
        Rule::Any => true,
        Rule::OneOf(values) => values.contains(value),
        Rule::StartsWith(prefix) => value.is_text_and!(|text| has_prefix(text, prefix)),
        Rule::EndsWith(suffix) => value.is_text_and!(|text| has_suffix(text, suffix)),
        Rule::Contains(part) => value.is_text_and!(|text| has_part(text, part)),
        Rule::GreaterThan(bound) => value.is_number_and!(|number| number > *bound),
        Rule::LowerThan(bound) => value.is_number_and!(|number| number < *bound),
    }
}

/// True only if `outer` admits every value that `self` admits.
public fun is_within(self: &Rule, outer: &Rule): bool {
    match (self) {
        Rule::OneOf(values) => values.all!(|value| outer.admits(value)),
        _ => self.shape_is_within(outer),
    }
}

fun shape_is_within(self: &Rule, outer: &Rule): bool {
    match (outer) {
        Rule::Any => true,
        Rule::OneOf(_) => false,
        Rule::StartsWith(prefix) => match (self) {
            Rule::StartsWith(own) => has_prefix(own, prefix),
            _ => false,
        },
        Rule::EndsWith(suffix) => match (self) {
            Rule::EndsWith(own) => has_suffix(own, suffix),
            _ => false,
        },
        Rule::Contains(part) => match (self) {
            Rule::StartsWith(own) | Rule::EndsWith(own) | Rule::Contains(own) => {
                has_part(own, part)
            },
            _ => false,
        },
        Rule::GreaterThan(bound) => match (self) {
            Rule::GreaterThan(own) => *own >= *bound,
            _ => false,
        },
        Rule::LowerThan(bound) => match (self) {
            Rule::LowerThan(own) => *own <= *bound,
            _ => false,
        },
    }
}

macro fun is_text_and($value: &Value, $test: |&String| -> bool): bool {
    match ($value) {
        Value::Text(text) => $test(text),
        Value::Number(_) => false,
    }
}

macro fun is_number_and($value: &Value, $test: |u64| -> bool): bool {
    match ($value) {
        Value::Text(_) => false,
        Value::Number(number) => $test(*number),
    }
}

fun pattern(text: String): String {
    assert!(!text.is_empty(), EEmptyRule);
    text
}

fun has_prefix(text: &String, prefix: &String): bool {
    text.index_of(prefix) == 0 && !text.is_empty()
}

/// `index_of` answers with the length when it finds nothing.
fun has_part(text: &String, part: &String): bool {
    text.index_of(part) < text.length()
}

fun has_suffix(text: &String, suffix: &String): bool {
    let (text, suffix) = (text.as_bytes(), suffix.as_bytes());
    if (suffix.length() > text.length()) return false;
    let start = text.length() - suffix.length();
    vector::tabulate!(suffix.length(), |i| text[start + i]) == suffix
}
