//! The fuel mixes of offers. Readers get every version, with the one that prevails last.

use std::collections::BTreeSet;

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::costs::verifiable::OfferMix,
    storage::db::{Db, Json, Stamp, next_id, of_resource, schema::offer_mixes},
    values::{Day, Hour, Instant, QseCode, ResourceName},
};

#[derive(Debug, Queryable, Selectable)]
#[diesel(table_name = offer_mixes)]
pub struct RecordedOffer {
    pub resource: ResourceName,
    pub qse: QseCode,
    pub hours: Json<BTreeSet<Hour>>,
    /// `None` takes an earlier mix back.
    pub mix: Json<Option<OfferMix>>,
    pub recorded_at: Instant,
}

pub fn of_day(db: &mut Db, resource: Option<&ResourceName>, day: Day) -> Result<Vec<RecordedOffer>> {
    let query = of_resource!(offer_mixes, resource).filter(offer_mixes::day.eq(day)).order(offer_mixes::id);
    Ok(query.select(RecordedOffer::as_select()).load(db)?)
}

pub fn add(
    db: &mut Db,
    qse: &QseCode,
    resource: &ResourceName,
    day: Day,
    hours: &BTreeSet<Hour>,
    mix: Option<OfferMix>,
    stamp: Stamp,
) -> Result<()> {
    use offer_mixes as t;
    let row = (
        t::id.eq(next_id!(db, t)),
        t::resource.eq(resource),
        t::day.eq(day),
        t::qse.eq(qse),
        t::hours.eq(Json::text(hours)?),
        t::mix.eq(Json::text(mix)?),
    );
    diesel::insert_into(t::table)
        .values((row, t::recorded_at.eq(stamp.at), t::recorded_by.eq(stamp.by)))
        .execute(db)?;
    Ok(())
}
