//! Members, teams and grants from a spreadsheet's CSV, and reports back into one.
//!
//! A [`Sheet`] is a file's rows. Held against the group it gives a [`Plan`], or every row that is wrong. The plan holds
//! only what is still missing, so an import that was cut short converges when it is planned and applied again.
//!
//! ```no_run
//! use roster_client::sheet::{ReadOptions, Sheet};
//!
//! # async fn example(index: roster_client::index::Index) -> roster_client::Result<()> {
//! let csv = "address,path,rights\n0x3f1Eae7D46d88F08fc2F8ed27FCb2AB183EB2d0E,/docs,read";
//! let sheet = Sheet::read(csv.as_bytes(), &ReadOptions::default())?;
//! let now = index.sync().await?.time;
//! let plan = sheet.plan(&*index.state()?, now)?;
//! plan.apply(index.group(), |receipt| println!("sent {}", receipt.hash)).await?;
//! # Ok(()) }
//! ```

mod decode;
mod describe;
mod difference;
mod formula;
mod header;
mod layout;
mod plan;
mod read;
mod row;
mod unread;
mod wanted;
mod write;

pub use self::{
    plan::{Plan, PlannedGrant, PlannedMembers, PlannedTeam, PlannedTeamGrant},
    read::{BadRow, MAX_BYTES, ReadOptions, Sheet},
    write::{CsvWriter, export},
};
