//! Three-Part Supply Offers. Readers get every version, with the one that prevails last.

use std::{
    collections::{BTreeMap, BTreeSet},
    iter,
    ops::RangeInclusive,
};

use diesel::prelude::*;

use crate::{
    platform::error::Result,
    rules::{caps::offer::Tender, costs::verifiable::OfferMix},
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
    pub startup_mix: Json<Option<OfferMix>>,
    pub recorded_at: Instant,
}

/// One hour's offer as it stands, and when it last changed.
#[derive(Debug, Clone)]
pub struct Standing {
    pub offer: Tender,
    pub recorded_at: Instant,
}

pub fn of_day(db: &mut Db, resource: Option<&ResourceName>, day: Day) -> Result<Vec<RecordedOffer>> {
    let query = of_resource!(offer_mixes, resource).filter(offer_mixes::day.eq(day)).order(offer_mixes::id);
    Ok(query.select(RecordedOffer::as_select()).load(db)?)
}

/// The QSE's own, for each hour that has one.
pub fn standing(db: &mut Db, qse: &QseCode, resource: &ResourceName, day: Day) -> Result<BTreeMap<Hour, Standing>> {
    use offer_mixes as t;
    let own = t::table.filter(t::day.eq(day).and(t::resource.eq(resource)).and(t::qse.eq(qse))).order(t::id);
    let versions: Vec<(RecordedOffer, Json<Tender>)> = own.select((RecordedOffer::as_select(), t::prices)).load(db)?;
    let mut hours = BTreeMap::new();
    for (it, Json(prices)) in versions {
        let offer = Tender { mix: it.mix.0, startup_mix: it.startup_mix.0, ..prices };
        hours.extend(it.hours.0.into_iter().zip(iter::repeat(Standing { offer, recorded_at: it.recorded_at })));
    }
    hours.retain(|_, it| !it.offer.is_empty());
    Ok(hours)
}

/// A fuel mix alone stands for an Energy Offer Curve that was sent elsewhere.
pub fn hours_with_curve(db: &mut Db, qse: &QseCode, resource: &ResourceName, day: Day) -> Result<Vec<Hour>> {
    let offers = standing(db, qse, resource, day)?.into_iter();
    Ok(offers.filter(|(_, it)| it.offer.curve.is_some() || it.offer.mix.is_some()).map(|(hour, _)| hour).collect())
}

/// `offer` is all that stands for those hours from now on.
pub fn add(
    db: &mut Db,
    qse: &QseCode,
    resource: &ResourceName,
    day: Day,
    hours: &[Hour],
    offer: &Tender,
    stamp: Stamp,
) -> Result<()> {
    use offer_mixes as t;
    let whose = (t::id.eq(next_id!(db, t)), t::resource.eq(resource), t::day.eq(day), t::qse.eq(qse));
    let what = (
        t::hours.eq(Json::text(hours)?),
        t::mix.eq(Json::text(offer.mix)?),
        t::startup_mix.eq(Json::text(offer.startup_mix)?),
        t::prices.eq(Json::text(Tender { mix: None, startup_mix: None, ..offer.clone() })?),
    );
    diesel::insert_into(t::table)
        .values((whose, what, t::recorded_at.eq(stamp.at), t::recorded_by.eq(stamp.by)))
        .execute(db)?;
    Ok(())
}

/// The days and Resources for which a QSE, or any, has ever made an offer, in order.
pub fn offered(db: &mut Db, qse: Option<&QseCode>, days: RangeInclusive<Day>) -> Result<Vec<(Day, ResourceName)>> {
    use offer_mixes as t;
    let mut query = t::table
        .filter(t::day.between(*days.start(), *days.end()))
        .select((t::day, t::resource))
        .distinct()
        .into_boxed();
    if let Some(qse) = qse {
        query = query.filter(t::qse.eq(qse));
    }
    let mut all: Vec<(Day, ResourceName)> = query.load(db)?;
    all.sort();
    Ok(all)
}
