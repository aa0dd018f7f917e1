//! Inputs made from a seed.

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    pub fn below(&mut self, limit: usize) -> usize {
        (self.word() % limit as u64) as usize
    }
}

/// Any bytes, evenly.
pub fn noise(size: usize) -> Vec<u8> {
    let mut random = Random(1);
    (0..size).map(|_| random.word() as u8).collect()
}

/// ASCII with about the letter frequencies of English, and some rare characters.
pub fn text(size: usize) -> Vec<u8> {
    const COMMON: &[u8] =
        b"               eeeeeeeeeetttttttaaaaaaooooooiiiiinnnnnssssshhhhhrrrrrdddlllccuummwwffggyypbvk,.\n";
    let mut random = Random(2);
    let mut next = || {
        if random.below(40) == 0 { 32 + random.below(95) as u8 } else { COMMON[random.below(COMMON.len())] }
    };
    (0..size).map(|_| next()).collect()
}

/// Each byte value is half as common as the one before.
pub fn skewed(size: usize) -> Vec<u8> {
    let mut random = Random(3);
    (0..size).map(|_| random.word().trailing_zeros() as u8).collect()
}

/// Long runs of one letter, inside which a wrong guess never falls into step.
pub fn runs(size: usize) -> Vec<u8> {
    let mut random = Random(4);
    let longest = size.clamp(16, 1 << 21) / 8;
    let run = || std::iter::repeat_n(b'a' + random.below(26) as u8, 1 + random.below(longest));
    std::iter::repeat_with(run).flatten().take(size).collect()
}
