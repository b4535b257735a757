//! Settlement Statements, the April reports and short pay.

mod issued;
mod short_pays;

use super::frame::endpoint::Endpoint;

pub fn endpoints() -> Vec<Endpoint> {
    issued::endpoints().into_iter().chain(short_pays::endpoints()).collect()
}
