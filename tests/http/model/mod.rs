//! Seeded random actions, played against the server and against plain models that share no code with it.

mod handover;
mod one_case;
