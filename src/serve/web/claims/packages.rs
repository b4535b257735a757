//! In house: what is still to go to ERCOT, and the record of what has.

use askama::Template;
use itertools::Itertools;

use super::forms::back_to;
use crate::{
    exchange::dossier::{Kept, Purpose},
    platform::{
        error::{Error, Result},
        gather::{All, gather},
    },
    rules::{
        accounts::access::Owned,
        claims::{Claim, ClaimKind, dispatch},
    },
    serve::{
        http::files,
        web::frame::{Context, Done, Html, Shown, Visit},
    },
    storage::{
        claims::dockets::Stored,
        kinds::{AnyClaim, of_kind},
    },
    values::{Labelled, counted},
    workflow::{
        action::Tx,
        claims::{
            self, MOST_SELECTED, Target,
            dispatch::{Sending, record},
        },
    },
};

#[derive(Template)]
#[template(path = "claims/packages.html")]
struct Packages<'a> {
    cx: &'a Context,
    piles: Vec<Pile>,
    /// How many cannot go yet.
    incomplete: usize,
}

/// The claims of one kind, which go to ERCOT together.
struct Pile {
    kind: ClaimKind,
    claims: Vec<AnyClaim>,
    /// How many more wait for the next round.
    more: usize,
}

impl Packages<'_> {
    fn is_ticked(&self, claim: &AnyClaim) -> bool {
        let is_refused = self.cx.form.text("kind") == claim.kind.code();
        let sent = self.cx.form.all::<Target, Vec<_>>("claim").unwrap_or_default();
        !is_refused || sent.iter().any(|it| it.number == claim.number)
    }
}

pub fn unsent(claim: &dyn Claim) -> String {
    dispatch::unsent(claim).join(", ")
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    require_house(cx)?;
    let (ready, incomplete): (Vec<_>, Vec<_>) =
        claims::dispatch::unsent(tx)?.into_iter().partition(|it| it.is_complete() || it.awaits_sending());
    let mut by_kind = ready.into_iter().into_group_map_by(|it| it.kind);
    let pile = |&kind: &ClaimKind| {
        let mut claims = by_kind.remove(&kind)?;
        let more = claims.split_off(claims.len().min(MOST_SELECTED.into())).len();
        Some(Pile { kind, claims, more })
    };
    cx.render(Packages { cx, piles: ClaimKind::ALL.iter().filter_map(pile).collect(), incomplete: incomplete.len() })
}

fn require_house(cx: &Context) -> Result<()> {
    cx.actor.qse()?;
    cx.in_house
        .then_some(())
        .ok_or_else(|| Error::conflict("not_in_house", "Only a QSE's own installation sends packages."))
}

fn sending(cx: &Context) -> Result<Sending> {
    gather!(Sending {
        sent_at: cx.form.instant("sent_at"),
        note: cx.form.optional("means");
        held_everything: cx.is_ticked("held_everything", "yes")
    })
}

fn ticked(cx: &Context) -> Result<Vec<Target>> {
    let targets: Vec<Target> = cx.form.all("claim")?;
    let is_sized = (1..=MOST_SELECTED.into()).contains(&targets.len());
    is_sized.then_some(targets).ok_or_else(|| Error::invalid("", format!("tick from 1 to {MOST_SELECTED} rows")))
}

/// Leads to the ZIP of the ticked claims, so that the form's other button can share its boxes.
pub fn pack(_: &mut Tx, cx: &Context) -> Result<Done> {
    require_house(cx)?;
    let kind: ClaimKind = cx.form.required("kind")?;
    let query = ticked(cx)?.iter().map(|it| format!("{kind}={}", it.number)).join("&");
    Ok(Done::new(format!("/packages{}?{query}", kind.path()), ""))
}

pub async fn download<C: Kept>(visit: Visit) -> Shown {
    visit.reply(files::dossier::<C>(&visit, Purpose::Package).await).await
}

/// All of them or none, since they went in one package.
pub fn record_many(tx: &mut Tx, cx: &Context) -> Result<Done> {
    require_house(cx)?;
    let (kind, targets, sending) = (cx.form.required::<ClaimKind>("kind"), ticked(cx), sending(cx)).all()?;
    of_kind!(kind, C => {
        let mut behind = 0;
        for &target in &targets {
            let claim: C = record(tx, target, &sending).map_err(|error| match error {
                Error::Conflict { code, message } => Error::conflict(code, format!("{} {}: {message}", kind.label(), target.number)),
                other => other,
            })?;
            behind += usize::from(!dispatch::unsent(&claim).is_empty());
        }
        let mut message = format!("Recorded as sent: {}.", counted(targets.len(), <C as Owned>::NOUN));
        if behind > 0 {
            message += &format!(" In {behind} of them, what was entered after that time is still to send.");
        }
        Ok(Done::new("/packages", message))
    })
}

pub fn record_one<C: Stored>(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let claim: C = record(tx, cx.target()?, &sending(cx)?)?;
    Ok(match unsent(&claim).as_str() {
        "" => back_to(&claim, "The package is recorded as sent."),
        rest => back_to(&claim, format!("Recorded as sent. Entered after that time, and still to send: {rest}.")),
    })
}

pub fn take_back<C: Stored>(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let claim: C = claims::dispatch::take_back(tx, cx.target()?, cx.form.required("dispatch")?)?;
    Ok(back_to(&claim, "That record is taken back."))
}
