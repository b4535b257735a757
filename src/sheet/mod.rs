//! Tables as people save them: one reader for every import, and one writer for every export.
//!
//! Bytes become a grid (`archive`, `text`, `workbook`). Its headings are found (`search`, `layout`) and matched to the
//! [`Column`]s that the caller wants (`binding`, `across`). What the file says of its units and its clock is settled
//! once (`stated`, `timing`), and each [`Row`] then reads its cells by it (`figures`, `times`).
//! Nothing here knows what a table is about. A form's days, times and figures are read the same way (`typed`).

mod across;
mod archive;
mod biff;
mod binding;
mod column;
mod conventions;
mod date;
mod export;
mod figures;
mod grid;
mod heading;
mod hour;
mod interval;
mod layout;
mod measure;
mod number;
mod options;
mod package;
mod preview;
mod remarks;
mod row;
mod search;
mod spool;
mod stated;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod times;
mod timing;
mod typed;
mod unit;
mod words;
mod workbook;
mod zone;

pub use self::{
    column::Column,
    export::{FileFormat, Sheet, Value},
    grid::{MOST_MB, MOST_ROWS, check_size, too_large},
    heading::{Heading, Question, Source},
    hour::hours_of,
    interval::{Interval, IntervalReader},
    measure::Measure,
    options::{DateOrder, Dates, DecimalMark, Existing, Hour25, HourCount, Options, Percents},
    preview::{Preview, Window},
    row::Row,
    spool::{Download, Export},
    table::{Table, looks_whole},
    typed::Typed,
    unit::{Period, Unit},
    words::{Words, squeeze},
};
