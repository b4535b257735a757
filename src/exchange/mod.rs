//! Whole files in and out.

pub mod backup;
pub mod dossier;
pub mod exports;
pub mod imports;
pub mod leftovers;
