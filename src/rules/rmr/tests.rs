//! The payments, as pure arithmetic.
