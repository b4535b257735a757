//! The API's description. `tests/contract/run` holds every reply to it.

mod description;
