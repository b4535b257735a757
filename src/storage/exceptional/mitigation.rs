//! The mitigated hours: a fact of the Resource, copied to each case that the rule applies to.

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::exceptional::{
        case::{Case, CaseId},
        mitigation::MitigatedHours,
    },
    storage::{
        db::{Db, Json, of_resource, schema::cases},
        market::facts::Fact,
    },
    values::{Day, ResourceName},
};

impl Fact for MitigatedHours {
    const KIND: &str = "mitigated_hours";
}

pub fn note(db: &mut Db, case: &Case) -> Result<()> {
    let hours = case.mitigated.as_ref().map(Json::text).transpose()?;
    let columns = (cases::mitigated_hours.eq(hours), cases::owed_since.eq(case.owed_since));
    Ok(diesel::update(cases::table.find(case.id)).set(columns).execute(db).map(drop)?)
}

pub type Copied = (CaseId, ResourceName, Option<Json<MitigatedHours>>);

/// What each case of the day has.
pub fn copies(db: &mut Db, resource: Option<&ResourceName>, day: Day) -> Result<Vec<Copied>> {
    let of_day = of_resource!(cases, resource).filter(cases::day.eq(day));
    Ok(of_day.select((cases::id, cases::resource, cases::mitigated_hours)).load(db)?)
}
