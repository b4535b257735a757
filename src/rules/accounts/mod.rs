//! Users and their roles.

pub mod access;

use crate::values::coded_enum;

coded_enum! {
    CredentialKind {
        SignIn = "sign-in", "Sign-in";
        Token = "token", "API token";
        Certificate = "certificate", "Client certificate";
        Feed = "feed", "Calendar feed";
        Link = "link", "Password link";
    }
}
