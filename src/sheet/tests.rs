//! Reading and writing, from bytes to typed values. All data is invented.

use itertools::Itertools;
use proptest::prelude::*;
use rust_decimal::Decimal;

use crate::{
    platform::{error::Result, fields::Fields},
    sheet::{conventions::Conventions, hour::Dial, options::Hour25, zone::Zone, *},
    values::{BadValue, Day, FuelPrice, Instant, OperatingHour, Prose, any_day, p, seeded},
};

const DAY: Column = Column::OPERATING_DAY;
const PRICE: Column = Column::required("price", "Price", &["*dollars"]);

fn table(bytes: impl AsRef<[u8]>, columns: &'static [Column], options: &str) -> Result<Table> {
    Table::read(bytes.as_ref(), columns, &Options::from_fields(&Fields::decode(options.as_bytes()))?)
}

/// "2026-01-15 3.00; …", or the first error.
fn prices(bytes: impl AsRef<[u8]>, options: &str) -> String {
    let read = |row: Row| Ok(format!("{} {}", row.day(&DAY)?, row.number::<FuelPrice>(&PRICE)?));
    let rows =
        table(bytes, &[DAY, PRICE], options).and_then(|table| table.rows()?.map(read).collect::<Result<Vec<_>>>());
    rows.map_or_else(|error| error.to_string(), |rows| rows.join("; "))
}

fn instant(text: &str) -> Result<Instant, BadValue> {
    date::instant(text, None, Zone::CENTRAL).map(|(at, _)| at)
}

fn dial(hour_25: Option<Hour25>) -> Dial {
    Dial { count: None, zone: Zone::CENTRAL, is_of_gas_day: false, hour_25 }
}

#[track_caller]
fn refused(file: &str, words: &str) {
    let said = prices(file, "");
    assert!(said.contains(words), "{said}");
}

#[test]
fn the_same_table_is_read_however_it_was_saved() {
    for file in [
        "date,price\n2026-01-15,1234.5",
        "\u{feff}PRICE ($/MMBtu),Remark,Oper Day\r\n\"$1,234.50\",\"a \"\"b\"\"\nc\",1/15/2026\r\n",
        "Prices, daily\rSource: invented\r\rDay\tDollars per MMBtu\r15-Jan-26\t 1 234.50 \r\t\rTotal\t1234.5\r",
        "Date,Price\n,[$/MMBtu]\n2026-01-15,1234.5",
        "sep=;\nDate;Price\n15.01.2026;1.234,50\n(1 row affected)\n",
        "|Date|Price|\n|46037|1.2345E+03|\n|Date|Price|\n",
        "date, price\n\"Thursday, January 15, 2026\", \"1,234.500000000000004\"\n* Invented\n",
    ] {
        assert_eq!(prices(file, ""), "2026-01-15 1234.50", "{file}");
    }
    assert_eq!(prices(b"date,price,r\xe9f\n20260115,(3.5),\xff", ""), "2026-01-15 -3.50");
    assert_eq!(
        prices("1/15/2026,3\n1/16/2026,4", "column=operating_day=A&column=price=b"),
        "2026-01-15 3.00; 2026-01-16 4.00"
    );
}

#[test]
fn what_is_ambiguous_names_the_option_that_settles_it() {
    for (file, option, read) in [
        ("date,price\n01.02.2026,3", "date_order=dmy", "2026-02-01 3.00"),
        ("date;price\n2026-01-15;3.125", "decimal_mark=point", "2026-01-15 3.125"),
        ("date,price\n2026-01-15,\"3,125\"", "decimal_mark=comma", "2026-01-15 3.125"),
        ("date,Katy dollars,Waha dollars\n2026-01-15,3,4", "column=price=waha", "2026-01-15 4.00"),
        ("date,remark\n2026-01-15,", "set=price=5", "2026-01-15 5.00"),
    ] {
        refused(file, &format!("option {}", option.split('=').next().unwrap()));
        assert_eq!(prices(file, option), read);
    }
}

