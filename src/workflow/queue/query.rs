//! What is asked of the queue, read alike from a page's address, the API and a saved view.

use std::str::FromStr;

use crate::{
    platform::{
        error::Result,
        fields::{Fields, ungrouped},
        gather::{All, gather},
    },
    rules::{
        claims::State,
        queue::{Found, Party},
    },
    storage::claims::queue::{Filter, Order},
    values::{BadValue, Cost, coded_enum},
    workflow::{action::Tx, claims::query},
};

coded_enum! {
    Sort {
        Due = "due", "Due first";
        Newest = "newest", "Newest first";
        Stake = "stake", "Most at stake";
    }
}

impl Sort {
    /// The order to read the database in.
    pub(super) fn stored(self) -> Order {
        if self == Self::Newest { Order::Newest } else { Order::Due }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Findings {
    Any,
    /// It was checked, and nothing was found.
    Clean,
    Code(&'static str),
}

impl Findings {
    pub(super) fn admit(self, found: Option<&[Found]>) -> bool {
        found.is_some_and(|found| match self {
            Self::Any => !found.is_empty(),
            Self::Clean => found.is_empty(),
            Self::Code(code) => found.iter().any(|it| it.code == code),
        })
    }
}

impl FromStr for Findings {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        match text {
            "any" => Ok(Self::Any),
            "none" => Ok(Self::Clean),
            _ => Found::all()
                .find(|it| it.code == text)
                .map(|it| Self::Code(it.code))
                .ok_or_else(|| BadValue::quoting(text, "is not any, none or the code of a finding")),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Query {
    pub filter: Filter,
    pub turn: Option<Party>,
    pub findings: Option<Findings>,
    pub min_stake: Option<Cost>,
    pub sort: Sort,
}

impl Query {
    const PARAMETERS: &[&str] = &[
        "q",
        "kind",
        "qse",
        "resource",
        "state",
        "assignee",
        "operating_day",
        "from",
        "through",
        "turn",
        "finding",
        "min_stake",
        "referred",
        "ready",
        "order",
    ];

    pub fn read(fields: &Fields) -> Result<Self> {
        let mut plain = Fields::default();
        plain.set("min_stake", ungrouped(fields.text("min_stake").trim()));
        let switch = |name| fields.optional(name).map(Option::unwrap_or_default);
        let filter = (query::filter(fields), switch("referred"), switch("ready")).all();
        gather!(Self {
            filter: filter.map(|(it, is_referred, may_await_attestation)| Filter {
                is_referred,
                may_await_attestation,
                ..it
            }),
            turn: fields.optional("turn"),
            findings: fields.optional("finding"),
            min_stake: plain.optional("min_stake"),
            sort: fields.optional("order").map(|it| it.unwrap_or(Sort::Due)),
        })
    }

    /// Those of the `fields` that ask something, in one spelling for one list.
    pub fn address(fields: &Fields) -> String {
        let mut asked = Fields::default();
        for (name, value) in fields.pairs().map(|(name, value)| (name.as_str(), value.trim())) {
            if Self::PARAMETERS.contains(&name) && !value.is_empty() && (name, value) != ("order", Sort::Due.code()) {
                asked.push(name, value);
            }
        }
        asked.encode()
    }

    pub fn at(address: &str) -> Result<Self> {
        Self::read(&Fields::decode(address.as_bytes()))
    }

    /// Whether it needs figures of claims that it may not show.
    pub fn weighs(&self) -> bool {
        self.findings.is_some() || self.min_stake.is_some() || self.sort == Sort::Stake
    }

    /// Whether it leaves out the claims that have ended, without having been asked to.
    pub fn implies_open(&self) -> bool {
        self.weighs() && self.filter.states.is_empty() && self.turn.is_none()
    }

    /// In house, a state does not tell whose turn it is.
    pub(super) fn needs_sifting(&self, tx: &Tx) -> bool {
        self.weighs() || self.filter.may_await_attestation || (self.turn.is_some() && tx.app.is_in_house())
    }

    /// As much of it as the database can answer. `None` if nothing can match.
    pub(super) fn stored(&self, tx: &Tx) -> Option<Filter> {
        let has_turn = |state: State, turn| match (state, turn) {
            _ if Party::in_state(state) == turn => true,
            (State::Filed | State::InReview, Party::Qse) | (State::Lapsed, Party::Nobody) => tx.app.is_in_house(),
            _ => false,
        };
        let asked = if self.filter.states.is_empty() { State::ALL } else { &self.filter.states };
        let mut states = asked.to_vec();
        states.retain(|state| {
            self.turn.is_none_or(|turn| has_turn(*state, turn))
                && (state.is_open() || !(self.implies_open() || self.filter.may_await_attestation))
        });
        match states.as_slice() {
            [] => None,
            all if all == State::ALL => Some(self.filter.clone()),
            _ => Some(Filter { states, ..self.filter.clone() }),
        }
    }
}
