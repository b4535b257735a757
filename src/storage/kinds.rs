//! The one list of the kinds of claim, for code that learns a claim's kind only at run time.

use std::collections::HashMap;

use itertools::Itertools;

use crate::{
    platform::error::Result,
    rules::claims::Claim,
    storage::{
        claims::dockets::{self, Head},
        db::Db,
    },
};

/// Runs `$work` with `$C` as the type of the kind.
macro_rules! of_kind {
    ($kind:expr, $C:ident => $work:expr) => {
        match $kind {
            $crate::rules::claims::ClaimKind::Case => {
                type $C = $crate::rules::exceptional::case::Case;
                $work
            }
            $crate::rules::claims::ClaimKind::Filing => {
                type $C = $crate::rules::costs::filed::CostFiling;
                $work
            }
            $crate::rules::claims::ClaimKind::Dispute => {
                type $C = $crate::rules::disputes::Dispute;
                $work
            }
            $crate::rules::claims::ClaimKind::RmrFiling => {
                type $C = $crate::rules::rmr::RmrFiling;
                $work
            }
        }
    };
}
pub(crate) use of_kind;

pub type AnyClaim = Box<dyn Claim>;

/// Claims of any kinds, in the order of their heads.
pub fn fill(db: &mut Db, heads: Vec<Head>) -> Result<Vec<AnyClaim>> {
    let keys = heads.iter().map(|head| head.key).collect_vec();
    let mut claims = HashMap::new();
    for (kind, heads) in heads.into_iter().into_group_map_by(|head| head.kind) {
        of_kind!(kind, C => {
            let filled = dockets::fill::<C>(db, heads)?;
            claims.extend(filled.into_iter().map(|it| (it.key, Box::new(it) as AnyClaim)));
        });
    }
    Ok(keys.iter().filter_map(|key| claims.remove(key)).collect())
}
