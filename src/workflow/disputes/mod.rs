//! The fuel dispute after a RUC, Protocol 9.14.7.
