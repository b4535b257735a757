//! The pages of Reliability Must-Run.

mod working;

pub use self::working::Working;

pub fn routes(_: &mut actix_web::web::ServiceConfig) {}
