//! Caps as CSV: one row for each point of each curve that exists.

use std::io::{self, Write};

use super::DayCaps;

/// Every cell is a code, a day or a number, so none needs quoting or could run as a formula.
pub fn write_csv(fleet: impl IntoIterator<Item = DayCaps>, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "resource,operating_day,hour,curve,mw,cap")?;
    for DayCaps { resource, day, hours, .. } in fleet {
        for caps in &hours {
            for (name, curve) in caps.curves() {
                let row = format!("{resource},{day},{},{name}", caps.hour.hour());
                for point in &curve.points {
                    writeln!(out, "{row},{},{}", point.mw, point.cap)?;
                }
            }
        }
    }
    out.flush()
}
