//! Submitting the `BidSet` file that a trading system wrote.

use std::io::Read;

use itertools::Itertools;

use super::{Context, Done};
use crate::{
    access::Permission,
    app::Tx,
    error::{Error, Result},
    ews,
    http::parts::Parts,
    workflow::case::submit,
};

pub fn upload(tx: &mut Tx, _: &Context, parts: Parts) -> Result<Done> {
    tx.actor.require(Permission::Submit)?;
    let files = parts.files.iter().filter(|part| part.field == "file");
    let file = files.exactly_one().map_err(|_| Error::invalid("file", "choose one BidSet file"))?;
    if file.contents.bytes > ews::MOST_PAYLOAD_BYTES as u64 {
        return Err(Error::invalid("file", "a BidSet file is 3 MB at most"));
    }
    let mut bytes = Vec::new();
    file.open()?.read_to_end(&mut bytes)?;
    let receipt = submit::submit_whole(tx, &ews::read_file(&bytes)?)?;
    Ok(Done::new(format!("/submissions/{}", receipt.id), ""))
}
