//! Paths and text in the plainest words, sharing nothing with the contracts.

use alloy::{primitives::U256, sol_types::SolError};
use roster_contracts::interface::IRosterErrors::{InvalidName, InvalidPath, PathTooLong};

pub(crate) fn is_text(bytes: &[u8]) -> bool {
    std::str::from_utf8(bytes).is_ok() && bytes.iter().all(|&byte| byte >= 0x20 && byte != 0x7f)
}

/// The revert data with which a contract refuses the name.
pub(crate) fn check_name(name: &str) -> Result<(), Vec<u8>> {
    let fits = !name.is_empty() && name.len() <= 64 && is_text(name.as_bytes());
    if fits { Ok(()) } else { Err(InvalidName { length: U256::from(name.len()) }.abi_encode()) }
}

/// The number of the path's first fault.
pub(crate) fn path_fault(path: &[u8]) -> Option<u8> {
    if path.len() > 1024 {
        return Some(0);
    }
    let Some(segments) = path.strip_prefix(b"/") else { return Some(1) };
    if segments.is_empty() {
        return None;
    }
    segments.split(|&byte| byte == b'/').enumerate().find_map(|(index, segment)| match segment {
        _ if index == 32 => Some(5),
        b"" => Some(2),
        b"." | b".." => Some(3),
        _ => (!is_text(segment) || segment.contains(&b'\\')).then_some(4),
    })
}

/// The revert data with which a contract refuses the path.
pub(crate) fn check_path(path: impl AsRef<[u8]>) -> Result<(), Vec<u8>> {
    let path = path.as_ref();
    match path_fault(path) {
        None => Ok(()),
        Some(0) => Err(PathTooLong { length: U256::from(path.len()) }.abi_encode()),
        Some(fault) => Err(InvalidPath { resource: path.to_vec().into(), fault }.abi_encode()),
    }
}

pub(crate) fn covers(folder: &str, resource: &str) -> bool {
    folder == "/" || folder == resource || resource.starts_with(&format!("{folder}/"))
}
