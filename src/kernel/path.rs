//! The choice of instructions, made at run time.

#[cfg(target_arch = "x86_64")]
use super::x86::{Avx512, Bmi2};

/// A set of kernels that this CPU can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Path {
    /// Plain Rust for any CPU.
    Portable,
    /// AVX2, BMI2 and the rest of what Haswell added.
    #[cfg(target_arch = "x86_64")]
    Bmi2(Bmi2),
    /// AVX-512 with VBMI and VBMI2.
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

impl Path {
    /// The name of every path on any CPU, slowest first.
    pub const NAMES: [&str; 3] = ["portable", "bmi2", "avx512"];

    /// The paths that this CPU has, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let paths = [
            Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            Bmi2::detect().map(Self::Bmi2),
            #[cfg(target_arch = "x86_64")]
            Avx512::detect().map(Self::Avx512),
        ];
        paths.into_iter().flatten()
    }

    /// The fastest path that this CPU has.
    pub fn best() -> Self {
        Self::available().last().unwrap_or(Self::Portable)
    }

    /// The fastest path up to the named one, or `None` if no path has that name.
    pub fn best_up_to(name: &str) -> Option<Self> {
        let rank = Self::NAMES.iter().position(|known| *known == name)?;
        Self::available().take(rank + 1).last()
    }

    /// This path's entry in [`Self::NAMES`].
    pub fn name(self) -> &'static str {
        Self::NAMES[Self::available().take_while(|path| *path != self).count()]
    }

    pub(super) fn has_walkers(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        return matches!(self, Self::Avx512(_));
        #[cfg(not(target_arch = "x86_64"))]
        false
    }

    /// Runs `kernel`, compiled for this path's scalar and 256-bit instructions.
    /// Only code that is inlined into it gains, so mark the closure `#[inline(always)]`.
    #[inline(always)]
    pub(super) fn run<T>(self, kernel: impl FnOnce() -> T) -> T {
        match self {
            Self::Portable => kernel(),
            #[cfg(target_arch = "x86_64")]
            Self::Bmi2(cpu) => cpu.run(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(cpu) => cpu.bmi2().run(kernel),
        }
    }
}
