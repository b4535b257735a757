//! The forms on a dispute's page. No two share a field's name, so a refused one fills in only itself.

use std::str::FromStr;

use crate::{
    platform::{
        error::{At, Result},
        fields::ungrouped,
    },
    rules::disputes::{
        Dispute,
        filing::{Proof, ProofKind},
        outcome::Resolution,
    },
    serve::web::{
        claims::forms::{back_to, signatory},
        frame::{Context, Done},
    },
    values::BadValue,
    workflow::{
        action::Tx,
        claims::attest,
        disputes::{
            evidence,
            file::{self, DisputeAmendment},
            resolve::{self, Allowing, Ruling},
            respond,
        },
    },
};

/// A figure that may be typed like "$12,160.00".
pub fn figure<T: FromStr<Err = BadValue>>(cx: &Context, name: &str) -> Result<Option<T>> {
    let typed = Some(cx.form.text(name).trim()).filter(|it| !it.is_empty());
    typed.map(|it| ungrouped(it).parse().at(name)).transpose()
}

pub fn attest(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let dispute: Dispute = attest::attest(tx, cx.target()?, signatory(cx)?)?;
    Ok(back_to(&dispute, "Your attestation is on record."))
}

pub fn amend(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let amendment = DisputeAmendment {
        amount: figure(cx, "amount")?,
        contact: cx.form.optional("contact")?,
        reason: cx.form.optional("reasons")?,
    };
    Ok(back_to(&*file::amend(tx, cx.target()?, amendment)?, "The dispute is saved."))
}

pub fn state_proof(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let kind = cx.form.required("proof")?;
    let is_ppa = kind == ProofKind::Ppa;
    let proof = Proof {
        kind,
        ppa_signed_on: cx.form.optional("ppa_signed_on")?.filter(|_| is_ppa),
        ppa_between_affiliates: is_ppa && cx.is_ticked("ppa_between_affiliates", "yes"),
        holds_transport: cx.is_ticked("holds_transport", "yes"),
        nominated: cx.is_ticked("nominated", "yes"),
        exception: cx.form.optional("exception")?,
    };
    Ok(back_to(&*evidence::put_proof(tx, cx.target()?, proof)?, "The proof is saved."))
}

pub fn withdraw(tx: &mut Tx, cx: &Context) -> Result<Done> {
    Ok(back_to(&*respond::withdraw(tx, cx.target()?, cx.form.optional("withdrawal")?)?, "The dispute is withdrawn."))
}

pub fn accept(tx: &mut Tx, cx: &Context) -> Result<Done> {
    Ok(back_to(&*respond::accept(tx, cx.target()?)?, "Accepted. The grant joins the next statement."))
}

pub fn object(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let dispute = respond::reject_exceptions(tx, cx.target()?, cx.form.required("objection")?)?;
    Ok(back_to(&dispute, "The exceptions are rejected, and ERCOT will look again."))
}

pub fn begin_adr(tx: &mut Tx, cx: &Context) -> Result<Done> {
    Ok(back_to(
        &*respond::begin_adr(tx, cx.target()?, cx.form.required("grounds")?)?,
        "ADR is on record, and ERCOT is told.",
    ))
}

pub fn resolve(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let resolution = cx.form.required("resolution")?;
    // The field comes filled in, and a denial should not need it emptied.
    let amount = if resolution == Resolution::Denied { None } else { figure(cx, "amount")? };
    let ruling = Ruling { resolution, amount, reason: cx.form.required("explanation")? };
    Ok(back_to(&*resolve::resolve(tx, cx.target()?, ruling)?, "The dispute is resolved, and the QSE is told."))
}

pub fn reject(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let dispute = resolve::reject(tx, cx.target()?, cx.form.required("rejection")?)?;
    Ok(back_to(&dispute, "The dispute is rejected, and the QSE is told."))
}

pub fn reopen(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let dispute = resolve::reopen(tx, cx.target()?, cx.form.required("reopening")?)?;
    Ok(back_to(&dispute, "The dispute is reopened, and the QSE is told."))
}

pub fn allow(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let allowing = Allowing {
        extra_mmbtu: figure(cx, "extra_mmbtu")?,
        penalties: figure(cx, "penalties")?,
        reason: cx.form.required("justification")?,
    };
    Ok(back_to(&*resolve::allow(tx, cx.target()?, cx.form.required("day")?, allowing)?, "The allowance is saved."))
}

pub fn approve_proof(tx: &mut Tx, cx: &Context) -> Result<Done> {
    Ok(back_to(
        &*resolve::approve_proof(tx, cx.target()?, cx.form.required("approval")?)?,
        "The approval is on record.",
    ))
}
