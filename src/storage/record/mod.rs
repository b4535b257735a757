//! The audit trail, due work, and the state of the installation.

pub mod events;
pub mod import_choices;
pub mod imports;
pub mod installation;
pub mod jobs;
pub mod set_up;
pub mod trail;
pub mod undertakings;
