//! `fuelcase serve` and `fuelcase demo`.

use crate::{
    cli::demo,
    platform::{clock::Clock, settings::Settings},
    rules::accounts::access::Actor,
    serve::server::{Bound, Signals},
    workflow::accounts::users,
};

pub fn serve(settings: Settings) -> anyhow::Result<()> {
    let bound = Bound::new(settings, Clock::system())?;
    let settings = bound.app.settings.clone();
    let has_administrator = bound.app.read(&Actor::Operator, users::has_administrator)?;
    let mut server = bound.serve(Signals::Obey)?;

    println!("Fuelcase is serving {}", settings.link("/"));
    if let Some(house) = &settings.in_house {
        println!("It is {house}'s own installation, and nothing entered there reaches ERCOT.");
    }
    if settings.smtp_url.is_none() {
        println!("No SMTP server is set, so mail is written to {}", settings.data_dir.join("mail").display());
    }
    if !has_administrator {
        println!("\nThere is no administrator yet. Make the first one, with these same settings:\n");
        println!("    fuelcase user add you@example.com --role admin\n");
    }
    server.wait()
}

pub fn demo(given: Settings, in_house: bool) -> anyhow::Result<()> {
    let folder = tempfile::Builder::new().prefix("fuelcase-demo-").tempdir()?;
    // Only the address is taken from the settings: a demo must never reach a real database or mail server.
    let Settings { listen, public_url, rulebook, .. } = given;
    let settings = Settings {
        data_dir: folder.path().into(),
        listen,
        public_url,
        rulebook,
        sandbox: true,
        demo: true,
        in_house: in_house.then(|| demo::HOUSE.parse()).transpose()?,
        ..Settings::default()
    };
    let bound = Bound::new(settings, Clock::system())?;
    eprintln!("Playing an invented cold snap through the workflow…");
    demo::play(&bound.app, &bound.scheduler)?;
    let address = bound.app.settings.link("/");
    let mut server = bound.serve(Signals::Obey)?;
    println!("The demo is at {address}\nNothing is kept. Press Ctrl-C to end it.");
    server.wait()
}
