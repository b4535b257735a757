//! Submitting the `BidSet` file that a trading system wrote.

use std::io::Read;

use itertools::Itertools;

use crate::{
    platform::error::{Error, Result},
    rules::accounts::access::Permission,
    serve::{
        ews,
        http::parts::Parts,
        web::frame::{Context, Done},
    },
    values::counted,
    workflow::{
        action::Tx,
        exceptional::{
            sending,
            submit::{self, Channel},
        },
    },
};

pub fn upload(tx: &mut Tx, cx: &Context, parts: Parts) -> Result<Done> {
    tx.actor.require(Permission::Submit)?;
    let files = parts.files.iter().filter(|part| part.field == "file");
    let file = files.exactly_one().map_err(|_| Error::invalid("file", "choose one BidSet file"))?;
    if file.contents.bytes > ews::MOST_PAYLOAD_BYTES as u64 {
        return Err(Error::invalid("file", "a BidSet file is 3 MB at most"));
    }
    let sent_at = cx.form.instant("file_sent_at")?;
    sending::check_time(sent_at, cx.in_house, cx.now).map_err(|it| it.moved("sent_at", "file_sent_at"))?;
    let (day, mut bids, offers) = tx.aside(|_| {
        let mut bytes = Vec::new();
        file.open()?.read_to_end(&mut bytes)?;
        ews::read_file(&bytes)
    })?;
    bids.iter_mut().for_each(|bid| bid.sent_at = sent_at);
    ews::take_from_file(tx, day, &offers)?;
    let taken = match offers.len() {
        0 => String::new(),
        count => format!(
            "{} {} for {}.",
            cx.words("Took", "Saved, here only,"),
            counted(count, "Three-Part Supply Offer"),
            day.long()
        ),
    };
    if bids.is_empty() {
        return Ok(Done::new("/submit", taken));
    }
    Ok(Done::new(format!("/submissions/{}", submit::submit_whole(tx, Channel::File, &bids)?.id), taken))
}
