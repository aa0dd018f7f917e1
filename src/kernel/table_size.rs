//! Which decoding tables an input repays. This changes nothing but the speed.

use super::Path;

/// Below this, the walkers' lanes are too short to repay their start.
pub const ENOUGH_FOR_WALKERS: usize = 12 << 10;

/// Whether to prepare a tree with these code lengths for the walkers. They start on a byte, so they
/// would never meet codes whose lengths have a common factor. Their lanes are also too short to fall
/// into step where nearly all codes are of one length, as in base64.
pub fn wants_walkers(
    path: Path,
    lengths: impl Iterator<Item = usize>,
    length_gcd: usize,
    symbols: u64,
) -> bool {
    if !path.has_walkers() || length_gcd > 1 || symbols < 2 * ENOUGH_FOR_WALKERS as u64 {
        return false;
    }
    // The share of the stream that each short length should have, in 256ths.
    let mut shares = [0; 9];
    lengths.filter(|&len| len <= 8).for_each(|len| shares[len] += 256 >> len);
    shares.iter().all(|&share| share < 224)
}

/// The bits that one lookup should examine. Where the walkers do most of the work, fewer repay.
pub fn window(symbols: u64, has_walkers: bool) -> usize {
    let looked_up = if has_walkers { symbols / 16 } else { symbols };
    (looked_up | 1).ilog2() as usize / 2 + 4
}
