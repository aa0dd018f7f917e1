//! The files that a whole program is tried on.

use std::sync::Arc;

pub struct Sample {
    /// To follow "on".
    pub name: &'static str,
    pub bytes: Arc<[u8]>,
}

fn sample(name: &'static str, bytes: impl AsRef<[u8]>) -> Sample {
    Sample { name, bytes: bytes.as_ref().into() }
}

/// The same numbers on every run.
fn noise() -> impl Iterator<Item = usize> {
    let next = |state: &u64| {
        Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407))
    };
    std::iter::successors(Some(1), next).skip(1).map(|state| (state >> 33) as usize)
}

/// Words of uneven frequency, then the rest of printable ASCII once.
fn prose(words: usize) -> String {
    const WORDS: &str = "the of and a to in is that it was for on are as with they at be this from or had by word \
        but not what all were we when your can said there use an each which she do how their if will up other \
        about out many, then them. These so some her would make like him into time has look two more.\n write go \
        see number no way could people my than first water been call who oil its now find long down day did get \
        I Lines $5 (quick) jazz; vex? Indeed! LIL";
    let all: Vec<&str> = WORDS.split(' ').collect();
    let chosen = noise().take(words).map(|number| all[(number % all.len()).min(number / 128 % all.len())]);
    chosen.chain(all.iter().copied()).collect::<Vec<_>>().join(" ") + &String::from_iter(' '..='~') + "\n"
}

/// Every byte value, with more than 65535 bytes, and codes of 1 to 16 bits.
fn binary() -> Vec<u8> {
    let skewed = noise().take(66_000).map(|number| match number.trailing_zeros() as usize {
        2 => (number >> 8) as u8 % 160,
        zeros => (zeros * 37) as u8,
    });
    (0..=u8::MAX).chain(skewed).collect()
}

pub fn of_bytes() -> Vec<Sample> {
    // With any tie-break, "aab" costs four bits: one for each a, and two for the b.
    vec![
        sample("the text banana", "banana"),
        sample("an empty file", ""),
        sample("a file of one repeated byte", "a".repeat(101)),
        sample("a text whose codes end on a byte boundary", "aab".repeat(6)),
        sample("a long text", prose(4500)),
        sample("a binary file", binary()),
        sample("a text whose codes end on a block boundary", "aab".repeat(8192)),
    ]
}

/// For a format whose codes follow its tree with no gap.
pub fn of_bits() -> Vec<Sample> {
    let mut samples = of_bytes();
    // The tree takes 29 bits, and each a takes one.
    samples[3] = sample("a text whose codes end on a byte boundary", "a".repeat(19));
    samples.pop();
    samples
}

pub fn of_text() -> Vec<Sample> {
    vec![
        sample("the text banana", "banana"),
        sample("a text of two characters", "abb"),
        sample("a text in several scripts", "(é, è) \\ 日本語 🐶🐱 é%s\n"),
        sample("a long text", prose(1500)),
    ]
}
