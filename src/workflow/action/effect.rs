//! What storing a value did.

/// Storing the same value again leaves no trace.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    New,
    Changed,
    Unchanged,
}

impl Effect {
    /// Of storing both values.
    pub fn and(self, other: Self) -> Self {
        if self == Self::Unchanged || other == Self::Changed { other } else { self }
    }

    pub fn of<T: PartialEq>(before: Option<&T>, after: &T) -> Self {
        match before {
            None => Self::New,
            Some(before) if before == after => Self::Unchanged,
            Some(_) => Self::Changed,
        }
    }
}
