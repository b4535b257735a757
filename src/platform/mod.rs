//! What any server needs: settings, the clock, errors, secrets, TLS.

pub mod address;
pub mod clock;
pub mod disk;
pub mod error;
pub mod fields;
pub mod gather;
pub mod keyring;
pub mod outbound;
pub mod secret;
pub mod settings;
pub mod tls;
