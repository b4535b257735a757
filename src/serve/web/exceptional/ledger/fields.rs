//! A ledger to and from the fields of its form.

use std::fmt::Display;

use crate::{
    platform::{
        error::{Error, Fault, Result},
        fields::Fields,
    },
    rules::exceptional::ledger::{Allocation, Burn, FixedCost, Ledger, MOST_LINES, Purchase, spread_over},
    sheet::Typed,
    values::{BadValue, Day, Hour, Instant, OperatingHour, Volume},
};

fn typed(at: Instant) -> String {
    let wall = at.central().format("%Y-%m-%d %H:%M:%S").to_string();
    if Instant::from_typed(&wall) == Ok(at) { wall } else { at.to_string() }
}

pub fn write(ledger: &Ledger, fields: &mut Fields) {
    for (number, it) in (1..).zip(&ledger.purchases) {
        let cells: [(_, &dyn Display); 6] = [
            ("trade", &it.trade_id),
            ("supplier", &it.supplier),
            ("kind", &it.kind),
            ("time", &typed(it.purchased_at)),
            ("volume", &it.mmbtu),
            ("price", &it.price),
        ];
        cells.into_iter().for_each(|(name, value)| fields.set(format!("{name}.{number}"), value));
        // A trade that follows the burn is shown as spread, so that it goes on following it.
        let allocated = Volume::try_from(it.allocated()).ok();
        match allocated.filter(|&total| {
            it.allocations.is_empty() || spread_over(total, &ledger.burn).is_ok_and(|spread| spread == it.allocations)
        }) {
            Some(whole) if whole == it.mmbtu => {}
            Some(part) => fields.set(format!("spread.{number}"), part),
            None => {
                it.allocations.iter().for_each(|share| fields.set(format!("share{number}.{}", share.hour), share.mmbtu))
            }
        }
    }
    for (number, it) in (1..).zip(&ledger.fixed_costs) {
        fields.set(format!("fee.{number}"), &it.description);
        fields.set(format!("amount.{number}"), it.amount);
    }
    for it in &ledger.burn {
        fields.set(format!("burn.{}", it.hour), it.mmbtu);
        it.mwh.into_iter().for_each(|mwh| fields.set(format!("mwh.{}", it.hour), mwh));
    }
}

/// One line of the form, which gathers its faults so that all are shown at once.
struct Line<'a> {
    form: &'a Fields,
    suffix: String,
    title: String,
    faults: &'a mut Vec<Fault>,
}

impl Line<'_> {
    fn is_blank(&self, names: &[&str]) -> bool {
        names.iter().all(|name| self.form.text(&format!("{name}.{}", self.suffix)).trim().is_empty())
    }

    fn refuse(&mut self, name: &str, why: impl Display) {
        self.faults.push(Fault::new(format!("{name}.{}", self.suffix), format!("{}, {name}: {why}", self.title)));
    }

    fn optional<T>(&mut self, name: &str, read: fn(&str) -> Result<T, BadValue>) -> Option<T> {
        let text = Some(self.form.text(&format!("{name}.{}", self.suffix)).trim()).filter(|text| !text.is_empty())?;
        read(text).map_err(|why| self.refuse(name, why)).ok()
    }

    fn required<T>(&mut self, name: &str, read: fn(&str) -> Result<T, BadValue>) -> Option<T> {
        if self.is_blank(&[name]) {
            self.refuse(name, "this is required");
        }
        self.optional(name, read)
    }
}

pub fn read(form: &Fields, day: Day) -> Result<Ledger> {
    let (mut ledger, mut faults) = (Ledger::default(), Vec::new());
    let hours: Vec<_> = OperatingHour::all(day).map(OperatingHour::hour).collect();
    for &hour in &hours {
        let mut line =
            Line { form, suffix: hour.to_string(), title: format!("Hour ending {hour}"), faults: &mut faults };
        if !line.is_blank(&["burn", "mwh"]) {
            let mwh = line.optional("mwh", Typed::from_typed);
            ledger.burn.extend(line.required("burn", Volume::from_typed).map(|mmbtu| Burn { hour, mmbtu, mwh }));
        }
    }
    for number in 1..=MOST_LINES {
        let mut line =
            Line { form, suffix: number.to_string(), title: format!("Fixed cost {number}"), faults: &mut faults };
        if !line.is_blank(&["fee", "amount"]) {
            ledger.fixed_costs.extend(
                line.required("fee", str::parse)
                    .zip(line.required("amount", Typed::from_typed))
                    .map(|(description, amount)| FixedCost { description, amount }),
            );
        }
        line.title = format!("Purchase {number}");
        if !line.is_blank(&["trade", "supplier", "time", "volume", "price"]) {
            ledger.purchases.extend(purchase(line, &hours, &ledger.burn));
        }
    }
    if faults.is_empty() { Ok(ledger) } else { Err(Error::Invalid(faults)) }
}

fn purchase(mut line: Line, hours: &[Hour], burn: &[Burn]) -> Option<Purchase> {
    let (trade_id, supplier, kind) =
        (line.required("trade", str::parse), line.required("supplier", str::parse), line.required("kind", str::parse));
    let (time, mmbtu, price) = (
        line.required("time", Typed::from_typed),
        line.required("volume", Volume::from_typed),
        line.required("price", Typed::from_typed),
    );
    let by_hand = hours.iter().filter_map(|&hour| {
        let mut cell = Line {
            form: line.form,
            suffix: hour.to_string(),
            title: format!("Hour ending {hour}"),
            faults: line.faults,
        };
        Some(Allocation { hour, mmbtu: cell.optional(&format!("share{}", line.suffix), Volume::from_typed)? })
    });
    let by_hand: Vec<_> = by_hand.collect();
    let allocations = match line.optional("spread", Volume::from_typed) {
        None if !by_hand.is_empty() => by_hand,
        Some(none) if none == Default::default() => Vec::new(),
        part => spread_over(part.or(mmbtu)?, burn).map_err(|why| line.refuse("spread", why)).ok()?,
    };
    Some(Purchase {
        trade_id: trade_id?,
        supplier: supplier?,
        kind: kind?,
        purchased_at: time?,
        mmbtu: mmbtu?,
        price: price?,
        allocations,
    })
}
