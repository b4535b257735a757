//! Several claims at once.

use std::{fmt, str::FromStr};

use itertools::Itertools;

use super::Target;
use crate::{
    platform::{
        error::{Error, Result},
        fields::Fields,
        gather::All,
    },
    rules::{
        accounts::access::Permission,
        claims::{ClaimKind, ClaimRef},
    },
    storage::{
        claims::dockets::Stored,
        kinds::{AnyClaim, of_kind},
    },
    values::{BadValue, schema, serde_as_text},
    workflow::action::Tx,
};

pub const MOST_SELECTED: u16 = 200;

/// A [`Target`] of any kind: `dispute:3`, or with a version `dispute:3:7`.
#[derive(Debug, Clone, Copy)]
pub struct Pick {
    pub claim: ClaimRef,
    pub version: Option<i64>,
}

impl Pick {
    pub fn case(Target { number, version }: Target) -> Self {
        Self { claim: ClaimRef { kind: ClaimKind::Case, number }, version }
    }

    pub fn target(self) -> Target {
        Target { number: self.claim.number, version: self.version }
    }

    pub fn join(cases: Vec<Target>, claims: Vec<Self>) -> Vec<Self> {
        cases.into_iter().map(Self::case).chain(claims).collect()
    }

    /// Those in the fields `case` and `claim`.
    pub fn all_in(fields: &Fields) -> Result<Vec<Self>> {
        (fields.all("case"), fields.all("claim")).all().map(|(cases, claims)| Self::join(cases, claims))
    }
}

impl FromStr for Pick {
    type Err = BadValue;

    fn from_str(text: &str) -> Result<Self, BadValue> {
        let bad = || BadValue::quoting(text, "is not a claim: write its kind and number, as in case:12");
        let (kind, target) = text.split_once(':').ok_or_else(bad)?;
        let Target { number, version } = target.parse()?;
        Ok(Self { claim: ClaimRef { kind: kind.parse()?, number }, version })
    }
}

impl fmt::Display for Pick {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.claim.kind, self.target())
    }
}

serde_as_text!(Pick);
schema::schema!(
    Pick,
    schema::matching("^(case|filing|dispute|rmr-filing):[0-9]+(:[0-9]+)?$"),
    "A claim as `kind:id`, or as `kind:id:version` to act only at that version."
);

fn check_size(noun: &str, count: usize) -> Result<()> {
    let refusal = || Error::invalid(format!("{noun}s"), format!("choose from 1 to {MOST_SELECTED} {noun}s"));
    (1..=usize::from(MOST_SELECTED)).contains(&count).then_some(()).ok_or_else(refusal)
}

pub fn check_count(claims: usize) -> Result<()> {
    check_size("case", claims)
}

pub fn select<C: Stored>(tx: &mut Tx, numbers: &[i64]) -> Result<Vec<C>> {
    tx.actor.require(C::KIND.needs(Permission::Read))?;
    check_size(C::NOUN, numbers.len())?;
    numbers.iter().unique().map(|number| super::get(tx, *number)).collect()
}

pub fn select_any(tx: &mut Tx, picks: &[Pick]) -> Result<Vec<AnyClaim>> {
    tx.actor.require(picks.first().map_or(ClaimKind::Case, |it| it.claim.kind).needs(Permission::Read))?;
    check_count(picks.len())?;
    let get =
        |ClaimRef { kind, number }| of_kind!(kind, C => super::get::<C>(tx, number).map(|it| Box::new(it) as AnyClaim));
    picks.iter().map(|it| it.claim).unique().map(get).collect()
}
