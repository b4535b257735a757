//! What only a spreadsheet does.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{Format, Workbook};

use super::{assert_refused, assert_says, export, import};
use crate::support::{World, ledgers::unzip};

#[test]
fn cells_are_read_as_the_spreadsheet_shows_them() {
    let world = World::new();
    let shown = |pattern| Format::new().set_num_format(pattern);
    let mut book = Workbook::new();
    book.add_worksheet().write(0, 0, "Invented figures").unwrap();
    let sheet = book.add_worksheet();
    sheet.write_row(2, 1, ["Resource", "Date", "Hour", "WAFP", "Capacity factor"]).unwrap();
    for (row, time, percent) in [(3, 0.25, Format::new().set_num_format_index(9)), (4, 1.0, shown("0.0%"))] {
        sheet.write(row, 1, "ALPHA_GT1").unwrap().write(row, 4, 32.300_000_000_000_004).unwrap();
        sheet.write_with_format(row, 2, 46037, &shown("m/d/yy")).unwrap();
        sheet.write_with_format(row, 3, time, &shown("[h]:mm")).unwrap();
        sheet.write_with_format(row, 5, 0.255, &percent).unwrap();
    }
    let file = book.save_to_buffer().unwrap();

    import(&world.trader(), "wafps", file.clone()).ok();
    assert_says(&export(&world.trader(), "wafps"), &["2026-01-15,6,32.30\n", "2026-01-15,24,32.30\n"]);
    import(&world.admin(), "capacity-factors", file).ok();
    assert_says(&export(&world.admin(), "capacity-factors"), &["ALPHA_GT1,2026-01,25.5\n"]);
}

#[test]
fn of_two_sheets_that_fit_one_must_be_chosen() {
    let world = World::empty("");
    let mut book = Workbook::new();
    for (name, price) in [("Katy", "3"), ("Waha", "cheap")] {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        sheet.write_row_matrix(0, 0, [["Date", "Price"], ["2026-01-15", price]]).unwrap();
    }
    let file = book.save_to_buffer().unwrap();
    let send = |query| import(&world.admin(), &format!("fuel-prices{query}"), file.clone());
    assert_refused(send(""), &["“Katy”, “Waha”", "option sheet"]);
    assert_refused(send("?sheet=Waha"), &["sheet “Waha”, row 2, column B “Price”"]);
    send("?sheet=katy").ok();
}

#[test]
fn a_small_workbook_cannot_ask_for_much_memory() {
    let world = World::empty("");
    let refusal = |file: Vec<u8>| import(&world.admin(), "fuel-prices", file).refused(413, "too_large");

    let mut xlsx = zip::ZipWriter::new(Cursor::new(Vec::new()));
    xlsx.start_file("xl/sharedStrings.xml", zip::write::SimpleFileOptions::default().compression_level(Some(1)))
        .unwrap();
    xlsx.write_all(&vec![b' '; 101 << 20]).unwrap();
    assert_says(&refusal(xlsx.finish().unwrap().into_inner()), &["when unpacked"]);

    let number_at = |row: u16, column: u16| record(0x0203, &[&row.to_le_bytes(), &column.to_le_bytes(), &[0; 10]]);
    assert_says(&refusal(xls(&[], &[number_at(0, 0), number_at(65_535, 255)].concat())), &["cells"]);

    let long_string = record(0x00fc, &[&[0; 8], &8000_u16.to_le_bytes(), &[0], &[b'x'; 8000]]);
    assert_says(&refusal(xls(&long_string, &record(0x00fd, &[&[0; 10]]).repeat(14_000))), &["MB of text"]);
}

fn record(kind: u16, parts: &[&[u8]]) -> Vec<u8> {
    let data = parts.concat();
    [&kind.to_le_bytes()[..], &u16::try_from(data.len()).unwrap().to_le_bytes(), &data].concat()
}

/// An xls file of one sheet.
fn xls(strings: &[u8], cells: &[u8]) -> Vec<u8> {
    let (begin, end) = (record(0x0809, &[&[0, 6], &[0; 14]]), record(0x000a, &[]));
    let globals =
        |start: u32| [&begin, &record(0x0085, &[&start.to_le_bytes(), b"\0\0\x01\0A"]), strings, &end].concat();
    let stream = [&globals(globals(0).len().try_into().unwrap()), &begin, cells, &end].concat();
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook").unwrap().write_all(&stream).unwrap();
    file.into_inner().into_inner()
}

#[test]
fn a_merged_cell_counts_for_all_that_it_covers_and_a_price_is_rounded_as_it_is_shown() {
    let world = World::new();
    let (plain, cents) = (Format::new(), Format::new().set_num_format("$0.00"));
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    sheet.merge_range(0, 0, 0, 4, "Invented prices", &plain).unwrap();
    sheet.write_row(1, 0, ["Resource", "Date", "HE7", "HE8", "HE9"]).unwrap();
    sheet.merge_range(2, 0, 3, 0, "ALPHA_GT1", &plain).unwrap().merge_range(2, 1, 3, 1, "2026-01-15", &plain).unwrap();
    sheet.merge_range(2, 2, 2, 3, "", &plain).unwrap().write(2, 2, 12).unwrap();
    sheet.write_with_format(3, 4, 14.625, &cents).unwrap();
    let file = book.save_to_buffer().unwrap();

    assert_says(&import(&world.trader(), "wafps", file.clone()).ok()["notes"].to_string(), &["14.625 to 14.63"]);
    assert_says(&export(&world.trader(), "wafps"), &["15,7,12.00\n", "15,8,12.00\n", "15,9,14.63\n"]);
    assert_refused(import(&world.trader(), "ledger", file), &["row 3, column D", "merged"]);
}

#[test]
fn a_workbook_that_counts_from_1904_gives_the_days_that_it_shows() {
    let world = World::empty("");
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write_row(0, 0, ["Date", "Price"]).unwrap().write_column(1, 1, [3, 4]).unwrap();
    // January 15, 2026 is day 46,037 from 1900, and 1,462 fewer from 1904.
    sheet.write_with_format(1, 0, 44575, &Format::new().set_num_format("m/d/yy")).unwrap().write(2, 0, 44576).unwrap();

    let mut xlsx = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, part) in unzip(&book.save_to_buffer().unwrap()) {
        xlsx.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        xlsx.write_all(
            String::from_utf8(part).unwrap().replace("<workbookPr ", "<workbookPr date1904=\"1\" ").as_bytes(),
        )
        .unwrap();
    }
    import(&world.admin(), "fuel-prices", xlsx.finish().unwrap().into_inner()).ok();
    assert_says(&export(&world.admin(), "fuel-prices"), &["2026-01-15,3.00,\n2026-01-16,4.00,"]);
}
