//! Caps as CSV: one row for each point of each curve that exists.

use std::{
    io::{self, Write},
    ptr,
};

use super::DayCaps;
use crate::rules::caps::Curve;

/// Every cell is a code, a day or a number, so none needs quoting or could run as a formula.
pub fn write_csv(fleet: impl IntoIterator<Item = DayCaps>, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "resource,operating_day,hour,curve,mw,cap")?;
    for DayCaps { resource, day, hours, .. } in fleet {
        // Most hours share a curve, and printing decimals is most of the work.
        let mut printed: Vec<(&Curve, Vec<String>)> = Vec::new();
        for caps in &hours {
            for (name, curve) in caps.curves() {
                let row = format!("{resource},{day},{},{name},", caps.hour.hour());
                let points = match printed.iter().position(|(known, _)| ptr::eq(*known, curve)) {
                    Some(index) => printed.swap_remove(index).1,
                    None => curve.points.iter().map(|point| format!("{},{}\n", point.mw, point.cap)).collect(),
                };
                points.iter().flat_map(|point| [&row, point]).try_for_each(|text| out.write_all(text.as_bytes()))?;
                printed.push((curve, points));
            }
        }
    }
    out.flush()
}
