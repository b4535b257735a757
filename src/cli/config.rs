//! `fuelcase config check`.

use anyhow::ensure;
use clap::Subcommand;

use crate::{
    exchange::imports::watch,
    platform::{clock::Clock, keyring, settings::Settings, tls},
    serve::ews,
    storage::{accounts::provider::Provider, db::Database, mail::transport::Transport, vault::Vault},
    workflow::rulebook::editions,
};

#[derive(Subcommand)]
pub enum ConfigCommand {
    /// Try the settings, the database, the bucket, the mail server and the sign-on provider, and change nothing
    Check,
}

impl ConfigCommand {
    pub fn run(self, settings: &Settings) -> anyhow::Result<()> {
        let checks = [
            ("rulebook", editions::configured(settings.rulebook()).map(|_| settings.rulebook().to_owned())),
            ("database", Database::probe(settings.database_url.as_deref(), &settings.data_dir)),
            ("documents", Vault::probe(settings)),
            ("mail", Transport::new(settings).and_then(|transport| transport.probe(Clock::system().now()?))),
            ("single sign-on", Provider::probe(settings)),
            ("key for second factors", keyring::probe(settings)),
            ("https", tls::config(settings).map(|it| on_or_off(it.is_some()))),
            ("signed SOAP replies", ews::Signer::load(settings).map(|it| on_or_off(it.is_some()))),
            ("price folder", watch::options(settings).map(|_| on_or_off(settings.price_folder.is_some()))),
            ("links in mail", Ok(settings.link("/"))),
        ];
        let mut faults = Vec::new();
        for (name, outcome) in checks {
            match outcome {
                Ok(found) => println!("{name}: {found}"),
                Err(error) => faults.push(format!("{name}: {error:#}")),
            }
        }
        ensure!(faults.is_empty(), "the settings do not work:\n  {}", faults.join("\n  "));
        Ok(())
    }
}

fn on_or_off(on: bool) -> String {
    if on { "on" } else { "off" }.to_owned()
}
