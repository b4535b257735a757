//! The watched folder.

use crate::{app::App, error::Result};

pub fn poll(_app: &App) -> Result<()> {
    Ok(())
}
