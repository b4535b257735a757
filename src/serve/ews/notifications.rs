//! `BidSetNotifications`. ERCOT judges bids after it has answered, so its clients poll for the outcome.

use std::{ops::RangeInclusive, str::FromStr};

use chrono::TimeDelta;

use super::{
    answer::Answers,
    failure::{Failure, Heading},
    message::Header,
    mrid::{Mrid, Product},
    reply::Reply,
    values::Time,
    xml::{EWS, Element, MOST_PAYLOAD_BYTES, Writer},
};
use crate::{
    platform::error::{Error, Result},
    storage::exceptional::ews::{self, Outcome},
    values::{BadValue, Instant, Line, QseCode},
    workflow::action::Tx,
};

const KEPT: TimeDelta = TimeDelta::days(4);
const LONGEST_QUERY: TimeDelta = TimeDelta::hours(24);
const MOST_RESULTS: usize = 1000;
const MOST_IDS: usize = 1000;

pub struct Query {
    submitted: RangeInclusive<Instant>,
    /// Every bid of this kind is asked for, or else those with these IDs.
    product: Option<Product>,
    ids: Vec<Mrid>,
    accepted: Option<bool>,
}

/// A `bidProcessStatus`.
struct Accepted(bool);

impl FromStr for Accepted {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        match text {
            "ACCEPTED" | "ERROR" => Ok(Self(text == "ACCEPTED")),
            _ => Err(BadValue::quoting(text, "is neither ACCEPTED nor ERROR")),
        }
    }
}

impl Query {
    pub fn read(query: Element) -> Result<Self, BadValue> {
        query.only(&["startTime", "endTime", "mRID", "bidType", "bidProcessStatus"])?;
        let (Time(start), Time(end)) = (query.value("startTime")?, query.value("endTime")?);
        // A client polls for all its kinds of bid alike. The other kinds have no notifications here.
        let (product, ids) = match (query.optional_value::<Line>("bidType")?.as_deref(), query.all("mRID").count()) {
            (Some(kind), 0) => (kind.parse().ok(), Vec::new()),
            (None, 1..=MOST_IDS) => (None, query.all("mRID").flat_map(|id| id.text().parse()).collect()),
            _ => return Err(BadValue(format!("a NotificationQuery holds a bidType, or from 1 to {MOST_IDS} mRIDs"))),
        };
        let accepted = query.optional_value("bidProcessStatus")?.map(|Accepted(accepted)| accepted);
        Ok(Self { submitted: start..=end, product, ids, accepted })
    }

    fn finds(&self, qse: &QseCode, bid: &Outcome) -> bool {
        let product = if bid.is_offer { Product::Tpo } else { Product::Efc };
        let names = |id: &Mrid| {
            (&id.qse, id.day, id.product) == (qse, bid.day, product)
                && id.resource().is_none_or(|it| bid.resource.as_ref() == Some(it))
        };
        self.accepted.is_none_or(|it| it == bid.accepted)
            && (self.product == Some(product) || self.ids.iter().any(names))
    }
}

/// Keeps the message that ERCOT would have sent, with the `verb` it would have had.
pub fn post(tx: &mut Tx, verb: &str, header: &Header, answers: &Answers) -> Result<()> {
    let outcomes = answers.bids.iter().map(|bid| Outcome {
        day: answers.day,
        resource: bid.mrid.as_ref().and_then(Mrid::resource).cloned(),
        is_offer: bid.product == Product::Tpo,
        accepted: !bid.is_refused(),
    });
    let message = Reply { payload: vec![answers.write()], ..Reply::default() }.write(verb, header, tx.now)?;
    ews::forget_notifications(tx.db, tx.now - KEPT)?;
    ews::add_notification(tx.db, tx.actor.qse()?, tx.now, &outcomes.collect::<Vec<_>>(), &message)
}

/// A notification is returned whole if any of its bids is asked for.
pub fn search(tx: &mut Tx, query: &Query) -> Result<Reply> {
    let qse = tx.actor.qse()?;
    let (&start, &end) = (query.submitted.start(), query.submitted.end());
    if !(start..=start + LONGEST_QUERY).contains(&end) {
        return Err(Error::invalid("endTime", "it must be within the 24 hours that follow startTime"));
    }
    if start < tx.now - KEPT {
        return Err(Error::invalid("startTime", "notifications are kept for four days"));
    }
    let (mut reply, mut messages, mut bytes) = (Reply::default(), Vec::new(), 0);
    let all = ews::outcomes(tx.db, qse, &query.submitted)?;
    for &(id, _) in all.iter().filter(|(_, bids)| bids.iter().any(|bid| query.finds(qse, bid))) {
        let message = ews::message(tx.db, id)?;
        bytes += message.len();
        if messages.len() == MOST_RESULTS || (bytes > MOST_PAYLOAD_BYTES && !messages.is_empty()) {
            let reason = format!("these are the oldest {}; ask again with a later startTime", messages.len());
            reply.errors.push(Failure { heading: Heading::MoreResults, reason });
            break;
        }
        messages.push(message);
    }
    reply.payload.push(Writer::document("NotificationMessages", EWS, |xml| xml.embed(&messages.concat())));
    Ok(reply)
}
