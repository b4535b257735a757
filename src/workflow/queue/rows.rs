//! Working out a claim's figures, as its own page would.

use std::collections::HashMap;

use itertools::Itertools;

use crate::{
    platform::error::Result,
    rules::{
        claims::ClaimRef,
        costs::filed::CostFiling,
        disputes::Dispute,
        exceptional::case::Case,
        queue::{Found, Party, Stake},
        rmr::RmrFiling,
    },
    storage::{
        claims::dockets::{self, Stored},
        db::BATCH,
        exceptional::ledgers::{self, Book},
        kinds::{AnyClaim, of_kind},
    },
    workflow::{action::Tx, disputes, exceptional, rmr},
};

pub struct Row {
    pub claim: AnyClaim,
    pub turn: Party,
    pub stake: Stake,
    /// `None` if there was nothing to check.
    pub findings: Option<Vec<Found>>,
}

/// How much to work out. What is left out is `Stake::Ended`, and no findings.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    Turn,
    Stake,
    Findings,
}

type Figures = (Stake, Option<Vec<Found>>);

trait Weighed: Stored {
    /// For each of at most [`BATCH`] claims, as if it were open.
    fn weigh(tx: &mut Tx, claims: &[Self], finds: bool) -> Result<Vec<Figures>>;
}

impl Weighed for Case {
    fn weigh(tx: &mut Tx, cases: &[Self], finds: bool) -> Result<Vec<Figures>> {
        let bars = exceptional::prices_to_beat(tx, &cases.iter().map(Book::from).collect_vec())?;
        let mut figures = Vec::new();
        for (case, to_beat) in cases.iter().zip(bars) {
            let ledger = ledgers::latest_filed(tx.db, case.into())?.map(|it| it.ledger.0);
            // Without a ledger only the threshold is checked, and that needs no review to pass.
            let mut prices = case.prices.values().map(|it| it.wafp).chain(case.approved().into_values());
            let may_have_any = ledger.is_some() || to_beat.is_some_and(|it| prices.any(|wafp| !it.is_beaten_by(wafp)));
            let mut found = None;
            if finds && may_have_any {
                let codes = exceptional::findings::review(tx, case)?.findings.into_iter().map(|it| it.code);
                found = Some(codes.sorted().dedup().map(Found::from).collect_vec());
            }
            let found = found.filter(|it| ledger.is_some() || !it.is_empty());
            figures.push((Stake::of_case(case, ledger.as_ref(), to_beat), found));
        }
        Ok(figures)
    }
}

impl Weighed for CostFiling {
    fn weigh(_: &mut Tx, filings: &[Self], _: bool) -> Result<Vec<Figures>> {
        Ok(vec![(Stake::OF_COST_FILING, None); filings.len()])
    }
}

impl Weighed for Dispute {
    fn weigh(tx: &mut Tx, all: &[Self], finds: bool) -> Result<Vec<Figures>> {
        let weigh = |dispute: &Self| {
            let review = finds.then(|| disputes::review::review(tx, dispute)).transpose()?;
            let found = review.map(|it| it.findings.iter().map(|it| it.code).unique().map(Found::from).collect());
            Ok((Stake::of_dispute(dispute), found))
        };
        all.iter().map(weigh).collect()
    }
}

impl Weighed for RmrFiling {
    fn weigh(tx: &mut Tx, filings: &[Self], finds: bool) -> Result<Vec<Figures>> {
        let weigh = |filing: &Self| {
            let examined = finds.then(|| rmr::filings::examine(tx, filing)).transpose()?;
            let found = examined.map(|it| it.findings.iter().map(|it| it.code).unique().map(Found::of_rmr).collect());
            Ok((Stake::of_rmr_filing(filing), found))
        };
        filings.iter().map(weigh).collect()
    }
}

/// Of claims that the actor is known to see, in the same order.
pub fn rows(tx: &mut Tx, names: &[ClaimRef]) -> Result<Vec<Row>> {
    to_depth(tx, names, Depth::Findings)
}

pub(super) fn claims(tx: &mut Tx, names: &[ClaimRef]) -> Result<Vec<AnyClaim>> {
    Ok(to_depth(tx, names, Depth::Turn)?.into_iter().map(|row| row.claim).collect())
}

pub(super) fn to_depth(tx: &mut Tx, names: &[ClaimRef], depth: Depth) -> Result<Vec<Row>> {
    let mut rows = HashMap::new();
    for batch in names.chunks(BATCH) {
        for kind in batch.iter().map(|it| it.kind).unique() {
            let of_kind = of_kind!(kind, C => rows_of::<C>(tx, batch, depth)?);
            rows.extend(of_kind.into_iter().map(|row| (ClaimRef::from(&**row.claim), row)));
        }
    }
    Ok(names.iter().filter_map(|name| rows.remove(name)).collect())
}

fn rows_of<C: Weighed>(tx: &mut Tx, names: &[ClaimRef], depth: Depth) -> Result<Vec<Row>> {
    let mut claims: Vec<C> = load(tx, names)?;
    for claim in &mut claims {
        // The scheduler may not have come by yet.
        while claim.turns_at().is_some_and(|at| at <= tx.now) && claim.turn().is_some() {}
    }
    let figures = match depth {
        Depth::Turn => vec![(Stake::Ended, None); claims.len()],
        _ => C::weigh(tx, &claims, depth == Depth::Findings)?,
    };
    let row = |(claim, (stake, findings)): (C, Figures)| Row {
        turn: Party::to_act(&claim, tx.now),
        stake: if claim.ending().is_some() { Stake::Ended } else { stake },
        findings,
        claim: Box::new(claim),
    };
    Ok(claims.into_iter().zip(figures).map(row).collect())
}

/// Those of that kind, in the same order.
pub(super) fn load<C: Stored>(tx: &mut Tx, names: &[ClaimRef]) -> Result<Vec<C>> {
    let numbers = names.iter().filter(|it| it.kind == C::KIND).map(|it| it.number).collect_vec();
    let mut claims: HashMap<_, C> =
        dockets::load_all::<C>(tx.db, &numbers)?.into_iter().map(|it| (it.number, it)).collect();
    Ok(numbers.iter().filter_map(|number| claims.remove(number)).collect())
}
