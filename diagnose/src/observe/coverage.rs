//! Works out which lines ran from the sites that did.
//!
//! A block is the code from one call of the step hook to the next, and its lines run when its site
//! does. But gcc gives no site to a lone `break`, `continue` or `return;`, which is only a jump. That
//! ran if control went from a block that can reach it to the site where it leads.

use super::debug_info::{DebugInfo, Function};
use super::line_table::{LineTable, Row};
use super::observation::Location;
use super::records::{Edges, Entry};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// The code that a site counts for.
pub struct Block<'a> {
    function: &'a Function,
    lines: &'a LineTable,
    pub site: u64,
    pub code: Range<u64>,
}

impl<'a> Block<'a> {
    pub fn at(info: &'a DebugInfo, lines: &'a LineTable, address: u64) -> Option<Self> {
        let function = info.function_at(address)?;
        let start_of = |site: u64| site - function.machine_code.call_size();
        let index = function.sites.partition_point(|&site| start_of(site) <= address).saturating_sub(1);
        let site = function.sites[index];
        let start = if index == 0 { function.code.start } else { start_of(site) };
        let end = function.sites.get(index + 1).map_or(function.code.end, |&next| start_of(next));
        Some(Self { function, lines, site, code: start..end })
    }

    pub fn of_site(info: &'a DebugInfo, lines: &'a LineTable, site: u64) -> Option<Self> {
        Self::at(info, lines, site.checked_sub(1)?).filter(|block| block.site == site)
    }

    /// The rows that always run with the site. The lone jumps at the block's end are not among them.
    pub fn rows(&self) -> &'a [Row] {
        let mut rows = self.lines.starting_in(&self.code);
        while let [rest @ .., last] = rows
            && self.is_lone_jump(last)
        {
            rows = rest;
        }
        rows
    }

    fn is_lone_jump(&self, row: &Row) -> bool {
        let block_end = self.function.sites.iter().map(|site| site - self.function.machine_code.call_size());
        let end = block_end.filter(|&start| start >= row.code.start).fold(row.code.end, u64::min);
        end > row.code.start && self.function.machine_code.only_jumps(&(row.code.start..end))
    }

    /// The lone jumps that are taken on the way from this block to a site, in order.
    pub fn jumps_to(&self, site: u64) -> Vec<&'a Row> {
        let machine_code = &self.function.machine_code;
        let all_rows = self.lines.starting_in(&self.code);
        let end = all_rows.get(self.rows().len()).map_or(self.code.end, |row| row.code.start);
        let mut exits = machine_code.exits(self.site..end);
        if machine_code.runs_past(self.site..end) {
            exits.push(end);
        }
        for exit in exits.into_iter().rev() {
            let path = machine_code.path_from(exit);
            if path.last() == site.checked_sub(machine_code.call_size()).as_ref() {
                let rows = path.iter().flat_map(|&at| self.lines.starting_in(&(at..at.saturating_add(1))));
                return rows.filter(|row| self.is_lone_jump(row)).collect();
            }
        }
        Vec::new()
    }
}

/// What ran.
#[derive(Default)]
pub struct Coverage {
    pub lines: BTreeMap<Location, u64>,
    pub functions: BTreeSet<String>,
}

impl Coverage {
    /// `ending` has the stack with which the run ended, whose blocks were left unfinished.
    pub fn of(info: &DebugInfo, lines: &LineTable, edges: &Edges, ending: Option<&Entry>) -> Self {
        let mut by_site = BTreeMap::<u64, u64>::new();
        let mut by_row = BTreeMap::<u64, u64>::new();
        let add = |counts: &mut BTreeMap<u64, u64>, address: u64, count: u64| {
            let total = counts.entry(address).or_default();
            *total = total.saturating_add(count);
        };
        for (&(to, from), &count) in edges {
            add(&mut by_site, to, count);
            for row in Block::of_site(info, lines, from).map(|block| block.jumps_to(to)).unwrap_or_default() {
                add(&mut by_row, row.code.start, count);
            }
        }
        let mut coverage = Self::default();
        for (&site, &count) in &by_site {
            let Some(block) = Block::of_site(info, lines, site) else { continue };
            coverage.functions.insert(block.function.name.clone());
            for row in block.rows() {
                let unfinished = ending.map_or(0, |ending| times_not_reached(ending, &block, row));
                add(&mut by_row, row.code.start, count.saturating_sub(unfinished));
            }
        }
        let mut by_line = BTreeMap::<(&str, usize), u64>::new();
        for (&address, &count) in by_row.iter().filter(|&(_, &count)| count > 0) {
            if let Some(row) = lines.at(address) {
                let most = by_line.entry((&row.file, row.line)).or_default();
                *most = count.max(*most);
            }
        }
        for ((file, line), count) in by_line {
            coverage.lines.insert(Location { file: file.into(), line }, count);
        }
        coverage
    }
}

/// How many frames were in the block, and had not yet come to the row.
fn times_not_reached(ending: &Entry, block: &Block, row: &Row) -> u64 {
    let before = block.site - 1..row.code.start;
    let waiting = ending.frames.iter().filter(|frame| before.contains(&frame.pc)).count() as u64;
    // A recursion too deep to walk has any number of frames here.
    if ending.is_cut && waiting > 1 { u64::MAX } else { waiting }
}

/// The last statement that a returning frame ran. `trail` has its last sites, the latest first.
pub fn last_statement<'a>(
    info: &'a DebugInfo,
    lines: &'a LineTable,
    trail: &[u64],
    pc: u64,
) -> Option<&'a Row> {
    let function = info.function_at(pc)?;
    let all_rows = lines.starting_in(&function.code);
    let (first_line, last_line) = (all_rows.first()?.line, all_rows.iter().map(|row| row.line).max()?);
    let is_brace = |row: &Row| row.line == first_line || (row.line == last_line && row.column <= 1);
    let mut next_site = None;
    for &site in trail.iter().take_while(|&&site| function.code.contains(&(site - 1))) {
        let block = Block::of_site(info, lines, site)?;
        let mut ran: Vec<&Row> = block.rows().iter().collect();
        match next_site {
            Some(next) => ran.extend(block.jumps_to(next)),
            None => ran.retain(|row| row.code.start <= pc),
        }
        if let Some(row) = ran.into_iter().rfind(|row| !is_brace(row)) {
            return Some(row);
        }
        next_site = Some(site);
    }
    None
}
