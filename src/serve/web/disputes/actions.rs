//! The forms on a dispute's page. No two share a field's name, so a refused one fills in only itself.

use crate::{
    platform::{
        error::Result,
        gather::{All, gather},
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

pub fn attest(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let dispute: Dispute = attest::attest(tx, cx.target()?, signatory(cx)?)?;
    Ok(back_to(&dispute, "Your attestation is on record."))
}

pub fn amend(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let amendment = gather!(DisputeAmendment {
        amount: cx.form.typed_if_any("amount"),
        contact: cx.form.optional("contact"),
        reason: cx.form.optional("reasons"),
    })?;
    Ok(back_to(&*file::amend(tx, cx.target()?, amendment)?, "The dispute is saved."))
}

pub fn state_proof(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (kind, signed_on, exception) =
        (cx.form.required("proof"), cx.form.optional("ppa_signed_on"), cx.form.optional("exception")).all()?;
    let is_ppa = kind == ProofKind::Ppa;
    let proof = Proof {
        kind,
        ppa_signed_on: signed_on.filter(|_| is_ppa),
        ppa_between_affiliates: is_ppa && cx.is_ticked("ppa_between_affiliates", "yes"),
        holds_transport: cx.is_ticked("holds_transport", "yes"),
        nominated: cx.is_ticked("nominated", "yes"),
        exception,
    };
    Ok(back_to(&*evidence::put_proof(tx, cx.target()?, proof)?, "The proof is saved."))
}

pub fn withdraw(tx: &mut Tx, cx: &Context) -> Result<Done> {
    Ok(back_to(
        &*respond::withdraw(tx, cx.target()?, cx.form.optional("withdrawal")?)?,
        cx.words("The dispute is withdrawn.", "The dispute is withdrawn here. If ERCOT has it, tell ERCOT too."),
    ))
}

pub fn accept(tx: &mut Tx, cx: &Context) -> Result<Done> {
    Ok(back_to(&*respond::accept(tx, cx.target()?)?, "Accepted. The grant joins the next statement."))
}

pub fn object(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let dispute = respond::reject_exceptions(tx, cx.target()?, cx.form.required("objection")?)?;
    Ok(back_to(
        &dispute,
        cx.words("The exceptions are rejected, and ERCOT will look again.", "That is on record. Tell ERCOT too."),
    ))
}

pub fn begin_adr(tx: &mut Tx, cx: &Context) -> Result<Done> {
    Ok(back_to(
        &*respond::begin_adr(tx, cx.target()?, cx.form.required("grounds")?)?,
        cx.words("ADR is on record, and ERCOT is told.", "ADR is on record. Send ERCOT the written request too."),
    ))
}

/// What a validator's action says. In house it only records what ERCOT did.
fn told(cx: &Context, dispute: &Dispute, outcome: &str) -> Done {
    let message = if cx.in_house {
        format!("Recorded: the dispute is {outcome}.")
    } else {
        format!("The dispute is {outcome}, and the QSE is told.")
    };
    back_to(dispute, message)
}

pub fn resolve(tx: &mut Tx, cx: &Context) -> Result<Done> {
    // The field comes filled in, and a denial should not need it emptied.
    let is_denial = cx.form.text("resolution") == Resolution::Denied.code();
    let ruling = gather!(Ruling {
        resolution: cx.form.required("resolution"),
        amount: if is_denial { Ok(None) } else { cx.form.typed_if_any("amount") },
        reason: cx.form.required("explanation"),
        resolved_on: cx.form.optional("resolved_on"),
    })?;
    Ok(told(cx, &resolve::resolve(tx, cx.target()?, ruling)?, "resolved"))
}

pub fn reject(tx: &mut Tx, cx: &Context) -> Result<Done> {
    Ok(told(cx, &resolve::reject(tx, cx.target()?, cx.form.required("rejection")?)?, "rejected"))
}

pub fn reopen(tx: &mut Tx, cx: &Context) -> Result<Done> {
    Ok(told(cx, &resolve::reopen(tx, cx.target()?, cx.form.required("reopening")?)?, "reopened"))
}

pub fn allow(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let allowing = gather!(Allowing {
        extra_mmbtu: cx.form.typed_if_any("extra_mmbtu"),
        penalties: cx.form.typed_if_any("penalties"),
        reason: cx.form.required("justification"),
    });
    let (day, allowing) = (cx.form.required("day"), allowing).all()?;
    Ok(back_to(&*resolve::allow(tx, cx.target()?, day, allowing)?, "The allowance is saved."))
}

pub fn approve_proof(tx: &mut Tx, cx: &Context) -> Result<Done> {
    Ok(back_to(
        &*resolve::approve_proof(tx, cx.target()?, cx.form.required("approval")?)?,
        "The approval is on record.",
    ))
}
