//! Reads what Z3 prints for `get-value`: `((x 1) ((select a 0) (- 2)) (p true))`.

use crate::semantics::Value;

/// The value of each pair. None if Z3 gives something that is no number and no truth value.
pub fn values(printed: &str) -> Option<Vec<Value>> {
    let (mut values, mut depth, mut value_start) = (Vec::new(), 0, 0);
    for (at, byte) in printed.bytes().enumerate() {
        let starts_part = !byte.is_ascii_whitespace() && byte != b')';
        if depth == 2 && starts_part && printed.as_bytes()[at - 1].is_ascii_whitespace() {
            value_start = at;
        }
        match byte {
            b'(' => depth += 1,
            b')' => {
                depth -= 1;
                if depth == 1 {
                    values.push(scalar(&printed[value_start..at])?);
                }
            }
            _ => {}
        }
    }
    Some(values)
}

fn scalar(text: &str) -> Option<Value> {
    let text = text.replace(['(', ')', ' ', '\n', '\r'], "");
    text.parse().map(Value::Bool).or_else(|_| text.parse().map(Value::Int)).ok()
}

#[test]
fn reads_numbers_and_truths_and_nothing_else() {
    let found = values("((x~0 12)\n ((select a~1 (- 1)) (- 2))\n (p~2\n  true))");
    assert_eq!(found.unwrap(), [Value::Int(12.into()), Value::Int((-2).into()), Value::Bool(true)]);
    assert_eq!(values("((q~3 (= a b)))"), None);
    assert_eq!(values("(error \"line 1: model is not available\")"), Some(Vec::new()));
}
