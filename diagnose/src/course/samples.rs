//! The inputs that a course gets if it has none of its own.

use super::input::Input;
use serde::Deserialize;

/// As long as a very long novel.
const LARGE_TEXT_SIZE: usize = 3_400_000;

/// The more usual words come first.
const WORDS: &str = "the of and a to in is that it was for on are as with they at be this from or had by word \
    but not what all were we when your can said there use an each which she do how their if will up other \
    about out many, then them. These so some her would make like him into time has look two more.\n write go \
    see number no way could people my than first water been call who oil its now find long down day did get \
    I Lines $5 (quick) jazz; vex? Indeed! LIL";

/// In UTF-8, あ and め have the same bytes in another order, so the same sum and xor. あ and も differ only in
/// the middle, é and © only in the first byte, and é and è, or the two animals, only in the last.
const SEVERAL_SCRIPTS: &str = "(é, è) \\ 日本語 🐶🐱 é%s あめも ©あ\n";

/// A set of inputs, by the name that a course gives it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
pub enum InputSet {
    /// Any file, for a format whose codes start on a byte boundary.
    #[default]
    #[serde(rename = "bytes")]
    Bytes,
    /// Any file, for a format whose codes follow its tree with no gap.
    #[serde(rename = "bits")]
    Bits,
    /// Printable ASCII and newlines, with two different characters or more.
    #[serde(rename = "ascii")]
    Ascii,
    #[serde(rename = "utf-8")]
    Utf8,
}

impl InputSet {
    /// The first is small and ordinary.
    pub fn inputs(self) -> Vec<Input> {
        let text = |name, text: &str| Input::new(name, text.as_bytes());
        let banana = text("the text banana", "banana");
        let empty = text("an empty file", "");
        let repeated = text("a file of one repeated byte", &"a".repeat(101));
        let two_characters = text("a text of two characters", "abb");
        let whole_bytes = |codes: String| text("a text whose codes end on a byte boundary", &codes);
        let long = Input::lazy("a long text", || long_text(4500));
        let binary = Input::lazy("a binary file", binary);
        match self {
            // With two more leaves and any tie-break, "aab" costs four bits: one for each a, two for the b.
            Self::Bytes => {
                let whole_blocks = text("a text whose codes end on a block boundary", &"aab".repeat(8192));
                vec![banana, empty, repeated, whole_bytes("aab".repeat(6)), long, binary, whole_blocks]
            }
            // The tree takes 29 bits, and each a takes one.
            Self::Bits => vec![banana, empty, repeated, whole_bytes("a".repeat(19)), long, binary],
            // With no other leaves, each character takes one bit.
            Self::Ascii => vec![banana, two_characters, whole_bytes("aab".repeat(8)), long],
            Self::Utf8 => {
                let scripts = text("a text in several scripts", SEVERAL_SCRIPTS);
                let long = Input::lazy("a long text", || long_text(1500));
                let mut large = Input::lazy("a text of 3.4 MB", large_text);
                large.is_large = true;
                vec![banana, two_characters, scripts, long, large]
            }
        }
    }

    /// More of the same kind, for a program that may have passed the others by luck.
    pub fn reserves(self) -> Vec<Input> {
        let mut inputs = Vec::new();
        for words in [3, 12, 50, 200, 800, 12_000] {
            let text = move || prose().skip(words).take(words).collect::<Vec<_>>().join(" ").into_bytes();
            inputs.push(Input::lazy(&format!("a text of {words} words"), text));
        }
        let symbols = match self {
            Self::Bytes | Self::Bits => 0..=u8::MAX,
            Self::Ascii | Self::Utf8 => b' '..=b'~',
        };
        for size in [300, 4096, 20_000] {
            let symbols: Vec<u8> = symbols.clone().collect();
            inputs.push(Input::lazy(&format!("{size} random bytes"), move || uneven(&symbols, size)));
        }
        // A queue that keeps a wrong order makes its deepest trees from counts that come sorted.
        let (upward, downward): (Vec<u8>, Vec<u8>) = (symbols.clone().collect(), symbols.rev().collect());
        inputs.push(Input::lazy("a file in which the lowest byte values are commonest", move || {
            falling(&upward)
        }));
        inputs.push(Input::lazy("a file in which the highest byte values are commonest", move || {
            falling(&downward)
        }));
        inputs.push(Input::lazy("a text with a very deep tree", deep_text));
        inputs.iter_mut().for_each(|input| input.is_reserve = true);
        inputs
    }
}

/// Symbols at random, some much more often than others.
fn uneven(symbols: &[u8], size: usize) -> Vec<u8> {
    let rank = |number: usize| number % (1 + (number >> 12) % symbols.len());
    noise().skip(size).take(size).map(|number| symbols[rank(number) * 77 % symbols.len()]).collect()
}

/// A run of each symbol, as Zipf's law would have their counts.
fn falling(symbols: &[u8]) -> Vec<u8> {
    symbols.iter().zip(1..).flat_map(|(&symbol, rank)| std::iter::repeat_n(symbol, 5000 / rank)).collect()
}

/// Each letter is as frequent as the two before it together, so each is a level higher in the tree.
fn deep_text() -> Vec<u8> {
    let (mut text, mut count, mut next) = (Vec::new(), 2, 3);
    for letter in b'a'..=b'v' {
        text.extend(std::iter::repeat_n(letter, count));
        (count, next) = (next, count + next);
    }
    text
}

