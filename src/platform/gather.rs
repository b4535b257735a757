//! Reads every field of a form before refusing it, so that all its faults are named at once.

use super::error::{Error, Fault, Result};

#[derive(Debug, Default)]
pub struct Faults(Vec<Fault>);

impl Faults {
    /// The value, or `None` with its faults kept. An error of any other kind ends the reading.
    pub fn note<T>(&mut self, read: Result<T>) -> Result<Option<T>> {
        match read {
            Err(Error::Invalid(faults)) => {
                let new: Vec<_> = faults.into_iter().filter(|fault| !self.0.contains(fault)).collect();
                self.0.extend(new);
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    pub fn into_error(self) -> Error {
        Error::Invalid(self.0)
    }
}

/// Every item, or every fault.
pub fn each<T, C: FromIterator<T>>(reads: impl IntoIterator<Item = Result<T>>) -> Result<C> {
    let mut faults = Faults::default();
    let items = reads.into_iter().map(|read| faults.note(read)).collect::<Result<Vec<_>>>()?;
    items.into_iter().collect::<Option<C>>().ok_or_else(|| faults.into_error())
}

/// A tuple of reads.
pub trait All {
    type Values;

    /// Every value, or every fault.
    fn all(self) -> Result<Self::Values>;
}

macro_rules! tuples {
    () => {};
    ($($value:ident: $kind:ident),+) => {
        impl<$($kind),+> All for ($(Result<$kind>,)+) {
            type Values = ($($kind,)+);

            fn all(self) -> Result<Self::Values> {
                let (($($value,)+), mut faults) = (self, Faults::default());
                match ($(faults.note($value)?,)+) {
                    ($(Some($value),)+) => Ok(($($value,)+)),
                    _ => Err(faults.into_error()),
                }
            }
        }
        tuples!(@shorter $($value: $kind),+);
    };
    (@shorter $first:ident: $first_kind:ident $(, $value:ident: $kind:ident)*) => { tuples!($($value: $kind),*); };
}

tuples!(a: A, b: B, c: C, d: D, e: E, f: F, g: G, h: H, i: I, j: J, k: K, l: L, m: M, n: N, o: O, p: P, q: Q, r: R);

/// A struct literal whose fields are reads, as a `Result` with every fault. Fields after a `;` are plain values.
macro_rules! gather {
    ($($kind:ident)::+ { $($field:ident: $read:expr),+ $(,)? $(; $($plain:tt)+)? }) => {
        $crate::platform::gather::All::all(($($read,)+)).map(|($($field,)+)| $($kind)::+ { $($field,)+ $($($plain)+)? })
    };
}
pub(crate) use gather;
