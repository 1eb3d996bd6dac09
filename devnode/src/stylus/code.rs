//! A program as it is stored on chain: a prefix, a dictionary byte and a brotli stream.

use std::io::Write;

use alloy::primitives::Bytes;
use brotli::enc::StandardAlloc;
use brotli::{BrotliDecompressStream, BrotliResult, BrotliState, CompressorWriter};
use revm::bytecode::opcode::{CODECOPY, DUP1, PUSH0, PUSH1, PUSH4, RETURN};

use super::{MAX_WASM_BYTES, Refusal};

const PREFIX: [u8; 3] = [0xef, 0xf0, 0x00];
const NO_DICTIONARY: u8 = 0;

pub(crate) fn is_program(code: &[u8]) -> bool {
    code.len() > PREFIX.len() && code.starts_with(&PREFIX)
}

/// Unpacks into a buffer of fixed size, so that a bomb is stopped where that buffer ends.
pub(super) fn unpack(code: &[u8]) -> Result<Vec<u8>, Refusal> {
    let stream = match code.strip_prefix(&PREFIX) {
        Some([NO_DICTIONARY, stream @ ..]) => stream,
        Some([dictionary, ..]) => return Err(Refusal::Dictionary(*dictionary)),
        _ => return Err(Refusal::NotAProgram),
    };
    let mut wasm = vec![0; MAX_WASM_BYTES];
    let (mut unread, mut room, mut written) = (stream.len(), wasm.len(), 0);
    let heap = StandardAlloc::default();
    // The strict decoder refuses the extension for windows of up to a gibibyte.
    let mut decoder = BrotliState::new_strict(heap, heap, heap);
    match BrotliDecompressStream(
        &mut unread,
        &mut 0,
        stream,
        &mut room,
        &mut written,
        &mut wasm,
        &mut 0,
        &mut decoder,
    ) {
        BrotliResult::ResultSuccess => {
            wasm.truncate(written);
            Ok(wasm)
        }
        BrotliResult::NeedsMoreOutput => Err(Refusal::TooLarge(MAX_WASM_BYTES)),
        BrotliResult::NeedsMoreInput | BrotliResult::ResultFailure => Err(Refusal::NotBrotli),
    }
}

/// The init code of a transaction that puts `wasm` on chain as a program.
pub(crate) fn deployment_code(wasm: &[u8]) -> Bytes {
    const LOADER_BYTES: u8 = 13;
    let mut packer = CompressorWriter::new([&PREFIX[..], &[NO_DICTIONARY]].concat(), 4096, 11, 22);
    packer.write_all(wasm).expect("a vector takes any write");
    let code = packer.into_inner();
    let length = u32::try_from(code.len()).unwrap_or(u32::MAX).to_be_bytes();
    let copy_and_return = [DUP1, PUSH1, LOADER_BYTES, PUSH0, CODECOPY, PUSH0, RETURN, 0];
    [&[PUSH4], &length[..], &copy_and_return, &code].concat().into()
}
