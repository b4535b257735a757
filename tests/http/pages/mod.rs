//! The pages, as a browser without JavaScript meets them.

mod credentials;
mod demo;
mod every_route;
mod forms;
mod grid;
mod guards;
mod passwords;
mod second_factor;
