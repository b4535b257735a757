//! Users and their roles.

pub mod access;

use crate::values::coded_enum;

coded_enum! {
    CredentialKind {
        SignIn = "sign-in", "Sign-in";
        PendingSignIn = "pending-sign-in", "Sign-in awaiting a code";
        Token = "token", "API token";
        Certificate = "certificate", "Client certificate";
        Feed = "feed", "Calendar feed";
        Link = "link", "Password link";
    }
}

/// How a signed-in user shows that it is still they, before they attest.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Proof {
    #[default]
    Password,
    /// By signing in again at the sign-on provider.
    Provider,
    /// They have just done that.
    Confirmed,
}

impl Proof {
    pub fn is_by_provider(self) -> bool {
        self == Self::Provider
    }

    pub fn is_confirmed(self) -> bool {
        self == Self::Confirmed
    }
}
