//! A Stylus program's code: a WASM module as the chain stores it.

use std::io::{Read, Write};

use alloy::{hex, primitives::B256};
use sha2::{Digest, Sha256};

use crate::InputError;

/// Marks code as WASM, compressed without a dictionary.
const STYLUS_PREFIX: [u8; 4] = hex!("eff00000");
const MAX_CODE_BYTES: usize = 24_576;
const MAX_WASM_BYTES: usize = 128 << 10;

pub(super) fn compress(wasm: &[u8]) -> Result<Vec<u8>, InputError> {
    if wasm.len() > MAX_WASM_BYTES || fingerprint(wasm).is_none() {
        return Err(InputError(format!("a program must be a WASM module of at most {MAX_WASM_BYTES} bytes")));
    }
    let mut writer = brotli::CompressorWriter::new(STYLUS_PREFIX.to_vec(), 4096, 11, 22);
    writer.write_all(wasm).expect("writing to memory cannot fail");
    match writer.into_inner() {
        code if code.len() <= MAX_CODE_BYTES => Ok(code),
        code => Err(InputError(format!(
            "the program compresses to {} bytes, and the limit is {MAX_CODE_BYTES}",
            code.len()
        ))),
    }
}

pub(super) fn is_wasm(code: &[u8]) -> bool {
    code.starts_with(&STYLUS_PREFIX[..3])
}

pub(super) fn unpack(code: &[u8]) -> Option<Vec<u8>> {
    let mut wasm = Vec::new();
    let reader = brotli::Decompressor::new(code.strip_prefix(&STYLUS_PREFIX)?, 4096);
    reader.take(MAX_WASM_BYTES as u64).read_to_end(&mut wasm).ok().map(|_| wasm)
}

/// A hash of each section but the custom ones, which differ between tools; none if this is no module.
pub(super) fn fingerprint(wasm: &[u8]) -> Option<B256> {
    let mut hasher = Sha256::new();
    for payload in wasmparser::Parser::new(0).parse_all(wasm) {
        if let Some((id @ 1.., range)) = payload.ok()?.as_section() {
            let section = wasm.get(range.start as usize..range.end as usize)?;
            hasher.update([id]);
            hasher.update(Sha256::digest(section));
        }
    }
    Some(B256::from_slice(&hasher.finalize()))
}