#[test]
fn one_date_settles_the_order_of_the_others() {
    assert_eq!(prices("date,price\n01/02/2026,3\n13/02/2026,4", ""), "2026-02-01 3.00; 2026-02-13 4.00");
    refused(
        "date,price\n02/13/2026,3\n14/02/2026,4",
        "row 3, column A “date”: “14/02/2026” is not a day when read month",
    );
    let unsettled = table("date,price\n01/02/2026,3", &[DAY, PRICE], "").unwrap();
    assert!(unsettled.notes().iter().any(|note| note.contains("month first")));
}

#[test]
fn a_damaged_row_is_never_misread_or_dropped() {
    refused("date,price\n\n2026-01-15,1,234.50", "row 3: this row has more cells");
    refused("date,price,remark\n2026-01-15,3,\"open\n2026-01-16,4,", "row 2: a quotation mark");
    refused("date,price\n2026-01-15,3\n2026-01-16", "row 3, column B “price”: this cannot be empty");
    refused("date,price\n2026-01-15,3\nnext Friday,4", "row 3, column A");
    refused("date,price\n1989,3", "is not a day");
    refused("date,price\n2026-01-15 13:00,3", "has a time of day");
    for number in ["1_000", "3..5", "1.2.3", "12 34", "--3", "3%", "€3", "1e99", "$"] {
        refused(&format!("date,price\n2026-01-15,{number}"), "is not a number");
    }
}

#[test]
fn files_that_are_no_tables_or_too_large_are_refused() {
    refused("", "empty");
    assert!(prices(b"date,price,\xc3\xa9,\xff", "").contains("partly UTF-8"));
    refused("%PDF-1.7", "not a table");
    refused("PK\x03\x04 and nothing more", "not a readable workbook");
    refused(&"x,".repeat(300), "256 columns");
    refused(&"x\n".repeat(200_001), "200000 rows");
}

#[test]
fn instants_are_central_unless_they_say_otherwise() {
    for text in [
        "2026-01-15T19:30:00Z",
        "2026-01-15 13:30",
        "1/15/2026 1:30 PM",
        "Jan 15, 2026 13:30:00 CST",
        "46037.5625",
        "1/15/2026 2:30 PM ET",
        "1/15/2026 11:30 PST",
        "2026-01-15 14:30 UTC-5",
    ] {
        assert_eq!(instant(text), Ok(p("2026-01-15T13:30:00-06:00")), "{text}");
    }
    assert!(instant("2026-11-01 01:30").unwrap_err().0.contains("happens twice"));
    assert!(instant("2026-01-15").is_err());
}

#[test]
fn months_are_read_with_or_without_a_day() {
    for text in ["2026-01", "202601", "1/2026", "Jan 2026", "Jan-26", "2026-01-01", "January 2026"] {
        assert_eq!(date::month(text, None, None), Ok(p("2026-01")), "{text}");
    }
}

#[test]
fn hour_25_needs_a_stated_meaning() {
    let read = |text, meaning| dial(meaning).read(text, false, p("2026-11-01")).map(|it| it.hour().to_string());
    assert!(read("25", None).unwrap_err().0.contains("hour_25"));
    let all = |meaning| ["2", "3", "24", "25"].map(|text| read(text, Some(meaning)).unwrap());
    assert_eq!(all(Hour25::Repeated), ["2", "3", "24", "2R"]);
    assert_eq!(all(Hour25::Last), ["2", "2R", "23", "24"]);
    for bad in ["0", "00:00", "12 AM", "7:30", "7.5", "26", "3R", "-1", "HE", ""] {
        assert!(read(bad, None).is_err(), "{bad}");
    }
}

