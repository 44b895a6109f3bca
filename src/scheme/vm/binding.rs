//! Binds a call's arguments to a function's required, optional, keyword and rest parameters.

use crate::scheme::data::{Cause, Fallible, Fault, Heap, Object, print};
use crate::scheme::expander::tree::Signature;

/// Appends the parameters' values to `slots`.
#[inline]
pub fn bind(
    signature: &Signature,
    arguments: &[Object],
    heap: &mut Heap,
    slots: &mut impl Extend<Object>,
) -> Fallible<()> {
    let mut named = vec![Object::UNBOUND; signature.keywords.len()];
    let without_keywords;
    let positional = if signature.keywords.is_empty() {
        arguments
    } else {
        without_keywords = take_keywords(signature, arguments, heap, &mut named)?;
        &without_keywords
    };
    let (least, most, got) = (signature.required, signature.most(), positional.len());
    if !(least..=most).contains(&got) {
        return Err(Cause::Count { least, most, got }.into());
    }
    for ((keyword, is_optional), given) in signature.keywords.iter().zip(&named) {
        if !is_optional && *given == Object::UNBOUND {
            return Err(Fault::says(format!("needs the option {}", print::glimpse(heap, *keyword))));
        }
    }
    let places = signature.required + signature.optional;
    let (placed, rest) = positional.split_at(got.min(places));
    slots.extend(placed.iter().copied());
    slots.extend(std::iter::repeat_n(Object::UNBOUND, places - placed.len()).chain(named));
    slots.extend(signature.has_rest.then(|| heap.list(rest)));
    Ok(())
}

/// Fills `named`, and returns the other arguments.
fn take_keywords(
    signature: &Signature,
    arguments: &[Object],
    heap: &Heap,
    named: &mut [Object],
) -> Fallible<Vec<Object>> {
    let (mut positional, mut arguments) = (Vec::new(), arguments.iter().copied());
    while let Some(argument) = arguments.next() {
        let Some(name) = heap.keyword(argument) else {
            positional.push(argument);
            continue;
        };
        let Some(at) = signature.keywords.iter().position(|&(keyword, _)| keyword == argument) else {
            let known: Vec<String> =
                signature.keywords.iter().map(|known| print::glimpse(heap, known.0)).collect();
            return Err(Fault::says(format!("has no option {name}; it has {}", known.join(", "))));
        };
        named[at] = arguments.next().ok_or_else(|| Fault::says(format!("needs a value after {name}")))?;
    }
    Ok(positional)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keywords_may_come_anywhere_and_parameters_that_are_left_out_are_unbound() {
        // (lambda (a [b 0] #:size [size 0] . rest) ...), called with #:size 2 1.
        let heap = &mut Heap::new();
        let (size, one, two) = (heap.symbol("#:size"), Object::count(1), Object::count(2));
        let signature = Signature { required: 1, optional: 1, keywords: vec![(size, true)], has_rest: true };
        let mut slots: Vec<Object> = Vec::new();
        assert!(bind(&signature, &[size, two, one], heap, &mut slots).is_ok());
        assert_eq!(slots, [one, Object::UNBOUND, two, Object::NULL]);
    }
}
