//! The SOAP service that QSEs' trading systems already speak.

pub fn routes(_config: &mut actix_web::web::ServiceConfig) {}
