//! Users, their credentials, and what each may see.

mod access;
mod credentials;
mod passwords;
mod second_factor;
