//! `fuelcase import` and `fuelcase export`.

use crate::app::App;

#[derive(clap::Subcommand)]
pub enum TableCommand {}

impl TableCommand {
    pub fn run(self, _app: &App) -> anyhow::Result<()> {
        match self {}
    }
}
