//! Stylus programs: WASM that runs, and pays, as a frame of the EVM.
//!
//! `code` unpacks what is stored on chain. `compile` checks the module as activation does and
//! rewrites it to count its own ink and stack. `run` executes it on wasmi, and `host` answers what
//! it asks of the chain.

mod code;
mod compile;
mod host;
mod pages;
mod program;
mod recent;
mod run;

pub(crate) use code::{deployment_code, is_program};
pub(crate) use pages::{FREE_PAGES, MAX_PAGES, PAGE_GAS, Pages};
pub(crate) use program::{BASE_CACHED_GAS, BASE_UNCACHED_GAS, Program};
pub(crate) use recent::Recent;
pub(crate) use run::Run;

pub(crate) const INK_PER_GAS: u64 = 10_000;
pub(crate) const STACK_WORDS: u32 = 22_000;
const MAX_WASM_BYTES: usize = 256 << 10;
const MAX_WASM_BYTES_AT_ARBOS_51: usize = 128 << 10;

/// Why code cannot be activated.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("the code is not a Stylus program: it does not begin with 0xEFF000")]
    NotAProgram,
    #[error("brotli dictionary {0} is not supported")]
    Dictionary(u8),
    #[error("the code is not a whole brotli stream")]
    NotBrotli,
    #[error("the module unpacks to more than {0} bytes")]
    TooLarge(usize),
    #[error("invalid WASM: {0}")]
    Invalid(String),
    #[error("{0} is not supported")]
    Unsupported(String),
    #[error("too many {what}: {found} where the limit is {limit}")]
    TooMany { what: &'static str, found: u64, limit: u64 },
    #[error("the module does not export {0}")]
    MissingExport(&'static str),
    #[error("unknown host function {0}")]
    UnknownImport(String),
    #[error("host function vm_hooks.{0} is imported with the wrong type")]
    ImportType(&'static str),
    #[error("the memory can grow, but vm_hooks.pay_for_memory_grow is not imported")]
    UnpaidGrowth,
}

impl Refusal {
    fn invalid(cause: impl ToString) -> Self {
        Self::Invalid(cause.to_string())
    }

    fn above(limit: u64, what: &'static str, found: impl Into<u64>) -> Result<(), Self> {
        let found = found.into();
        if found > limit { Err(Self::TooMany { what, found, limit }) } else { Ok(()) }
    }
}

impl From<wasmparser::BinaryReaderError> for Refusal {
    fn from(error: wasmparser::BinaryReaderError) -> Self {
        Self::invalid(error)
    }
}
