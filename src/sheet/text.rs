//! Separated text: its encoding, its separator and its quotes.

use std::{borrow::Cow, iter::Peekable, str::Chars};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{
    platform::error::{Error, Result},
    sheet::{
        Options,
        export::unguard,
        grid::{Budget, Cell, Grid},
        search::HEADING_WITHIN,
    },
};

/// The later one wins a tie: a comma is the likeliest to be there by chance.
const SEPARATORS: [char; 4] = [',', '|', ';', '\t'];

/// Takes the separator under which the file's start has the best `fit` to the wanted headings.
pub fn read(bytes: &[u8], options: &Options, fit: impl Fn(&Grid) -> usize) -> Result<Grid> {
    let (text, note) = decode(bytes, options.encoding.map(|named| named.0))?;
    let merit = |&separator: &char| {
        let start = split(&text, separator, HEADING_WITHIN).ok()?;
        Some((fit(&start), start.lines.iter().filter(|line| line.cells.len() > 1).count()))
    };
    // Where no separator does, the comma's error is the one to show.
    let best = SEPARATORS.iter().filter_map(|it| Some((merit(it)?, *it))).max_by_key(|(merit, _)| *merit);
    let separator = best.filter(|((_, divided), _)| *divided > 0).map_or(',', |(_, separator)| separator);
    Ok(Grid { note, ..split(&text, separator, usize::MAX)? })
}

fn encoding_of(bytes: &[u8], named: Option<&'static Encoding>) -> Option<&'static Encoding> {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    marked.or(named).or_else(|| unmarked_utf16(bytes)).or(str::from_utf8(bytes).is_ok().then_some(UTF_8))
}

/// Text of any kind, for a person to read. `None` if the bytes are not text.
pub fn legible(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let (text, ..) = encoding_of(bytes, None).unwrap_or(WINDOWS_1252).decode(bytes);
    (!text.contains(|c: char| c.is_control() && !c.is_whitespace() && c != '\u{1a}')).then_some(text)
}

fn decode<'a>(bytes: &'a [u8], named: Option<&'static Encoding>) -> Result<(Cow<'a, str>, Option<&'static str>)> {
    let known = encoding_of(bytes, named);
    if known.is_none() && bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        let message =
            "the file is partly UTF-8 and partly not; save it again, or name its code page with the option encoding";
        return Err(Error::invalid("encoding", message));
    }
    let (text, encoding, damaged) = known.unwrap_or(WINDOWS_1252).decode(bytes);
    if damaged {
        let message = format!("the file is not valid {}; save it again as CSV UTF-8", encoding.name());
        return Err(Error::invalid("encoding", message));
    }
    let start = text.trim_start();
    if text.contains('\0') || ["%PDF", "<", "{", "[{"].iter().any(|mark| start.starts_with(mark)) {
        return Err(Error::invalid("file", "this is not a table; save it as CSV, TSV, xlsx or xls"));
    }
    let note = "The file is not Unicode, and was read as Windows-1252. The option encoding names another code page.";
    Ok((text, known.is_none().then_some(note)))
}

/// Headings are ASCII, so in UTF-16 every other byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The `csv` crate would hide empty rows from the numbering, and let an open quote swallow the rest of the file.
fn split(text: &str, separator: char, most_lines: usize) -> Result<Grid> {
    let (mut grid, mut budget) = (Grid { separator: Some(separator), ..Grid::default() }, Budget::default());
    // DOS ends a file with Ctrl-Z.
    let mut chars = text.trim_end_matches('\u{1a}').chars().peekable();
    let (mut row, mut column) = (1, 0);
    while (column > 0 || chars.peek().is_some()) && grid.lines.len() <= most_lines {
        let field = field(&mut chars, separator)
            .ok_or_else(|| Error::invalid(format_args!("row {row}"), "a quotation mark opens here and never closes"))?;
        budget.put(&mut grid, row, column, Cell::from_text(unguard(&field)))?;
        match chars.next() {
            Some(c) if c == separator => column += 1,
            end => {
                chars.next_if(|&c| end == Some('\r') && c == '\n');
                (row, column) = (row + 1, 0);
            }
        }
    }
    Ok(grid)
}

/// Reads up to the next separator or line end.
fn field(chars: &mut Peekable<Chars>, separator: char) -> Option<String> {
    let mut field = String::new();
    while chars.next_if_eq(&' ').is_some() {}
    if chars.next_if_eq(&'"').is_some() {
        loop {
            match chars.next()? {
                '"' if chars.next_if_eq(&'"').is_none() => break,
                c => field.push(c),
            }
        }
    }
    field.extend(std::iter::from_fn(|| chars.next_if(|&c| c != separator && c != '\n' && c != '\r')));
    Some(field)
}
