use crate::{
    platform::error::Error,
    rules::{
        claims::{Brief, Claim, Docket, State, Statement, docketed},
        rulebook::Rulebook,
    },
};

pub struct Dispute {
    pub docket: Docket,
}

docketed!(Dispute, "dispute");

impl Claim for Dispute {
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
        Error::NotFound("dispute")
    }
    fn lacks(&self) -> Option<&'static str> {
        None
    }
    fn statement(&self, _: &Rulebook) -> Statement {
        Statement { declaration: String::new(), prices: [].into(), ledger_version: None }
    }
}
