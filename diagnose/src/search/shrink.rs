//! A shorter input that still fails.

use anyhow::Result;
use std::ops::Range;

/// An input that is this short is easy to follow already.
const SHORT_ENOUGH: usize = 24;

/// The range of a failing input that is left after cutting its end, and then its start, for as long
/// as it still fails. Text is cut between characters, and two different ones always stay, since
/// some assignments assume that.
pub fn input(bytes: &[u8], still_fails: impl Fn(&[u8]) -> Result<bool>) -> Result<Range<usize>> {
    if bytes.len() <= SHORT_ENOUGH {
        return Ok(0..bytes.len());
    }
    let text = std::str::from_utf8(bytes).ok();
    let cuts: Vec<usize> =
        (0..=bytes.len()).filter(|&at| text.is_none_or(|it| it.is_char_boundary(at))).collect();
    let fails = |range: Range<usize>| {
        let is_varied = match text {
            Some(text) => text[range.clone()].chars().any(|next| !text[range.start..].starts_with(next)),
            None => bytes[range.clone()].iter().any(|&byte| byte != bytes[range.start]),
        };
        Ok(is_varied && still_fails(&bytes[range])?)
    };
    let end = least(cuts.len() - 1, |end| fails(0..cuts[end]))?;
    let length = least(end, |length| fails(cuts[end - length]..cuts[end]))?;
    Ok(cuts[end - length]..cuts[end])
}

/// Bisects for a low number that fails, given that `highest` does.
fn least(highest: usize, fails: impl Fn(usize) -> Result<bool>) -> Result<usize> {
    let (mut passing, mut failing) = (0, highest);
    while failing - passing > 1 {
        // Small cases are the cheapest to run, and the most useful to find.
        let next = (4 * passing + 2).min((passing + failing) / 2);
        if fails(next)? {
            failing = next;
        } else {
            passing = next;
        }
    }
    Ok(failing)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_closes_in_on_the_byte_that_matters() {
        let bytes: Vec<u8> = (0..=255).collect();
        assert_eq!(input(&bytes, |part| Ok(part.contains(&128))).unwrap(), 127..129);
    }

    #[test]
    fn it_finds_the_size_that_matters() {
        let bytes = b"ab".repeat(5000);
        assert_eq!(input(&bytes, |part| Ok(part.len() > 4096)).unwrap(), 0..4097);
    }

    #[test]
    fn text_stays_text_with_two_characters() {
        let text = "éééééééééééééé日本語";
        let range = input(text.as_bytes(), |part| Ok(std::str::from_utf8(part).is_ok())).unwrap();
        assert_eq!(&text[range], "é日");
    }
}
