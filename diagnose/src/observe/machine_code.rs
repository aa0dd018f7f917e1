//! Recognises the few instructions that matter to the count of lines: calls, jumps and no-ops.

use std::ops::Range;

/// A function's instructions.
#[derive(Clone, Debug, Default)]
pub struct MachineCode {
    pub start: u64,
    pub bytes: Vec<u8>,
    pub is_aarch64: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operation {
    Nothing,
    Call(u64),
    Jump(u64),
    /// A jump that may not be taken.
    Branch(u64),
}

impl MachineCode {
    pub fn call_size(&self) -> u64 {
        if self.is_aarch64 { 4 } else { 5 }
    }

    /// The instruction at an address, and the address after it.
    fn decode(&self, at: u64) -> Option<(Operation, u64)> {
        let bytes = self.bytes.get(at.checked_sub(self.start)? as usize..)?;
        if self.is_aarch64 {
            let word = u32::from_le_bytes(*bytes.first_chunk()?);
            let target = |shift: u32, bits: u32| {
                at.wrapping_add_signed(i64::from(((word >> shift << (32 - bits)) as i32) >> (32 - bits)) * 4)
            };
            let operation = match word >> 24 {
                _ if word == 0xd503_201f => Operation::Nothing,
                0x94..=0x97 => Operation::Call(target(0, 26)),
                0x14..=0x17 => Operation::Jump(target(0, 26)),
                0x54 | 0x34 | 0x35 | 0xb4 | 0xb5 => Operation::Branch(target(5, 19)),
                0x36 | 0x37 | 0xb6 | 0xb7 => Operation::Branch(target(5, 14)),
                _ => return None,
            };
            return Some((operation, at + 4));
        }
        let (operation, size, distance): (fn(u64) -> Operation, u64, i32) = match *bytes {
            [0x90, ..] => (|_| Operation::Nothing, 1, 0),
            [0xe8, a, b, c, d, ..] => (Operation::Call, 5, i32::from_le_bytes([a, b, c, d])),
            [0xe9, a, b, c, d, ..] => (Operation::Jump, 5, i32::from_le_bytes([a, b, c, d])),
            [0xeb, near, ..] => (Operation::Jump, 2, (near as i8).into()),
            [0x70..=0x7f, near, ..] => (Operation::Branch, 2, (near as i8).into()),
            [0x0f, 0x80..=0x8f, a, b, c, d, ..] => (Operation::Branch, 6, i32::from_le_bytes([a, b, c, d])),
            _ => return None,
        };
        Some((operation((at + size).wrapping_add_signed(distance.into())), at + size))
    }

    /// On x86-64 this tries every byte, so the callers ask for an exact target.
    fn instructions(&self, code: Range<u64>) -> impl Iterator<Item = (Operation, u64)> {
        code.step_by(if self.is_aarch64 { 4 } else { 1 }).filter_map(|at| self.decode(at))
    }

    /// The address after each call of `callee`.
    pub fn calls_of(&self, callee: u64) -> Vec<u64> {
        let all = self.instructions(self.start..self.start + self.bytes.len() as u64);
        all.filter(|&(operation, _)| operation == Operation::Call(callee)).map(|(_, next)| next).collect()
    }

    /// Whether the code is nothing but no-ops and jumps.
    pub fn only_jumps(&self, code: &Range<u64>) -> bool {
        let mut at = code.start;
        while at < code.end {
            let Some((Operation::Nothing | Operation::Jump(_), next)) = self.decode(at) else { return false };
            at = next;
        }
        true
    }

    /// The addresses that control passes through from `at`, up to the first that does any work.
    pub fn path_from(&self, mut at: u64) -> Vec<u64> {
        const LONGEST: usize = 16;
        let mut path = vec![at];
        while path.len() < LONGEST {
            at = match self.decode(at) {
                Some((Operation::Nothing, next)) => next,
                Some((Operation::Jump(target), _)) => target,
                _ => break,
            };
            path.push(at);
        }
        path
    }

    /// Where control may go from the jumps in `code`: their targets, and what follows a branch.
    pub fn exits(&self, code: Range<u64>) -> Vec<u64> {
        let mut exits = Vec::new();
        for (operation, next) in self.instructions(code) {
            match operation {
                Operation::Jump(target) => exits.push(target),
                Operation::Branch(target) => exits.extend([target, next]),
                Operation::Nothing | Operation::Call(_) => {}
            }
        }
        exits
    }

    /// Whether control runs on past the end of `code`, as far as its last bytes show.
    pub fn runs_past(&self, code: Range<u64>) -> bool {
        let inside = self.start..self.start + self.bytes.len() as u64;
        let end = code.end;
        !self.instructions(code).any(|instruction| match instruction {
            (Operation::Jump(target), next) => next == end && inside.contains(&target),
            _ => false,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decodes_both_machines() {
        // call 0x1000; je +2; jmp +1; nop; ret
        let bytes = vec![0xe8, 0xfb, 0xef, 0xff, 0xff, 0x74, 2, 0xeb, 1, 0x90, 0xc3];
        let code = MachineCode { start: 0x2000, bytes, is_aarch64: false };
        assert_eq!(code.calls_of(0x1000), [0x2005]);
        assert_eq!(code.exits(0x2005..0x2007), [0x2009, 0x2007]);
        assert_eq!(code.path_from(0x2007), [0x2007, 0x200a]);
        assert!(code.only_jumps(&(0x2007..0x200a)) && !code.only_jumps(&(0x2005..0x2009)));

        // bl 0x1000; b.eq +8; b +8; nop; ret
        let words = [0x97ff_fc00_u32, 0x5400_0040, 0x1400_0002, 0xd503_201f, 0xd65f_03c0];
        let code =
            MachineCode { start: 0x2000, bytes: words.map(u32::to_le_bytes).concat(), is_aarch64: true };
        assert_eq!(code.calls_of(0x1000), [0x2004]);
        assert_eq!(code.exits(0x2004..0x2008), [0x200c, 0x2008]);
        assert_eq!(code.path_from(0x2008), [0x2008, 0x2010]);
    }
}
