//! Weighing an xls workbook before it is opened.
//!
//! calamine lays out each sheet in full, with its own copy of every shared string, so a small file can ask
//! for gigabytes. This walks the records (MS-XLS 2.1.4) and reads only their sizes.

use std::io::{self, Cursor, Read};

use crate::sheet::grid::Budget;

const SHEET: u16 = 0x0085;
const SHARED_STRINGS: u16 = 0x00fc;
const CONTINUATION: u16 = 0x003c;
const BEGIN: u16 = 0x0809;
const END: u16 = 0x000a;
const SHARED_STRING_CELL: u16 = 0x00fd;
const RUN_OF_NUMBERS: u16 = 0x00bd;
const CELLS: [u16; 8] = [0x0006, 0x00d6, 0x0203, 0x0204, 0x0205, 0x027e, SHARED_STRING_CELL, RUN_OF_NUMBERS];

/// What opening the workbook would take up, counted no further than the limits.
pub fn weigh(bytes: &[u8]) -> io::Result<Budget> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes))?;
    let name = if file.is_stream("Workbook") { "Workbook" } else { "Book" };
    let mut stream = Vec::new();
    file.open_stream(name)?.take(bytes.len() as u64).read_to_end(&mut stream)?;

    let globals = || records(&stream).take_while(|&(kind, _)| kind != END);
    let mut strings = globals().skip_while(|&(kind, _)| kind != SHARED_STRINGS);
    let first = strings.next().map_or(&[][..], |(_, data)| data);
    let rest = strings.take_while(|&(kind, _)| kind == CONTINUATION).map(|(_, data)| data);
    let mut pieces = Pieces { current: first.get(8..).unwrap_or_default(), rest };
    let lengths: Vec<_> = std::iter::from_fn(|| pieces.skip_string()).collect();

    let mut weight = Budget::default();
    for (_, sheet) in globals().filter(|&(kind, _)| kind == SHEET) {
        let start = number(sheet, 0..4).and_then(|start| stream.get(start..));
        add_sheet(&mut weight, start.unwrap_or_default(), &lengths);
        if weight.check().is_err() {
            break;
        }
    }
    Ok(weight)
}

fn add_sheet(weight: &mut Budget, sheet: &[u8], lengths: &[usize]) {
    let (mut rows, mut columns, mut count, mut depth) = (0, 0, 0, 0);
    for (kind, data) in records(sheet) {
        count += 1;
        match kind {
            // A chart nests inside its sheet.
            BEGIN => depth += 1,
            END if depth <= 1 => break,
            END => depth -= 1,
            _ if CELLS.contains(&kind) => {
                let run = if kind == RUN_OF_NUMBERS { data.len() / 6 } else { 1 };
                rows = rows.max(number(data, 0..2).unwrap_or_default() + 1);
                columns = columns.max(number(data, 2..4).unwrap_or_default() + run);
            }
            _ => {}
        }
        if kind == SHARED_STRING_CELL {
            weight.text_bytes += number(data, 6..10).and_then(|index| lengths.get(index)).unwrap_or(&0);
        }
    }
    // Many sheets may claim the same records, so reading them counts too.
    weight.cells += usize::max(rows * columns, count / 2);
}

fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (&[a, b, c, d], rest) = stream.split_first_chunk()?;
        let (data, rest) = rest.split_at_checked(u16::from_le_bytes([c, d]).into())?;
        stream = rest;
        Some((u16::from_le_bytes([a, b]), data))
    })
}

fn number(data: &[u8], place: std::ops::Range<usize>) -> Option<usize> {
    Some(data.get(place)?.iter().rfold(0, |number, &byte| number << 8 | usize::from(byte)))
}

/// The shared strings, which run on from one record into the next.
struct Pieces<'a, I> {
    current: &'a [u8],
    rest: I,
}

impl<'a, I: Iterator<Item = &'a [u8]>> Pieces<'a, I> {
    fn byte(&mut self) -> Option<usize> {
        while self.current.is_empty() {
            self.current = self.rest.next()?;
        }
        self.current.split_off_first().map(|&byte| byte.into())
    }

    fn number(&mut self, bytes: usize) -> Option<usize> {
        (0..bytes).map(|place| Some(self.byte()? << (8 * place))).sum()
    }

    /// Returns the string's length (MS-XLS 2.5.293).
    fn skip_string(&mut self) -> Option<usize> {
        let (length, mut flags) = (self.number(2)?, self.byte()?);
        let formatting = if flags & 8 == 0 { 0 } else { 4 * self.number(2)? };
        let phonetics = if flags & 4 == 0 { 0 } else { self.number(4)? };
        for _ in 0..length {
            // Each record says anew whether its characters take one byte or two.
            if self.current.is_empty() {
                flags = self.byte()?;
            }
            self.number(1 + (flags & 1))?;
        }
        (0..formatting + phonetics).try_for_each(|_| self.byte().map(drop))?;
        Some(length)
    }
}
