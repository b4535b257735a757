//! The case process, through the API.
