//! The pages, as a browser without JavaScript meets them.

mod credentials;
mod demo;
mod forms;
mod grid;
mod guards;
mod passwords;
mod second_factor;
mod warnings;