/// The same numbers on every run.
fn noise() -> impl Iterator<Item = usize> {
    let mut state: u64 = 1;
    std::iter::repeat_with(move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize
    })
}

/// Words of uneven frequency, without end.
fn prose() -> impl Iterator<Item = &'static str> {
    let words: Vec<&str> = WORDS.split(' ').collect();
    noise().map(move |number| words[(number % words.len()).min(number / 128 % words.len())])
}

/// Prose, and then every word and all of printable ASCII once.
fn long_text(word_count: usize) -> Vec<u8> {
    let words: Vec<&str> = prose().take(word_count).chain(WORDS.split(' ')).collect();
    let mut text = words.join(" ");
    text.extend(' '..='~');
    text.push('\n');
    text.into_bytes()
}

/// Capitals and commas bring its codes to about 4.5 bits a character, as a novel's are.
fn large_text() -> Vec<u8> {
    let mut text = Vec::with_capacity(LARGE_TEXT_SIZE + WORDS.len());
    for (index, word) in prose().enumerate() {
        let start = text.len();
        if start >= LARGE_TEXT_SIZE {
            break;
        }
        text.extend_from_slice(word.as_bytes());
        if index % 3 == 0 {
            text[start].make_ascii_uppercase();
        }
        text.extend_from_slice(match index % 12 {
            11 => b".\n",
            4 => b", ",
            _ => b" ",
        });
    }
    text.truncate(LARGE_TEXT_SIZE - 1);
    text.push(b'\n');
    text
}

/// Every byte value, with more than 65535 bytes, and codes of 1 to 16 bits.
fn binary() -> Vec<u8> {
    // A dump of a tree may use these letters as marks. These counts make their leaves siblings.
    let marks = [[b'L'; 12].as_slice(), &[b'I'; 13]].concat();
    let mut bytes: Vec<u8> = (0..=u8::MAX).collect();
    for number in noise().take(66_000 - marks.len()) {
        let byte = match number.trailing_zeros() as usize {
            2 => (number >> 8) as u8 % 160,
            zeros => (zeros * 37) as u8,
        };
        bytes.push(if marks.contains(&byte) { b'a' } else { byte });
    }
    [bytes, marks].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cmp::Reverse;
    use std::collections::BinaryHeap;

    #[test]
    fn the_large_text_codes_as_a_novel_does() {
        let large = InputSet::Utf8.inputs().pop().unwrap();
        assert!(large.is_large);
        assert_eq!(large.bytes().len(), 3_400_000);
        let mut counts = [0; 256];
        for &byte in large.bytes().iter() {
            counts[usize::from(byte)] += 1;
        }
        let mut weights: BinaryHeap<_> = counts.into_iter().filter(|&count| count > 0).map(Reverse).collect();
        assert!(weights.len() < 64, "{} characters", weights.len());
        let mut bits = 0;
        while let (Some(Reverse(one)), Some(Reverse(other))) = (weights.pop(), weights.pop()) {
            bits += one + other;
            weights.push(Reverse(one + other));
        }
        let bits_a_character = f64::from(bits) / 3_400_000.0;
        assert!((4.4..4.6).contains(&bits_a_character), "{bits_a_character}");
    }

    #[test]
    fn no_summary_of_its_bytes_tells_the_scripts_characters_apart() {
        let summaries: [fn(&[u8]) -> u32; 4] = [
            |bytes| bytes.iter().map(|&byte| u32::from(byte)).sum(),
            |bytes| bytes.iter().fold(0, |all, &byte| all ^ u32::from(byte)),
            |bytes| bytes[0].into(),
            |bytes| bytes[bytes.len() - 1].into(),
        ];
        let characters: Vec<String> = SEVERAL_SCRIPTS.chars().map(String::from).collect();
        for summary in summaries {
            let collide = |one: &String, other: &String| {
                one != other && summary(one.as_bytes()) == summary(other.as_bytes())
            };
            assert!(characters.iter().any(|one| characters.iter().any(|other| collide(one, other))));
        }
    }

    #[test]
    fn the_binary_file_makes_l_and_i_siblings_with_any_padding() {
        for padding in [0, 1] {
            let mut counts = [0; 256];
            for byte in binary() {
                counts[usize::from(byte)] += 1;
            }
            counts[0] += padding;
            counts[255] += padding;
            let pair = [counts[usize::from(b'L')], counts[usize::from(b'I')]];
            let mut weights: BinaryHeap<_> = counts.into_iter().map(Reverse).collect();
            let mut joins: Vec<[u64; 2]> = Vec::new();
            while let (Some(Reverse(left)), Some(Reverse(right))) = (weights.pop(), weights.pop()) {
                joins.push([left, right]);
                weights.push(Reverse(left + right));
            }
            joins.retain(|join| join.iter().any(|weight| pair.contains(weight)));
            assert_eq!(joins, [pair]);
        }
    }

    #[test]
    fn the_ascii_set_has_no_binary_or_empty_input() {
        for input in [InputSet::Ascii.inputs(), InputSet::Ascii.reserves()].concat() {
            let bytes = input.bytes();
            assert!(bytes.iter().all(|byte| matches!(byte, b' '..=b'~' | b'\n')), "{}", input.name);
            assert!(bytes.iter().any(|&byte| byte != bytes[0]), "{}", input.name);
        }
    }
}
