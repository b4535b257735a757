//! Users, their credentials, and what each may see.

mod access;
mod credentials;
mod factor_keys;
mod invitations;
mod passwords;
mod provider;
mod second_factor;
mod sign_on;
mod tokens;
