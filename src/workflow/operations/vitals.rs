//! The figures that tell an operator whether the process is running on time.

use crate::{
    platform::error::Result,
    rules::{accounts::access::Permission, claims::deadlines, market::FuelIndex, notices::notice},
    storage::{
        mail::outbox,
        market::{fuel_prices, holidays},
        record::jobs,
    },
    values::Instant,
    workflow::action::Tx,
};

pub struct Vitals {
    pub unsent_mail: i64,
    pub failed_mail: i64,
    /// The end of the fifth Business Day after the earliest unannounced day.
    pub notice_deadline: Option<Instant>,
    /// How many days old the FIP that applies today is.
    pub fip_age: Option<i64>,
}

/// For ERCOT only: a notice's deadline tells of a submission before it is public.
pub fn read(tx: &mut Tx) -> Result<Vitals> {
    tx.actor.require(Permission::Oversee)?;
    let (today, calendar) = (tx.now.day(), holidays::calendar(tx.db)?);
    let earliest = jobs::unannounced_days(tx.db)?.first().map(|(day, _)| *day);
    Ok(Vitals {
        unsent_mail: outbox::count_unsent(tx.db)?,
        failed_mail: outbox::count_failed(tx.db)?,
        notice_deadline: earliest.map(|day| deadlines::end_of(calendar.business_day_after(day, notice::BUSINESS_DAYS))),
        fip_age: fuel_prices::applying(tx.db, FuelIndex::Fip, today)?
            .map(|fip| (today.date() - fip.day.date()).num_days()),
    })
}