fn day_with_any_length() -> impl Strategy<Value = Day> {
    prop_oneof![any_day(), Just(p("2026-03-08")), Just(p("2026-11-01"))]
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn every_hour_is_read_in_every_spelling(day in day_with_any_length(), mark in prop::sample::select(&["R", "*", " DST"][..])) {
        for (place, hour) in (1..).zip(OperatingHour::all(day)) {
            let name = hour.hour().to_string();
            let (n, repeated) = (p::<u8>(name.trim_end_matches('R')), name.ends_with('R'));
            for text in [format!("{n}"), format!("{n:02}:00"), format!("{n}:00:00"), format!("HE{n:02}"), format!("{n:02}00")] {
                let marked = format!("{text}{}", if repeated { mark } else { "" });
                prop_assert_eq!(dial(None).read(&text, repeated, day), Ok(hour));
                prop_assert_eq!(dial(None).read(&marked, false, day), Ok(hour));
            }
            if OperatingHour::all(day).count() == 25 {
                prop_assert_eq!(dial(Some(Hour25::Last)).read(&place.to_string(), false, day), Ok(hour));
            }
        }
    }

    #[test]
    fn any_table_is_read_in_any_dress(
        rows in prop::collection::vec((any_day().prop_filter("two-digit years", |day| *day < p("2030-01-01")), -99_999_999..99_999_999_i64), 1..8),
        dates in prop::sample::select(&["%F", "%-m/%-d/%Y", "%m-%d-%y", "%d-%b-%Y", "%B %-d, %Y", "%Y%m%d", "%F 00:00:00"][..]),
        separator in prop::sample::select(&[",", ";", "\t", "|"][..]),
        end in prop::sample::select(&["\n", "\r\n", "\r", "\n\n"][..]),
        (titled, utf16) in any::<(bool, bool)>(),
    ) {
        let rows = rows.into_iter().map(|(day, cents)| (day, Decimal::new(cents, 2))).collect_vec();
        let body = rows.iter().map(|(day, price)| format!("${price}{separator}x{separator}\"{}\"", day.date().format(dates)));
        let (title, footer) = if titled { ("Invented prices; all, of them", "End of report") } else { ("", "") };
        let text = format!("{title}{end}Price{separator}Other{separator}DATE{end}{}{end}{footer}", body.format(end));
        let bytes = if utf16 { text.encode_utf16().flat_map(u16::to_be_bytes).collect() } else { text.into_bytes() };
        prop_assert_eq!(prices(bytes, ""), rows.iter().map(|(day, price)| format!("{day} {price}")).join("; "));
    }

    #[test]
    fn what_is_written_reads_back(
        text in "[-=+@'\",;|a-zé0-9][ -~é\n]{0,12}[a-z\"']",
        (day, price, seconds) in (any_day(), -9_999_999_999..9_999_999_999_i64, 0..4_000_000_000_i64),
        format in prop::sample::select(FileFormat::ALL),
    ) {
        const TEXT: Column = Column::required("text", "Text", &[]);
        const AT: Column = Column::required("at", "At", &[]);
        let (price, at) = (Decimal::new(price, 4), Instant::from_micros(seconds * 1_000_000).unwrap());
        let values = vec![Value::text(&text), Value::Day(day), Value::Empty, Value::Decimal(price), Value::Instant(at)];
        let bytes = Sheet::new("invented", ["text", "day", "other", "price", "at"], vec![values]).write(format).unwrap();
        if format == FileFormat::Csv {
            let record = csv::Reader::from_reader(bytes.as_slice()).into_records().next().unwrap().unwrap();
            prop_assert!(!record[0].starts_with(['=', '+', '-', '@']));
        }
        let table = table(bytes, &[TEXT, DAY, PRICE, AT], "").unwrap();
        let row = table.rows().unwrap().next().unwrap();
        prop_assert_eq!(row.text::<Prose>(&TEXT).unwrap().to_string(), text);
        prop_assert_eq!((row.day(&DAY).unwrap(), row.instant(&AT, &DAY).unwrap()), (day, at));
        prop_assert_eq!(row.number::<FuelPrice>(&PRICE).unwrap().get(), price);
    }

    #[test]
    fn no_cell_makes_a_parser_panic(text in "[-0-9:./,+$()eETRé APM]{0,30}|\\PC{0,12}", day in day_with_any_length()) {
        let _ = number::read(&text, &Conventions::default());
        let _ = (date::days(&text, None), date::month(&text, Some(&text), None), instant(&text));
 let _ = (Unit::named(&text), Zone::in_caption(&text), date::time_alone(&text), date::day_and_hour(&text, None));
        let _ = dial(Some(Hour25::Last)).read_all(&text, false, day);
    }
}
