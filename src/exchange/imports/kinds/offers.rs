pub const KINDS: &[crate::exchange::imports::Kind] = &[];

#[derive(serde::Serialize, serde::Deserialize, PartialEq)]
pub enum Change {}

impl Change {
    pub fn carry_out(
        &self,
        _: &mut crate::workflow::action::Tx,
    ) -> crate::platform::error::Result<crate::workflow::action::Effect> {
        match *self {}
    }
}
