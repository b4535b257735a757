//! The two affidavits under which a Resource Entity files a Resource's costs.

use askama::Template;

use crate::{
    platform::{
        error::{Error, Result},
        gather::All,
    },
    rules::{
        accounts::access::Permission,
        costs::filer::{AFFIDAVIT, Affidavit, Arrangement},
    },
    serve::web::{
        claims::forms::signatory,
        frame::{Context, Done, Html},
    },
    values::ResourceName,
    workflow::{
        action::{Tx, access},
        costs::filers,
    },
};

#[derive(Template)]
#[template(path = "costs/filer.html")]
struct Show<'a> {
    cx: &'a Context,
    name: ResourceName,
    arrangement: Option<Arrangement>,
    declaration: &'static str,
}

impl Show<'_> {
    fn is_own_turn(&self) -> bool {
        self.arrangement.as_ref().map_or(self.cx.may_attest(), |it| self.cx.is_entity() && !it.is_sworn())
    }

    fn affidavits(it: &Arrangement) -> [(&'static str, Option<&Affidavit>); 2] {
        [("The QSE's", Some(&it.qse_affidavit)), ("The Resource Entity's", it.entity_affidavit.as_ref())]
    }
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    let name = cx.param("name")?;
    let arrangement = filers::list(tx, Some(&name))?.remove(&name);
    if !cx.is_entity() {
        access::registered(tx, &name, Permission::Read)?;
    } else if arrangement.is_none() {
        return Err(Error::NotFound("Resource"));
    }
    cx.render(Show { cx, name, arrangement, declaration: AFFIDAVIT })
}

pub fn swear(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let (entity, signatory) = (cx.form.optional("entity"), signatory(cx)).all()?;
    filers::swear(tx, &cx.param("name")?, entity.as_ref(), signatory)?;
    Ok(Done::new(&cx.path, "Your affidavit is on record."))
}

pub fn end(tx: &mut Tx, cx: &Context) -> Result<Done> {
    filers::end(tx, &cx.param("name")?)
        .map(|()| Done::new("/filings", "The arrangement has ended, and the QSE files the costs."))
}
