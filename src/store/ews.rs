//! What the SOAP service keeps.
