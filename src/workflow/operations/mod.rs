//! Opening, setting up and watching an installation.

pub mod sandbox;
pub mod set_up;
pub mod vitals;

use crate::{
    platform::{clock::Clock, settings::Settings},
    rules::accounts::access::Actor,
    workflow::{action::App, market::registry, rulebook::editions},
};

/// Opens the installation that `settings` name. A new one gets its first rulebook and, in house, its QSE.
pub fn open(settings: Settings, clock: Clock) -> anyhow::Result<App> {
    let rulebook = editions::configured(settings.rulebook())?;
    let app = App::connect(settings, clock)?;
    app.write_at_once(&Actor::Operator, |tx| {
        editions::establish(tx, &rulebook)?;
        tx.app.settings.in_house.iter().try_for_each(|house| registry::ensure_qse(tx, house).map(drop))
    })?;
    Ok(app)
}
