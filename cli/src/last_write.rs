//! Hands the block of one command's last transaction to the next command.
//!
//! A provider's next answer may come from a node that lacks that block, and `member remove` followed by `check` would
//! then say yes. The note is only a help, so a failure to read or write it is no command's failure.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use alloy::primitives::{U64, keccak256};
use roster_client::{Client, keys, time};
use serde::{Deserialize, Serialize};
use serde_json::json;

const FORMAT: u32 = 1;
const KEPT_SECONDS: u64 = 300;
/// A dev chain that stays behind for this many pauses was reset.
const DEV_PAUSES: u32 = 20;
const PAUSE: Duration = Duration::from_millis(100);

#[derive(Serialize, Deserialize)]
struct Note {
    version: u32,
    block: u64,
    time: u64,
}

pub(crate) struct LastWrite {
    client: Client,
    file: PathBuf,
    recalled: u64,
}

impl LastWrite {
    /// Has the client read from the noted block on.
    pub(crate) async fn recall(home: &Path, url: &str, client: &Client) -> Self {
        // Dev chains share one id, so they are told apart by their address.
        let is_dev = client.chain_id() == keys::DEV_CHAIN_ID;
        let node = if is_dev { format!("-{:.8}", alloy::hex::encode(keccak256(url))) } else { String::new() };
        let file = home.join("last-write").join(format!("{}{node}.json", client.chain_id()));
        let note = std::fs::read(&file).ok().and_then(|bytes| serde_json::from_slice::<Note>(&bytes).ok());
        let note =
            note.filter(|note| note.version == FORMAT && time::clock().abs_diff(note.time) < KEPT_SECONDS);
        match note {
            Some(note) if is_dev && was_reset(client, note.block).await => drop(std::fs::remove_file(&file)),
            Some(note) => client.read_from(note.block),
            None => {}
        }
        Self { client: client.clone(), file, recalled: client.written_block() }
    }

    pub(crate) fn save(&self) {
        let note = Note { version: FORMAT, block: self.client.written_block(), time: time::clock() };
        if note.block > self.recalled {
            let _ = self.file.parent().map(std::fs::create_dir_all);
            let draft = self.file.with_extension(std::process::id().to_string());
            let _ = std::fs::write(&draft, json!(note).to_string())
                .and_then(|()| std::fs::rename(&draft, &self.file));
        }
    }
}

async fn was_reset(client: &Client, block: u64) -> bool {
    for _ in 0..DEV_PAUSES {
        match client.request::<U64>("eth_blockNumber", json!([])).await {
            Ok(head) if head.to::<u64>() < block => tokio::time::sleep(PAUSE).await,
            _ => return false,
        }
    }
    true
}
