//! Pieces of messages.

/// The line, counted from 1, that holds a byte offset.
pub fn line_of(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

pub fn shortened(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

/// A count with thousands separators and its noun, such as "1,024 segments".
pub fn counted(count: impl TryInto<u128>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u128::MAX);
    if count == u128::MAX {
        return format!("over 10^38 {noun}s");
    }
    let mut digits = count.to_string();
    for at in (1..digits.len().saturating_sub(2)).rev().step_by(3) {
        digits.insert(at, ',');
    }
    format!("{digits} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The known name most like `name`, if one is close enough to be a slip of the hand.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let plain = |text: &str| shortened(text, 80).to_lowercase().replace('_', "-");
    let wanted = plain(name);
    let scored = known.into_iter().filter(|&other| other != name).map(|other| {
        let distance = strsim::damerau_levenshtein(&wanted, &plain(other));
        (distance, other.len().abs_diff(name.len()), other)
    });
    scored.filter(|&(distance, ..)| distance <= (wanted.len() / 3).min(3)).min().map(|best| best.2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_have_thousands_separators_and_a_plural() {
        assert_eq!(
            [1, 999, 1_234_567].map(|count| counted(count, "pen")),
            ["1 pen", "999 pens", "1,234,567 pens"]
        );
    }

    #[test]
    fn a_name_is_suggested_within_one_edit_for_every_three_letters() {
        let known = ["forward", "left", "pen-up"];
        assert_eq!(nearest("froward", known), Some("forward"));
        assert_eq!(nearest("PEN_UP", known), Some("pen-up"));
        // Two edits are too many for four letters.
        assert_eq!(nearest("loot", ["left"]), None);
    }
}
