//! The lists of QSEs that a short pay's forms take, typed or pasted from a spreadsheet.

use crate::{
    platform::{
        error::{Error, Result},
        fields::Fields,
        gather,
    },
    rules::settlement::short_pay::{Creditor, QseLoad},
    sheet::Typed,
    values::BadValue,
};

pub fn creditors(form: &Fields) -> Result<Vec<Creditor>> {
    lines(form, "creditors", |cells| match *cells {
        [qse, owed] => Ok(Creditor { qse: qse.parse()?, owed: Typed::from_typed(owed)?, rmr_owed: None }),
        [qse, owed, rmr] => {
            Ok(Creditor { qse: qse.parse()?, owed: Typed::from_typed(owed)?, rmr_owed: Some(Typed::from_typed(rmr)?) })
        }
        _ => Err(BadValue::new("give a QSE, what it is owed, and any RMR payment, with spaces between")),
    })
}

pub fn loads(form: &Fields) -> Result<Vec<QseLoad>> {
    lines(form, "loads", |cells| match *cells {
        [qse, mwh] => Ok(QseLoad { qse: qse.parse()?, mwh: Typed::from_typed(mwh)? }),
        _ => Err(BadValue::new("give a QSE and its load, with a space between")),
    })
}

fn lines<T>(form: &Fields, name: &str, read: fn(&[&str]) -> Result<T, BadValue>) -> Result<Vec<T>> {
    let filled = (1..).zip(form.text(name).lines()).filter(|(_, line)| !line.trim().is_empty());
    let line = |(number, line): (usize, &str)| {
        // A pasted row keeps its empty cells, or an RMR payment would slide into the column before.
        let cells: Vec<_> = if line.contains('\t') {
            line.trim().split('\t').map(str::trim).collect()
        } else {
            line.split_whitespace().map(|cell| cell.trim_end_matches([',', ';'])).collect()
        };
        read(&cells).map_err(|bad| Error::invalid(name, format_args!("line {number}: {bad}")))
    };
    gather::each(filled.map(line))
}
