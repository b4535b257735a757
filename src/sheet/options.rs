//! The answers to what a file leaves open. Each is a flag of the command and a query parameter alike.

use std::{fmt, str::FromStr};

use encoding_rs::Encoding;
use itertools::Itertools;

use crate::{
    platform::{
        error::{Error, Result},
        fields::Fields,
    },
    sheet::Column,
    values::{BadValue, coded_enum},
};

#[derive(Debug, Clone, Default, clap::Args)]
pub struct Options {
    /// The workbook's sheet to read
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// Where to read a column: a letter, a heading or part of one, or "none". As in fop="Gulf Coast"
    #[arg(long = "column", value_name = "COLUMN=WHERE")]
    pub columns: Vec<Assignment>,
    /// One value for every row, in place of a column. As in qse=ALPHA
    #[arg(long = "set", value_name = "COLUMN=VALUE")]
    pub values: Vec<Assignment>,
    /// How to read 01/02/2026: mdy or dmy
    #[arg(long, value_name = "ORDER")]
    pub date_order: Option<DateOrder>,
    /// What comes before the decimals: point or comma
    #[arg(long, value_name = "MARK")]
    pub decimal_mark: Option<DecimalMark>,
    /// Which hour of the autumn clock change is numbered 25: repeated or last
    #[arg(long = "hour-25", value_name = "MEANING")]
    pub hour_25: Option<Hour25>,
    /// What an hour's number means, where the file does not say: ending, beginning or gas-day
    #[arg(long, value_name = "COUNT")]
    pub hours: Option<HourCount>,
    /// What the dates are, where the file does not say: operating, gas or trade
    #[arg(long, value_name = "MEANING")]
    pub dates: Option<Dates>,
    /// What 0.62 means in a column of percentages: percents or fractions
    #[arg(long, value_name = "MEANING")]
    pub percents: Option<Percents>,
    /// Read only the rows that have this value. As in hub=Katy
    #[arg(long, value_name = "COLUMN=VALUE")]
    pub only: Vec<Assignment>,
    /// What becomes of a stored ledger that the file names: add or replace [default: replace]
    #[arg(long, value_name = "WAY")]
    pub existing: Option<Existing>,
    /// The code page of a text file that is not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<CodePage>,
}

coded_enum! {
    DateOrder {
        MonthFirst = "mdy", "Month first: 01/02 is January 2";
        DayFirst = "dmy", "Day first: 01/02 is February 1";
    }
}

coded_enum! {
    DecimalMark {
        Point = "point", "Point: 1,234.50";
        Comma = "comma", "Comma: 1.234,50";
    }
}

coded_enum! {
    Hour25 {
        Repeated = "repeated", "The repeated hour, 2R";
        Last = "last", "The last hour: 3 is 2R, and 25 is 24";
    }
}

coded_enum! {
    HourCount {
        Ending = "ending", "Hour ending, 1 to 24";
        Beginning = "beginning", "Hour beginning, 0 to 23";
        OfGasDay = "gas-day", "Of the gas day: 1 ends at 10:00";
    }
}

coded_enum! {
    Dates {
        Operating = "operating", "Operating Days";
        Gas = "gas", "Gas days, from 09:00";
        Trade = "trade", "Trade dates, before the gas flows";
    }
}

coded_enum! {
    Percents {
        Percents = "percents", "Percents: 62 is 62%";
        Fractions = "fractions", "Fractions: 0.62 is 62%";
    }
}

coded_enum! {
    Existing {
        Add = "add", "Add the file to it";
        Replace = "replace", "Replace it with the file";
    }
}

impl Options {
    const NAMES: [&str; 12] = [
        "sheet",
        "column",
        "set",
        "date_order",
        "decimal_mark",
        "hour_25",
        "hours",
        "dates",
        "percents",
        "only",
        "existing",
        "encoding",
    ];

    pub fn from_fields(fields: &Fields) -> Result<Self> {
        Ok(Self {
            sheet: fields.optional("sheet")?,
            columns: fields.all("column")?,
            values: fields.all("set")?,
            date_order: fields.optional("date_order")?,
            decimal_mark: fields.optional("decimal_mark")?,
            hour_25: fields.optional("hour_25")?,
            hours: fields.optional("hours")?,
            dates: fields.optional("dates")?,
            percents: fields.optional("percents")?,
            only: fields.all("only")?,
            existing: fields.optional("existing")?,
            encoding: fields.optional("encoding")?,
        })
    }

    /// Like [`Self::from_fields`], where no other field belongs but those `allowed`.
    pub fn from_only(fields: &Fields, allowed: &[&str]) -> Result<Self> {
        let known = || allowed.iter().chain(&Self::NAMES);
        match fields.names().find(|name| known().all(|it| it != name)) {
            Some(stray) => {
                Err(Error::invalid("query", BadValue::quoting(stray, format!("is not one of: {}", known().join(", ")))))
            }
            None => Self::from_fields(fields),
        }
    }

    /// Where the user says that a column is.
    pub fn choice(&self, column: &Column) -> Option<&str> {
        self.columns.iter().find(|it| it.key == column.key).map(|it| it.value.as_str())
    }

    /// Whether the user has given the column a place or a value.
    pub fn settles(&self, column: &Column) -> bool {
        self.columns.iter().chain(&self.values).any(|it| it.key == column.key)
    }

    pub fn check(&self, columns: &[Column]) -> Result<()> {
        let keys = || columns.iter().map(|column| column.key);
        for (option, given) in [("column", &self.columns), ("set", &self.values)] {
            if let Some(stray) = given.iter().find(|it| !keys().any(|key| key == it.key)) {
                let reason = format!("is not one of: {}", keys().join(", "));
                return Err(Error::invalid(option, BadValue::quoting(&stray.key, reason)));
            }
        }
        match self.columns.iter().chain(&self.values).map(|it| &it.key).duplicates().next() {
            Some(key) => Err(Error::invalid(key, "the options column and set name this more than once")),
            None => Ok(()),
        }
    }
}

/// `key=value`
#[derive(Debug, Clone)]
pub struct Assignment {
    pub key: String,
    pub value: String,
}

impl fmt::Display for Assignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.key, self.value)
    }
}

impl FromStr for Assignment {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let (key, value) =
            text.split_once('=').ok_or_else(|| BadValue::quoting(text, "needs a column, then =, then a value"))?;
        Ok(Self { key: key.trim().to_lowercase().replace('-', "_"), value: value.trim().to_owned() })
    }
}

#[derive(Debug, Clone, Copy)]
pub struct CodePage(pub &'static Encoding);

impl FromStr for CodePage {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        Encoding::for_label_no_replacement(text.as_bytes())
            .map(Self)
            .ok_or_else(|| BadValue::quoting(text, "is not an encoding like windows-1252, macintosh or utf-16le"))
    }
}
