//! A compiled program with its price of entry, and the cache that keeps them by code hash.

use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use alloy::primitives::B256;
use alloy::primitives::map::B256Map;
use wasmi::{CompilationMode, Config, Engine, Extern, Instance, Module, Store};

use super::compile::{self, Summary};
use super::host::Hook;
use super::{MAX_WASM_BYTES_AT_ARBOS_51, Refusal, STACK_WORDS, code};
use crate::arbos::Version;

pub(crate) const BASE_CACHED_GAS: u64 = 352;
pub(crate) const BASE_UNCACHED_GAS: u64 = 8_832;

/// A program is a function of its code alone, so all the chains of a process share these.
static COMPILED: LazyLock<Mutex<B256Map<Arc<Program>>>> = LazyLock::new(Mutex::default);
const MAX_COMPILED: usize = 256;

pub(crate) struct Program {
    module: Module,
    imports: Vec<&'static Hook>,
    pub(crate) wasm_bytes: u64,
    pub(crate) initial_pages: u64,
    uses_multi_value: bool,
    cached_gas: u64,
    uncached_surcharge: u64,
}

impl Program {
    /// The program in `code`, whose hash is `hash`, if some version of ArbOS can run it.
    pub(crate) fn load(hash: B256, code: &[u8]) -> Result<Arc<Self>, Refusal> {
        let compiled = || COMPILED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(program) = compiled().get(&hash) {
            return Ok(program.clone());
        }
        let program = Arc::new(Self::compile(&code::unpack(code)?)?);
        let mut compiled = compiled();
        if compiled.len() >= MAX_COMPILED {
            compiled.clear();
        }
        compiled.insert(hash, program.clone());
        Ok(program)
    }

    /// The rules of activation that differ between versions.
    pub(crate) fn check_for(&self, version: Version) -> Result<(), Refusal> {
        match version {
            Version::V51 if self.wasm_bytes > MAX_WASM_BYTES_AT_ARBOS_51 as u64 => {
                Err(Refusal::TooLarge(MAX_WASM_BYTES_AT_ARBOS_51))
            }
            Version::V60 if self.uses_multi_value => Err(Refusal::Unsupported("multi-value".into())),
            Version::V51 | Version::V60 => Ok(()),
        }
    }

    /// The gas for entering the program, apart from its memory.
    pub(crate) fn entry_gas(&self, cached: bool) -> u64 {
        self.cached_gas + if cached { 0 } else { self.uncached_surcharge }
    }

    pub(super) fn instantiate(&self) -> Result<(Store<()>, Instance), wasmi::Error> {
        let mut store = Store::new(self.module.engine(), ());
        let imports: Vec<Extern> = self.imports.iter().map(|hook| hook.define(&mut store).into()).collect();
        let instance = Instance::new(&mut store, &self.module, &imports)?;
        Ok((store, instance))
    }

    fn compile(wasm: &[u8]) -> Result<Self, Refusal> {
        let summary = Summary::of(wasm)?;
        let metered = compile::add_meters(wasm, &summary)?;
        let wasm_bytes = wasm.len() as u64;
        let (cached_gas, uncached_surcharge) = size_gas(&summary, wasm_bytes);
        // The chain keeps each of the two in 16 bits.
        Refusal::above(u16::MAX.into(), "gas units at entry", cached_gas.max(uncached_surcharge))?;

        let program = Self {
            module: Module::new(&engine(), metered).map_err(Refusal::invalid)?,
            wasm_bytes,
            initial_pages: summary.initial_pages,
            uses_multi_value: summary.uses_multi_value,
            imports: summary.imports,
            cached_gas: BASE_CACHED_GAS + cached_gas,
            uncached_surcharge: BASE_UNCACHED_GAS + uncached_surcharge,
        };
        // This finds the segments that lie outside their memory or table.
        program.instantiate().map_err(Refusal::invalid)?;
        Ok(program)
    }
}

/// What the module's size adds to every entry, and to an uncached one. Each term is rounded down.
fn size_gas(summary: &Summary, wasm_bytes: u64) -> (u64, u64) {
    const METERING_GLOBALS: u64 = 4;
    let defined = summary.defined_functions();
    let functions = defined.len() as u64;
    let values: u64 = defined.iter().map(|signature| u64::from(signature.params + signature.results)).sum();
    let always = functions * 1_342 / 10_000
        + values * 89 / 100_000
        + wasm_bytes * 122 / 100_000
        + (u64::from(summary.globals) + METERING_GLOBALS) * 1_628 / 1_000
        + summary.segment_bytes * 75_244 / 100_000
        + summary.initial_pages * 5;
    let uncached = functions * 8_252 / 1_000 + values * 1_059 / 1_000 + wasm_bytes * 1_286 / 10_000;
    (always, uncached)
}

/// An engine never frees the code that it compiled, so each program has its own.
fn engine() -> Engine {
    let mut config = Config::default();
    config.compilation_mode(CompilationMode::Eager);
    // Both are roomy enough that the program's own stack meter always runs out first.
    config.set_max_recursion_depth(STACK_WORDS as usize).set_max_stack_height(8 << 20);
    Engine::new(&config)
}
