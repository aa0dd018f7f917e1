//! Loops that are sure to be unrolled.

/// Runs `$body` with `$index` set to each number below `$count`. A loop would keep arrays in memory.
/// The bound is the number of copies that the compiler must look at.
macro_rules! unrolled {
    ($index:ident in $count:expr, at most 4 => $body:block) => {
        unrolled!(@ $index, $count, $body, 0 1 2 3)
    };
    ($index:ident in $count:expr, at most 8 => $body:block) => {
        unrolled!(@ $index, $count, $body, 0 1 2 3 4 5 6 7)
    };
    ($index:ident in $count:expr, at most 16 => $body:block) => {
        unrolled!(@ $index, $count, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    (@ $index:ident, $count:expr, $body:block, $($number:literal)*) => {$(
        #[allow(unconditional_panic)] // A copy past the count never runs.
        if const { $number < $count } {
            let $index: usize = $number;
            $body
        }
    )*};
}
pub(super) use unrolled;
