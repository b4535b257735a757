//! Judging bids, paragraph (f). What they are judged by is read once for many.

use std::collections::HashMap;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    prices_to_beat,
    sending::{self, Fips},
};
use crate::{
    platform::error::{At, Error, Result},
    rules::{
        exceptional::eligibility::{self, PriceToBeat, Refusal},
        market::representation::Representation,
    },
    storage::{
        db::{Among, BATCH},
        exceptional::{
            ledgers::Book,
            submissions::{JudgedBid, JudgedHour, Reason},
        },
        market::representations,
    },
    values::{BadValue, Day, Hour, Instant, OperatingHour, ResourceName, Wafp, hours_ending},
    workflow::action::{Doer, Tx, access},
};

/// The refusal code of an hour that would have passed alone.
pub const BID_REFUSED: &str = "bid_refused";

/// One Resource's prices for one Operating Day.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Bid {
    pub resource: ResourceName,
    pub operating_day: Day,
    pub hours: Vec<BidHour>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize, ToSchema)]
pub struct BidHour {
    pub hour: Hour,
    pub wafp: Wafp,
}

/// A bid, with when it went to ERCOT if a QSE is recording that in house.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct DatedBid {
    pub bid: Bid,
    pub sent_at: Option<Instant>,
}

/// A bid that stands or falls as one, as those of a `BidSet` do.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct WholeBid {
    /// As much of it as could be read.
    pub bid: Bid,
    /// Why the rest could not.
    pub flaw: Option<BadValue>,
    #[serde(default)]
    pub sent_at: Option<Instant>,
}

impl Bid {
    pub fn subject(&self) -> (&ResourceName, Day) {
        (&self.resource, self.operating_day)
    }
}

/// Who may bid for some Resources and days, and what they must beat.
#[derive(Default)]
pub struct Standards {
    representations: HashMap<ResourceName, Representation>,
    to_beat: HashMap<(ResourceName, Day), PriceToBeat>,
    is_in_house: bool,
    /// Only in house, where a price is judged as of when it was sent.
    fips: HashMap<Day, Fips>,
}

impl Standards {
    pub fn load<'a>(tx: &mut Tx, subjects: impl IntoIterator<Item = (&'a ResourceName, Day)>) -> Result<Self> {
        let mut all = Self { is_in_house: tx.app.is_in_house(), ..Self::default() };
        let subjects = subjects.into_iter().unique().collect_vec();
        if all.is_in_house {
            for day in subjects.iter().map(|(_, day)| *day).unique() {
                all.fips.insert(day, Fips::load(tx, day)?);
            }
        }
        for subjects in subjects.chunks(BATCH) {
            let names = subjects.iter().map(|(name, _)| *name).unique().cloned().collect_vec();
            all.representations.extend(representations::among(tx.db, Among::Only(&names))?);
            let book =
                |&(resource, day)| Some(Book { qse: all.representations.get(resource)?.on(day)?, resource, day });
            let books = subjects.iter().filter_map(book).collect_vec();
            let prices = books.iter().zip(prices_to_beat(tx, &books)?);
            all.to_beat.extend(prices.filter_map(|(book, price)| Some(((book.resource.clone(), book.day), price?))));
        }
        Ok(all)
    }

    /// What becomes of each hour of the bid, by itself.
    pub fn judge(&self, sender: Doer, bid: &Bid, sent_at: Option<Instant>) -> Result<JudgedBid> {
        let (name, day) = bid.subject();
        access::represents(sender.actor, name, self.representations.get(name), day)?;
        sending::check_time(sent_at, self.is_in_house, sender.at)?;
        if bid.hours.is_empty() {
            return Err(Error::invalid("hours", "give a price for at least one hour"));
        }
        if let Some(hour) = bid.hours.iter().map(|it| it.hour).duplicates().next() {
            return Err(Error::invalid("hours", format!("hour ending {hour} is given twice")));
        }
        let to_beat = self.to_beat.get(&(name.clone(), day)).copied();
        let judged = bid.hours.iter().enumerate().map(|(index, &BidHour { hour, wafp })| {
            let operating_hour = OperatingHour::new(day, hour).at(format_args!("hours[{index}].hour"))?;
            let dated = sent_at.zip(self.fips.get(&day)).zip(to_beat);
            let then = dated.map(|((sent_at, fips), today)| fips.to_beat(today, wafp, sent_at)).or(to_beat);
            if let Err(refusal) = eligibility::check(operating_hour, wafp, then, sent_at.unwrap_or(sender.at)) {
                return Ok(JudgedHour::new(hour, wafp, Some(self.reason(&refusal))));
            }
            let suspended_at = dated.and_then(|((at, fips), today)| fips.suspension(today, operating_hour, wafp, at));
            Ok(JudgedHour { suspended_at, ..JudgedHour::new(hour, wafp, None) })
        });
        judged.try_collect().map(|hours| self.judged(bid, sent_at, hours))
    }

    fn reason(&self, refusal: &Refusal) -> Reason {
        let message = match refusal {
            Refusal::NoFuelIndexPrice if self.is_in_house => {
                "No Fuel Index Price has been entered for this Operating Day or an earlier one.".to_owned()
            }
            _ => refusal.to_string(),
        };
        Reason { code: refusal.code().to_owned(), message }
    }

    fn judged(&self, bid: &Bid, sent_at: Option<Instant>, hours: Vec<JudgedHour>) -> JudgedBid {
        JudgedBid {
            resource: bid.resource.clone(),
            operating_day: bid.operating_day,
            case: None,
            hours,
            voided_attestation: false,
            is_in_house: self.is_in_house,
            sent_at: sent_at.filter(|_| self.is_in_house),
            corrects_time: false,
        }
    }

    /// Like [`Self::judge`], but what would fail the request only refuses the bid's hours.
    pub fn judge_among_others(&self, sender: Doer, bid: &Bid, sent_at: Option<Instant>) -> Result<JudgedBid> {
        let (name, day) = bid.subject();
        let reason = match self.judge(sender, bid, sent_at) {
            Err(Error::NotFound(_)) => Reason {
                code: "unknown_resource".into(),
                message: format!("{} represents no Resource named {name} on {day}.", sender.actor.qse()?),
            },
            Err(error @ (Error::Conflict { .. } | Error::Invalid(_))) => {
                Reason { code: error.code().into(), message: error.to_string() }
            }
            judged => return judged,
        };
        let refused = |&BidHour { hour, wafp }| JudgedHour::new(hour, wafp, Some(reason.clone()));
        Ok(self.judged(bid, sent_at, bid.hours.iter().map(refused).collect()))
    }

    /// One bad hour refuses them all.
    pub fn judge_whole(&self, sender: Doer, WholeBid { bid, flaw, sent_at }: &WholeBid) -> Result<JudgedBid> {
        let mut judged = self.judge_among_others(sender, bid, *sent_at)?;
        let refused = judged.hours.iter().filter(|it| it.refusal.is_some()).map(|it| it.hour).collect_vec();
        let message = match flaw {
            Some(flaw) => format!("The whole bid was refused: {flaw}."),
            None if refused.is_empty() => return Ok(judged),
            None => format!("The whole bid was refused, because of {}.", hours_ending(bid.operating_day, refused)),
        };
        for hour in &mut judged.hours {
            hour.refusal.get_or_insert_with(|| Reason { code: BID_REFUSED.into(), message: message.clone() });
        }
        Ok(judged)
    }
}
