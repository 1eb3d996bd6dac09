//! The file that keeps a chain: the line `roster-devnode 2`, then records, only ever appended.
//!
//! A record is framed by its length, that length inverted, and the first four bytes of its Keccak
//! hash, each 32 bits and big-endian. A process that is killed can leave only the last record cut
//! short; it was never acknowledged, and is dropped. Any other damage is reported, not repaired.
//!
//! Format 2 added ArbOS 60, the L1 fee and runs of empty blocks. A file of format 1 is read as it is,
//! and its first line is changed only before it is given something that format 1 could not hold.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use alloy::primitives::keccak256;

use super::record::Record;

const FILE_NAME: &str = "chain.log";
const MAGIC: &str = "roster-devnode ";
const VERSION: u32 = 2;
const FRAME_BYTES: u64 = 12;

/// Why a data directory cannot be used. Nothing in it was changed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says it")]
pub enum DataDirError {
    #[error("{} is in use by another node", .path.display())]
    InUse { path: PathBuf },
    #[error("{} is not the file of a chain", .path.display())]
    Foreign { path: PathBuf },
    #[error("{} has format {version}, from a newer release; this one reads up to {VERSION}", .path.display())]
    Newer { path: PathBuf, version: u32 },
    #[error("{} is damaged at byte {offset}; cutting it to that length keeps the blocks before", .path.display())]
    Damaged { path: PathBuf, offset: u64 },
    #[error("cannot keep the chain in {}: {cause}", .path.display())]
    Io { path: PathBuf, cause: io::Error },
}

pub(super) struct Journal {
    /// Locked for as long as it is open.
    file: Option<File>,
    /// Where the last whole record ends.
    length: u64,
    /// The file's path, while its first line names an earlier format.
    outdated: Option<PathBuf>,
}

impl Journal {
    /// Opens or creates the journal in `directory`, and hands each of its records to `apply`.
    pub(super) fn open(directory: &Path, apply: impl FnMut(Record)) -> Result<Self, DataDirError> {
        let path = directory.join(FILE_NAME);
        let failed = |cause| DataDirError::Io { path: directory.into(), cause };
        fs::create_dir_all(directory).map_err(failed)?;
        let mut file = File::options().read(true).append(true).create(true).open(&path).map_err(failed)?;
        file.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => DataDirError::InUse { path: directory.into() },
            TryLockError::Error(cause) => failed(cause),
        })?;

        let mut reader = Reader { path: &path, source: BufReader::with_capacity(1 << 20, &file) };
        let version = reader.version()?;
        let mut length = if version.is_some() { reader.replay(apply)? } else { 0 };
        file.set_len(length).map_err(failed)?;
        if length == 0 {
            file.write_all(first_line(VERSION).as_bytes()).map_err(failed)?;
            length = first_line(VERSION).len() as u64;
        }
        let outdated = version.is_some_and(|version| version < VERSION).then_some(path);
        Ok(Self { file: Some(file), length, outdated })
    }

    /// Names the present format in the first line, of which one byte changes.
    pub(super) fn upgrade(&mut self) -> io::Result<()> {
        if let (Some(path), Some(_)) = (&self.outdated, &self.file) {
            // The journal's own handle can only append.
            let mut file = File::options().write(true).open(path)?;
            file.write_all(first_line(VERSION).as_bytes())?;
            file.sync_data()?;
            self.outdated = None;
        }
        Ok(())
    }

    /// Once this returns, the record is with the operating system and outlives the process.
    pub(super) fn append(&mut self, record: &Record) -> io::Result<()> {
        let file = self.file.as_mut().ok_or_else(|| io::Error::other("the data directory is closed"))?;
        let payload = record.encode();
        let bytes = [&frame(&payload)[..], &payload].concat();
        if let Err(error) = file.write_all(&bytes) {
            // Half a record, as on a full disk, must never be followed by a whole one.
            if file.set_len(self.length).is_err() {
                self.close();
            }
            return Err(error);
        }
        self.length += bytes.len() as u64;
        Ok(())
    }

    pub(super) fn close(&mut self) {
        if let Some(file) = self.file.take() {
            // There is nobody left to tell of a failure. The lock is given up by name because a
            // child process that is just starting holds a copy of the descriptor.
            let _ = (file.sync_data(), file.unlock());
        }
    }
}

fn first_line(version: u32) -> String {
    format!("{MAGIC}{version}\n")
}

fn frame(payload: &[u8]) -> Vec<u8> {
    let length = payload.len() as u32;
    [&length.to_be_bytes(), &(!length).to_be_bytes(), &keccak256(payload)[..4]].concat()
}

struct Reader<'a> {
    path: &'a Path,
    source: BufReader<&'a File>,
}

impl Reader<'_> {
    /// Gives the length of the part of the file that is whole.
    fn replay(&mut self, mut apply: impl FnMut(Record)) -> Result<u64, DataDirError> {
        let mut offset = first_line(VERSION).len() as u64;
        while let Some(head) = self.take(FRAME_BYTES)? {
            let path = self.path;
            let damaged = || DataDirError::Damaged { path: path.into(), offset };
            let word = |at: usize| u32::from_be_bytes([head[at], head[at + 1], head[at + 2], head[at + 3]]);
            // A wrong length would otherwise pass for a record that was cut short.
            if word(0) != !word(4) {
                return Err(damaged());
            }
            let Some(payload) = self.take(word(0).into())? else { break };
            if frame(&payload) != head {
                return Err(damaged());
            }
            apply(Record::decode(&payload).map_err(|_| damaged())?);
            offset += FRAME_BYTES + payload.len() as u64;
        }
        Ok(offset)
    }

    /// Reads the first line, unless the file ends within it.
    fn version(&mut self) -> Result<Option<u32>, DataDirError> {
        let mut line = Vec::new();
        (&mut self.source).take(32).read_until(b'\n', &mut line).map_err(|cause| self.failed(cause))?;
        if let Some(version) = (1..=VERSION).find(|known| first_line(*known).as_bytes().starts_with(&line)) {
            return Ok(line.ends_with(b"\n").then_some(version));
        }
        let path = self.path.into();
        match String::from_utf8_lossy(&line).strip_prefix(MAGIC).and_then(|rest| rest.trim_end().parse().ok())
        {
            Some(version) if version > VERSION => Err(DataDirError::Newer { path, version }),
            _ => Err(DataDirError::Foreign { path }),
        }
    }

    /// The next `count` bytes, unless the file ends first.
    fn take(&mut self, count: u64) -> Result<Option<Vec<u8>>, DataDirError> {
        let mut bytes = Vec::with_capacity(count.min(1 << 20) as usize);
        (&mut self.source).take(count).read_to_end(&mut bytes).map_err(|cause| self.failed(cause))?;
        Ok(Some(bytes).filter(|bytes| bytes.len() as u64 == count))
    }

    fn failed(&self, cause: io::Error) -> DataDirError {
        DataDirError::Io { path: self.path.into(), cause }
    }
}
