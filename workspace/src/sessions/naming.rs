//! Keeping a file and a folder from getting one name. The contract knows no folders, and the files may have changed
//! since the approval, so a batch's new names are checked again just before its record, while no rival can be recorded.

use std::{
    collections::HashSet,
    sync::{Arc, Mutex, Weak},
};

use alloy::primitives::Address;
use roster_contracts::path::ancestors;
use tokio_util::sync::{CancellationToken, DropGuard};

use crate::{error::Result, groups::Groups, lock, plan, relayer::Ask};

/// The new names of the batches that are being recorded.
#[derive(Default)]
pub(crate) struct NewNames(Mutex<Vec<Weak<Names>>>);

struct Names {
    group: Address,
    files: HashSet<String>,
    folders: HashSet<String>,
    released: CancellationToken,
}

/// Rivals wait until this is dropped.
pub(super) struct Claim {
    _names: Arc<Names>,
    _release: DropGuard,
}

impl NewNames {
    /// Fails if a new file would share its name with a folder, or lie below a file. None if there is no new file.
    pub(super) async fn claim(&self, groups: &Groups, ask: &Ask) -> Result<Option<Claim>> {
        let writes = ask.writes()?;
        let created = writes.iter().filter(|write| plan::creates(write)).map(|write| write.resource.as_str());
        let above = |file| ancestors(file).filter(move |folder| *folder != file);
        let names = Arc::new(Names {
            group: ask.group(),
            files: created.clone().map(str::to_owned).collect(),
            folders: created.flat_map(above).map(str::to_owned).collect(),
            released: CancellationToken::new(),
        });
        if names.files.is_empty() {
            return Ok(None);
        }
        let claim = Claim { _names: names.clone(), _release: names.released.clone().drop_guard() };
        for rival in self.line_up(&names) {
            rival.cancelled().await;
        }
        groups.hosted(ask.group()).await?.read(move |at| plan::check_new_names(&at.index, &writes)).await?;
        Ok(Some(claim))
    }

    /// Gives the rivals that came earlier.
    fn line_up(&self, names: &Arc<Names>) -> Vec<CancellationToken> {
        let mut line = lock(&self.0);
        line.retain(|earlier| earlier.strong_count() > 0);
        let rivals = line.iter().filter_map(Weak::upgrade).filter(|earlier| earlier.clash_with(names));
        let rivals = rivals.map(|rival| rival.released.clone()).collect();
        line.push(Arc::downgrade(names));
        rivals
    }
}

impl Names {
    fn clash_with(&self, other: &Self) -> bool {
        self.group == other.group
            && !(self.files.is_disjoint(&other.folders) && self.folders.is_disjoint(&other.files))
    }
}
