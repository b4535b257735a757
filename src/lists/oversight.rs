//! The dashboard's tables.

use super::{cases, row};
use crate::{
    app::Tx,
    error::{Error, Result},
    http::Fields,
    table::Sheet,
    workflow::oversight,
};

pub fn sheet(tx: &mut Tx, name: &str, query: &Fields) -> Result<Sheet> {
    let period = oversight::period(tx, query.optional("from")?, query.optional("through")?)?;
    let now = tx.now;
    let mut dashboard = || oversight::dashboard(tx, &period);
    Ok(match name {
        "market-days" => {
            let rows = dashboard()?
                .days
                .into_iter()
                .map(|it| row![it.day, it.fip.map(|fip| fip.get()), it.cases, it.top_wafp]);
            Sheet::new(name, ["operating_day", "fip", "cases", "highest_wafp"], rows.collect())
        }
        "backlog" => {
            let rows = dashboard()?.backlog.into_iter().map(|it| row![it.age, it.with_qse, it.with_ercot]);
            Sheet::new(name, ["age", "with_qse", "with_ercot"], rows.collect())
        }
        "approval-rates" => {
            let rows = dashboard()?.qses.into_iter().map(|(qse, it)| {
                row![&*qse, it.open, it.approved, it.partly_approved, it.rejected, it.approval_rate()]
            });
            Sheet::new(
                name,
                ["qse", "open", "approved", "partly_approved", "rejected", "approval_percent"],
                rows.collect(),
            )
        }
        "cap-gaps" => {
            let rows = dashboard()?.gaps.into_iter().map(|it| row![it.case.0, &*it.qse, &*it.resource, it.day, it.gap]);
            Sheet::new(name, ["case", "qse", "resource", "operating_day", "gap"], rows.collect())
        }
        "deadlines-coming" => cases::summaries(&dashboard()?.coming, now),
        "deadlines-missed" => cases::summaries(&dashboard()?.missed, now),
        _ => return Err(Error::NotFound("list")),
    })
}
