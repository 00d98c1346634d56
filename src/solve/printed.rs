//! Reads what Z3 prints for `get-value`: `((x 1) ((select a 0) (- 2)) (p true))`.

use crate::semantics::Value;

/// The value of each pair. It is None where Z3 gives no number and no truth value.
pub fn values(printed: &str) -> Vec<Option<Value>> {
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
                values.extend((depth == 1).then(|| scalar(&printed[value_start..at])));
            }
            _ => {}
        }
    }
    values
}

fn scalar(text: &str) -> Option<Value> {
    let text = text.replace(['(', ')', ' ', '\n', '\r'], "");
    text.parse().map(Value::Bool).or_else(|_| text.parse().map(Value::Int)).ok()
}

#[test]
fn reads_numbers_and_truths_and_nothing_else() {
    let found = values("((x~0 12)\n ((select a~1 (- 1)) (- 2))\n (p~2\n  true) (q~3 (= a b)))");
    assert_eq!(
        found,
        [Some(Value::Int(12.into())), Some(Value::Int((-2).into())), Some(Value::Bool(true)), None]
    );
    assert!(values("(error \"line 1: model is not available\")").is_empty());
}
