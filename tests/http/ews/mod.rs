//! The SOAP service and certificates.
