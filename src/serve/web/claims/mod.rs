//! The pages and forms that every kind of claim shares.

pub mod findings;
pub mod forms;
pub mod packages;
pub mod panels;
pub mod queue;
pub mod table;
pub mod views;

use actix_web::web::{ServiceConfig, get};

use super::frame::{PageFn, Shown, Visit, action, page, upload};
use crate::{
    exchange::dossier::{Kept, Purpose},
    serve::http::files,
};

/// `show` is the kind's own page, which a refused form comes back to.
pub fn routes<C: Kept>(config: &mut ServiceConfig, show: PageFn) {
    let at = |path: &str| path.replacen("/{claims}", C::KIND.path(), 1);
    config
        .route(&at("/{claims}/{id}"), page(show))
        .route(&at("/{claims}/{id}/documents"), upload(forms::upload::<C>, show))
        .route(&at("/{claims}/{id}/assign"), action(forms::assign::<C>, show))
        .route(&at("/{claims}/{id}/requests"), action(forms::ask::<C>, show))
        .route(&at("/{claims}/{id}/requests/{request}"), page(forms::answer_form::<C>))
        .route(&at("/{claims}/{id}/requests/{request}"), upload(forms::answer::<C>, forms::answer_form::<C>))
        .route(&at("/{claims}/{id}/extend"), action(forms::extend::<C>, show))
        .route(&at("/{claims}/{id}/notes"), action(forms::add_note::<C>, show))
        .route(&at("/{claims}/{id}/sent"), action(packages::record_one::<C>, show))
        .route(&at("/{claims}/{id}/sent/take-back"), action(packages::take_back::<C>, show))
        .route(&at("/packages/{claims}"), get().to(packages::download::<C>))
        .route(&at("/{claims}/{id}/dossier"), get().to(dossier::<C>));
}

pub async fn dossier<C: Kept>(visit: Visit) -> Shown {
    visit.reply(files::dossier::<C>(&visit, Purpose::Record).await).await
}
