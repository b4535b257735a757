//! One decision for the cases that share their causes.

use askama::Template;
use itertools::Itertools;

use super::{Reasons, Selection, outcomes, reference, report};
use crate::{
    platform::{
        error::{Error, Result},
        gather::All,
    },
    rules::{
        accounts::access::Permission,
        claims::ClaimKind,
        exceptional::{
            decision::DecidedHour,
            findings::causes::{self, Sighting},
        },
    },
    serve::web::{
        claims::findings::Findings,
        frame::{Context, Done, Html},
    },
    values::{Labelled, Prose, QseCode, counted, hour_runs},
    workflow::{
        action::Tx,
        claims::{MOST_SELECTED, Target},
        exceptional::bulk::{self, Course, Proposal},
    },
};

/// A case with more runs of hours than this shows their sum, and folds them away.
const FEW_RUNS: usize = 3;

#[derive(Template)]
#[template(path = "exceptional/selection/decide.html")]
struct Form<'a> {
    cx: &'a Context,
    query: String,
    more: bool,
    course: Course,
    groups: Vec<Group>,
    refusals: Reasons,
    left_out: Reasons,
}

/// One QSE's cases that have just the same causes. One reason then answers for them all, and tells no other QSE of them.
struct Group {
    qse: QseCode,
    /// The name of its field for the reason.
    reason: String,
    findings: Findings,
    rows: Vec<Row>,
}

struct Row {
    proposal: Proposal,
    seal: String,
}

impl Row {
    fn target(&self) -> Target {
        Target { number: self.proposal.case.number, version: Some(self.proposal.case.version) }
    }

    fn runs(&self) -> Vec<(String, String)> {
        let hours = self.proposal.hours.iter().collect_vec();
        let runs = hours.chunk_by(|a, b| a.1 == b.1).filter_map(|run| {
            let DecidedHour { submitted, approved } = *run.first()?.1;
            let outcome = match approved {
                Some(price) if price == submitted => format!("approve ${price}, as submitted"),
                Some(price) => format!("approve ${price} in place of ${submitted}"),
                None => format!("reject ${submitted}"),
            };
            Some((hour_runs(self.proposal.case.day, run.iter().map(|(hour, _)| **hour)), outcome))
        });
        runs.collect()
    }

    fn sum(&self) -> String {
        let kind = |it: &DecidedHour| match it.approved {
            Some(price) if price == it.submitted => "approved as submitted",
            Some(_) => "approved at the recomputed price",
            None => "rejected",
        };
        let kinds = self.proposal.hours.values().map(kind).sorted().dedup_with_count();
        kinds.map(|(count, kind)| format!("{} {kind}", counted(count, "hour"))).join(", ")
    }
}

impl Form<'_> {
    fn is_ticked(&self, group: &Group, row: &Row) -> bool {
        self.cx.form.text("group") != group.reason || self.cx.is_ticked("case", row.target())
    }
}

fn sightings(Proposal { case, findings, .. }: &Proposal) -> impl Iterator<Item = Sighting> {
    findings.iter().map(|it| Sighting::new(case.day, it).on(case))
}

fn groups(proposals: Vec<Proposal>) -> Result<Vec<Group>> {
    let causes = causes::group(proposals.iter().flat_map(sightings));
    let mut alike = Vec::<(_, Vec<Proposal>)>::new();
    for it in proposals {
        let own =
            (it.case.qse.clone(), causes.iter().positions(|cause| cause.touches((&*it.case).into())).collect_vec());
        match alike.iter_mut().find(|(theirs, _)| *theirs == own) {
            Some((_, proposals)) => proposals.push(it),
            None => alike.push((own, vec![it])),
        }
    }
    let group = |((qse, _), proposals): ((QseCode, Vec<usize>), Vec<Proposal>)| {
        Ok(Group {
            qse,
            reason: format!("reason.{}", proposals.first().map_or(0, |it| it.case.number)),
            findings: causes::group(proposals.iter().flat_map(sightings)).into(),
            rows: proposals
                .into_iter()
                .map(|it| it.seal().map(|seal| Row { proposal: it, seal }))
                .collect::<Result<_>>()?,
        })
    };
    alike.into_iter().map(group).collect()
}

fn course(cx: &Context) -> Result<Course> {
    Ok(cx.query.optional("course")?.unwrap_or(Course::Ledger))
}

pub fn form(tx: &mut Tx, cx: &Context) -> Html {
    tx.actor.require(Permission::Validate)?;
    let (selection, course) = (Selection::read(tx, cx)?, course(cx)?);
    let (mut proposals, mut left_out) = (Vec::new(), Vec::new());
    for claim in selection.claims.iter().filter(|it| it.ending().is_none()) {
        if claim.kind != ClaimKind::Case {
            left_out.push((reference(claim), "It is not a case, and is decided on its own page.".to_owned()));
            continue;
        }
        match bulk::propose(tx, claim.number.into(), course) {
            Ok(proposal) => proposals.push(proposal),
            Err(why @ (Error::Conflict { .. } | Error::Invalid(_))) => {
                left_out.push((reference(claim), why.to_string()))
            }
            Err(error) => return Err(error),
        }
    }
    cx.render(Form {
        cx,
        query: selection.query(),
        more: selection.more,
        course,
        groups: groups(proposals)?,
        refusals: Reasons::of_refusals(&outcomes(tx, cx)?),
        left_out: Reasons::new(&left_out),
    })
}

pub fn decide(tx: &mut Tx, cx: &Context) -> Result<Done> {
    tx.actor.require(Permission::Validate)?;
    let field = cx.form.text("group");
    let reason = cx.form.optional(field).and_then(|it| it.ok_or_else(|| Error::invalid(field, "give the reason")));
    let (cases, reason, course): (Vec<Target>, Prose, _) = (cx.form.all("case"), reason, course(cx)).all()?;
    let outcomes = bulk::decide_as_shown(tx, &cases, |id| cx.form.text(&format!("seal.{id}")), course, &reason)?;
    report(tx, cx, "/cases/selection/decide", cx.words("Decided", "Recorded the decision on"), outcomes)
}
