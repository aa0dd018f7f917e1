//! Which line of the source each address of the code comes from.

use super::elf::{Elf, Unit};
use super::observation::Location;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

/// A stretch of code from one place in the source.
#[derive(Clone, Debug)]
pub struct Row {
    pub code: Range<u64>,
    pub file: Arc<str>,
    pub line: usize,
    pub column: u64,
}

impl Row {
    pub fn location(&self) -> Location {
        Location { file: self.file.to_string(), line: self.line }
    }
}

/// The rows, in the order of their addresses.
#[derive(Debug, Default)]
pub struct LineTable(Vec<Row>);

impl LineTable {
    pub fn read(elf: &Elf) -> Self {
        let mut table = Self::default();
        elf.each_unit(|unit| table.add_unit(unit));
        table.0.retain(|row| !row.code.is_empty());
        table.0.sort_by_key(|row| row.code.start);
        table
    }

    fn add_unit(&mut self, unit: Unit) -> gimli::Result<()> {
        let Some(program) = unit.line_program.clone() else { return Ok(()) };
        let mut names = HashMap::<u64, Arc<str>>::new();
        let mut open: Option<Row> = None;
        let mut rows = program.rows();
        while let Some((header, row)) = rows.next_row()? {
            // Code with no line counts as part of the row before it.
            if row.line().is_none() && !row.end_sequence() {
                continue;
            }
            if let Some(mut ended) = open.take() {
                ended.code.end = row.address();
                self.0.push(ended);
            }
            if let (false, Some(line), Some(file)) = (row.end_sequence(), row.line(), row.file(header)) {
                let path = unit.attr_string(file.path_name())?;
                let file = names
                    .entry(row.file_index())
                    .or_insert_with(|| path.to_string_lossy().rsplit('/').next().unwrap_or_default().into());
                let column = match row.column() {
                    gimli::ColumnType::LeftEdge => 0,
                    gimli::ColumnType::Column(column) => column.get(),
                };
                let code = row.address()..row.address();
                open = Some(Row { code, file: file.clone(), line: line.get() as usize, column });
            }
        }
        Ok(())
    }

    pub fn at(&self, address: u64) -> Option<&Row> {
        let after = self.0.partition_point(|row| row.code.start <= address);
        self.0[..after].last().filter(|row| row.code.contains(&address))
    }

    pub fn has_line(&self, location: &Location) -> bool {
        self.0.iter().any(|row| row.line == location.line && *row.file == location.file)
    }

    pub fn starting_in(&self, code: &Range<u64>) -> &[Row] {
        let rest = &self.0[self.0.partition_point(|row| row.code.start < code.start)..];
        &rest[..rest.partition_point(|row| row.code.start < code.end)]
    }
}
