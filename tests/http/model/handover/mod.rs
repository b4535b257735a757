//! Two QSEs, and a Resource that changes hands while its inputs, its rulebook and its people change too.
//!
//! After every step, no reply to one QSE may hold a value that only the other entered, the caps must be the
//! model's, and a follower of the feed must have heard of each change. A failure prints the steps that led to it.

mod action;
mod compare;
mod dice;
mod follower;
mod marks;
mod model;
mod play;
mod rounds;
mod scenes;
mod secrecy;
mod send;
mod stage;
mod survey;
mod terms;
