//! `fuelcase serve`.

use crate::{
    Clock, Settings,
    access::Actor,
    server::{Bound, Signals},
    workflow::accounts::users,
};

pub fn serve(settings: Settings) -> anyhow::Result<()> {
    let bound = Bound::new(settings, Clock::system())?;
    let settings = bound.app.settings.clone();
    let has_administrator = bound.app.read(&Actor::Operator, users::has_administrator)?;
    let mut server = bound.serve(Signals::Obey)?;

    println!("Fuelcase is serving {}", settings.link("/"));
    if settings.smtp_url.is_none() {
        println!("No SMTP server is set, so mail is written to {}", settings.data_dir.join("mail").display());
    }
    if !has_administrator {
        println!("\nThere is no administrator yet. Make the first one, with these same settings:\n");
        println!("    fuelcase user add you@example.com --role admin\n");
    }
    server.wait()
}
