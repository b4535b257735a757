use crate::{
    platform::error::Error,
    rules::{
        claims::{Brief, Claim, Docket, State, Statement, docketed},
        rulebook::Rulebook,
    },
};

pub struct RmrFiling {
    pub docket: Docket,
}

docketed!(RmrFiling, "RMR filing");

impl Claim for RmrFiling {
    fn subject(&self) -> String {
        self.resource.to_string()
    }
    fn brief(&self) -> Brief {
        Brief::default()
    }
    fn ending(&self) -> Option<State> {
        None
    }
    fn refusal(&self) -> Error {
        Error::NotFound("RMR filing")
    }
    fn lacks(&self) -> Option<&'static str> {
        None
    }
    fn statement(&self, _: &Rulebook) -> Statement {
        Statement { declaration: String::new(), prices: [].into(), ledger_version: None }
    }
}
