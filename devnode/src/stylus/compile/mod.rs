//! From a user's module to one that meters itself. `summary` checks it against the rules of
//! activation; this file copies it, with two more globals, and `body` rewrites each function to
//! keep them.

mod body;
mod frame_size;
mod prices;
mod summary;

use wasm_encoder::reencode::{Reencode, RoundtripReencoder};
use wasm_encoder::{
    CodeSection, ConstExpr, ExportKind, ExportSection, GlobalSection, GlobalType, MemorySection, MemoryType,
    Module, RawSection, ValType,
};
use wasmparser::Payload;

use super::{MAX_PAGES, Refusal, STACK_WORDS};
pub(super) use summary::Summary;

pub(super) const ENTRYPOINT: &str = "user_entrypoint";
pub(super) const MEMORY: &str = "memory";
/// An exported i64: the ink left. A program that traps with it below zero has run out.
pub(super) const INK: &str = "ink";
/// An exported i32: the words of stack left. The same holds for it at zero or below.
pub(super) const STACK: &str = "stack";

/// The indices of the globals that are added after the module's own.
#[derive(Clone, Copy)]
struct Meters {
    ink: u32,
    stack: u32,
    /// Holds an operand for a moment, since WASM cannot duplicate one.
    operand: u32,
}

pub(super) fn add_meters(wasm: &[u8], summary: &Summary) -> Result<Vec<u8>, Refusal> {
    let meters = Meters { ink: summary.globals, stack: summary.globals + 1, operand: summary.globals + 2 };
    let mut module = Module::new();
    let mut globals = GlobalSection::new();
    for payload in summary::parser().parse_all(wasm) {
        match payload? {
            Payload::MemorySection(_) => {
                module.section(&bounded_memory(summary));
            }
            // Written with the exports, which every program has and which come next.
            Payload::GlobalSection(own) => {
                RoundtripReencoder.parse_global_section(&mut globals, own).map_err(Refusal::invalid)?;
            }
            Payload::ExportSection(_) => {
                module.section(with_meters(&mut globals)).section(&exports(summary, meters));
            }
            Payload::CodeSectionStart { .. } => {
                let mut code = CodeSection::new();
                for function in &summary.bodies {
                    code.function(&body::meter(wasm, function, summary, meters)?);
                }
                module.section(&code);
            }
            Payload::CustomSection(_) => {}
            other => {
                if let Some((id, range)) = other.as_section() {
                    module.section(&RawSection { id, data: &wasm[range.start as usize..range.end as usize] });
                }
            }
        }
    }
    Ok(module.finish())
}

/// The page price already stops growth at the limit. This holds where a count overflows its hook.
fn bounded_memory(summary: &Summary) -> MemorySection {
    let mut section = MemorySection::new();
    section.memory(MemoryType {
        minimum: summary.initial_pages,
        maximum: Some(summary.maximum_pages.unwrap_or(MAX_PAGES).min(MAX_PAGES)),
        memory64: false,
        shared: false,
        page_size_log2: None,
    });
    section
}

fn with_meters(globals: &mut GlobalSection) -> &GlobalSection {
    let mutable = |val_type| GlobalType { val_type, mutable: true, shared: false };
    globals
        .global(mutable(ValType::I64), &ConstExpr::i64_const(0))
        .global(mutable(ValType::I32), &ConstExpr::i32_const(STACK_WORDS as i32))
        .global(mutable(ValType::I32), &ConstExpr::i32_const(0))
}

fn exports(summary: &Summary, meters: Meters) -> ExportSection {
    let mut section = ExportSection::new();
    section
        .export(ENTRYPOINT, ExportKind::Func, summary.entrypoint)
        .export(MEMORY, ExportKind::Memory, 0)
        .export(INK, ExportKind::Global, meters.ink)
        .export(STACK, ExportKind::Global, meters.stack);
    section
}
