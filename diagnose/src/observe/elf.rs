//! The parts of an executable's file that the readers of its debug information need.

use gimli::{EndianSlice, LittleEndian};
use object::{Object, ObjectSection, ObjectSymbol};
use std::ops::Range;

pub type Reader<'a> = EndianSlice<'a, LittleEndian>;
pub type Dwarf<'a> = gimli::Dwarf<Reader<'a>>;
pub type Unit<'a> = gimli::UnitRef<'a, Reader<'a>>;

/// A parsed executable.
pub struct Elf<'a>(object::File<'a>);

impl<'a> Elf<'a> {
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        object::File::parse(bytes).ok().map(Self)
    }

    pub fn is_aarch64(&self) -> bool {
        self.0.architecture() == object::Architecture::Aarch64
    }

    pub fn symbol(&self, name: &str) -> Option<u64> {
        self.0
            .symbols()
            .find(|symbol| symbol.name_bytes() == Ok(name.as_bytes()))
            .map(|symbol| symbol.address())
    }

    pub fn code(&self, range: &Range<u64>) -> Option<&'a [u8]> {
        self.0.section_by_name(".text")?.data_range(range.start, range.end.checked_sub(range.start)?).ok()?
    }

    /// Visits each compilation unit. One that cannot be read is passed over.
    pub fn each_unit(&self, mut visit: impl FnMut(Unit) -> gimli::Result<()>) {
        let section = |id: gimli::SectionId| {
            let bytes = self.0.section_by_name(id.name()).and_then(|section| section.data().ok());
            gimli::Result::Ok(Reader::new(bytes.unwrap_or_default(), LittleEndian))
        };
        let Ok(dwarf) = Dwarf::load(section) else { return };
        let mut headers = dwarf.units();
        while let Ok(Some(header)) = headers.next() {
            // Coursework has version 4. Anything else came with the compiler.
            if header.version() == 4 {
                _ = dwarf.unit(header).and_then(|unit| visit(unit.unit_ref(&dwarf)));
            }
        }
    }
}
