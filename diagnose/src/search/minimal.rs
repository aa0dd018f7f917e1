//! The items that a result depends on.

use anyhow::Result;

/// A part of `items` that is enough, and from which no one item can be dropped. None if even all of
/// them are not enough. The earlier an item is, the sooner it is kept.
pub fn subset<T: Clone>(items: &[T], is_enough: impl Fn(&[T]) -> Result<bool>) -> Result<Option<Vec<T>>> {
    if items.is_empty() || !is_enough(items)? {
        return Ok(None);
    }
    // Each round bisects for the shortest start of `rest` that completes what is needed so far.
    let (mut needed, mut rest) = (Vec::new(), items);
    while !rest.is_empty() && (needed.is_empty() || !is_enough(&needed)?) {
        let (mut too_few, mut enough) = (0, rest.len());
        while enough - too_few > 1 {
            // The first item is the likeliest by far, so it is tried alone.
            let middle = if too_few == 0 { 1 } else { (too_few + enough) / 2 };
            if is_enough(&[&rest[..middle], &needed].concat())? {
                enough = middle;
            } else {
                too_few = middle;
            }
        }
        needed.insert(0, rest[enough - 1].clone());
        rest = &rest[..enough - 1];
    }
    Ok(Some(needed))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exactly_the_needed_items_are_found() {
        let items: Vec<u32> = (0..6).collect();
        for bits in 1..64 {
            let needed: Vec<u32> = (0..6).filter(|item| bits >> item & 1 == 1).collect();
            let found = subset(&items, |chosen| Ok(needed.iter().all(|item| chosen.contains(item))));
            assert_eq!(found.unwrap(), Some(needed));
        }
    }

    #[test]
    fn of_two_that_are_each_enough_the_earlier_is_kept() {
        assert_eq!(
            subset(&[1, 2, 3], |chosen| Ok(chosen.contains(&2) || chosen.contains(&3))).unwrap(),
            Some(vec![2])
        );
        assert_eq!(subset(&[1, 2], |_| Ok(false)).unwrap(), None);
    }
}
