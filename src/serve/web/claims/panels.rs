//! The parts of a claim's page that are alike for every kind, each compiled once.

use askama::{Template, filters::HtmlSafe};

use crate::{
    platform::error::Result,
    rules::{
        accounts::access::{Permission, User},
        claims::{Claim, ClaimKind, DocumentKind, deadlines::Deadline},
    },
    serve::web::frame::Context,
    storage::{claims::notes::Note, record::events::Event},
    values::Labelled,
    workflow::{
        accounts::users,
        action::Tx,
        claims::{self, assign, notes},
    },
};

pub struct Panels<'a> {
    cx: &'a Context,
    claim: &'a dyn Claim,
    pub assignee: Option<User>,
    days_to_answer: usize,
    validators: Vec<User>,
    notes: Vec<Note>,
    history: Vec<Event>,
}

impl<'a> Panels<'a> {
    pub fn new(tx: &mut Tx, cx: &'a Context, claim: &'a dyn Claim) -> Result<Self> {
        Ok(Self {
            cx,
            claim,
            assignee: assign::assignee(tx, claim)?,
            days_to_answer: claim.days_to_answer(&*tx.rulebook()?),
            validators: if cx.may_validate() && !cx.in_house { users::validators(tx)? } else { Vec::new() },
            notes: notes::of_claim(tx, claim)?,
            history: claims::history(tx, claim)?,
        })
    }

    fn may_send(&self) -> bool {
        self.cx.actor.may(self.claim.kind.needs(Permission::Submit))
    }

    fn usual_document(&self) -> &'static str {
        if self.claim.kind == ClaimKind::Filing { DocumentKind::Other } else { DocumentKind::Invoice }.code()
    }

    fn extensible(&self) -> Vec<(Deadline, String)> {
        let claim = self.claim;
        let own = [Deadline::Initial, Deadline::Final].map(|it| (it, format!("The {}", claim.deadline_label(it))));
        let requests =
            claim.requests.iter().map(|it| (Deadline::Request(it.id), format!("The request of {}", it.asked_at.day())));
        own.into_iter().chain(requests).filter(|(deadline, _)| claim.is_extensible(*deadline)).collect()
    }
}

macro_rules! panels {
    ($($name:ident, $method:ident, $path:literal;)+) => {$(
        #[derive(Template)]
        #[template(path = $path)]
        #[allow(dead_code, reason = "not every panel reads every field")]
        pub struct $name<'a> {
            cx: &'a Context,
            claim: &'a dyn Claim,
            panels: &'a Panels<'a>,
        }

        impl HtmlSafe for $name<'_> {}

        impl Panels<'_> {
            pub fn $method(&self) -> $name<'_> {
                $name { cx: self.cx, claim: self.claim, panels: self }
            }
        }
    )+};
}

panels! {
    Requests, requests, "claims/requests.html";
    Documents, documents, "claims/documents.html";
    Actions, actions, "claims/actions.html";
    AddDocuments, add_documents, "claims/add_documents.html";
    Package, package, "claims/package.html";
    Links, links, "claims/links.html";
    Tag, tag, "claims/tag.html";
    Notes, notes, "claims/notes.html";
    History, history, "claims/history.html";
}
