//! Weighing an xlsx workbook before it is opened.
//!
//! calamine loads every shared string and style before the first cell, and gives each style its own copy of a font's
//! name and a number format, so a small file can ask for gigabytes. This unpacks it all once, and keeps nothing.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use quick_xml::{Reader, events::Event};

use crate::{
    platform::error::Result,
    sheet::{
        grid::{Budget, MOST_INFLATED_MB, too_large},
        workbook::unreadable,
    },
};

const MOST_PARTS: usize = 10_000;
const MOST_DEPTH: usize = 100_000;
const MOST_MERGES: usize = 500_000;
const DEFINITIONS: [&str; 8] = ["xf", "font", "fill", "border", "numFmt", "sheet", "definedName", "Relationship"];
/// Room for as many styles as Excel allows.
const MOST_DEFINITION_BYTES: usize = 160 << 20;

/// Trusts neither the sizes that the archive declares, nor the names of its parts. Returns whether any cells are merged.
pub fn check(bytes: &[u8]) -> Result<bool> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    if archive.len() > MOST_PARTS {
        return Err(too_large(format_args!("{MOST_PARTS} parts in a workbook")));
    }
    let (mut left, mut weight) = (((MOST_INFLATED_MB as u64) << 20) + 1, Weight::default());
    for index in 0..archive.len() {
        let mut part = BufReader::new(archive.by_index(index).map_err(unreadable)?.take(left));
        weight.add(&mut part)?;
        io::copy(&mut part, &mut io::sink()).map_err(unreadable)?;
        left = part.get_ref().limit();
        if left == 0 {
            return Err(too_large(format_args!("{MOST_INFLATED_MB} MB when unpacked")));
        }
    }
    Ok(weight.merges > 0)
}

#[derive(Default)]
struct Weight {
    strings: Budget,
    definition_bytes: usize,
    merges: usize,
}

impl Weight {
    /// Reads for as long as the part is XML, as calamine would.
    fn add(&mut self, part: impl BufRead) -> Result<()> {
        let (mut xml, mut buffer) = (Reader::from_reader(part), Vec::new());
        xml.config_mut().check_end_names = false;
        xml.config_mut().expand_empty_elements = true;
        let (before, mut depth, mut definitions, mut longest) = (self.definition_bytes, 0_usize, 0_usize, 0);
        loop {
            buffer.clear();
            match xml.read_event_into(&mut buffer) {
                Ok(Event::Eof) | Err(_) => return Ok(()),
                Ok(Event::End(_)) => depth = depth.saturating_sub(1),
                Ok(Event::Start(tag)) => {
                    depth += 1;
                    self.strings.cells += usize::from(tag.local_name().as_ref() == "si");
                    self.merges += usize::from(tag.local_name().as_ref() == "mergeCell");
                    definitions += usize::from(DEFINITIONS.contains(&tag.local_name().as_ref()));
                }
                Ok(_) => {}
            }
            // The root's long list of namespaces is copied nowhere.
            longest = if depth > 1 { longest.max(buffer.len()) } else { longest };
            self.definition_bytes = before.saturating_add(definitions.saturating_mul(512 + 2 * longest));
            if self.definition_bytes > MOST_DEFINITION_BYTES || depth > MOST_DEPTH || self.merges > MOST_MERGES {
                return Err(too_large("styles, names, merged cells and nesting that a workbook may have"));
            }
            self.strings.check()?;
        }
    }
}
