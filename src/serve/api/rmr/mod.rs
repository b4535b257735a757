//! Reliability Must-Run.

mod filings;
mod months;
mod records;

use super::{claims, frame::endpoint::Endpoint};
use crate::rules::rmr::RmrFiling;

pub fn endpoints() -> Vec<Endpoint> {
    let all = [months::endpoints(), records::endpoints(), filings::endpoints(), claims::endpoints::<RmrFiling>()];
    all.into_iter().flatten().collect()
}
