//! Caps as CSV: one row for each point of each curve that exists.

use super::{DayCaps, Printer};

pub const CSV_HEADINGS: &str = "resource,operating_day,hour,curve,mw,cap\n";

/// Every cell is a code, a day or a number, so none needs quoting or could run as a formula.
pub fn write_csv(DayCaps { resource, day, hours, .. }: &DayCaps, out: &mut String) {
    let (mut printer, subject) = (Printer::default(), format!("{resource},{day},"));
    for caps in hours {
        let hour = caps.hour.hour().to_string();
        for (name, curve) in caps.curves() {
            let row = [&subject, &hour, ",", name, ","].concat();
            printer.points(curve).for_each(|(mw, cap)| out.extend([&row, mw, ",", cap, "\n"]));
        }
    }
}
