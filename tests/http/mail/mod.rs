//! Delivering mail.

mod smtp;
