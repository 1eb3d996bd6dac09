//! Reads a module, holds it to the rules of activation, and keeps what metering and pricing need.

use wasmparser::{
    Export, ExternalKind, FuncType, FunctionBody, Import, Parser, Payload, SectionLimited, TypeRef, ValType,
    Validator, WasmFeatures,
};

use super::{ENTRYPOINT, MEMORY};
use crate::stylus::host::{Hook, PAY_FOR_MEMORY_GROW};
use crate::stylus::{MAX_PAGES, Refusal};

/// Bulk memory is on for `memory.copy` and `memory.fill`; its other instructions have no price.
const FEATURES: WasmFeatures = WasmFeatures::MUTABLE_GLOBAL
    .union(WasmFeatures::SIGN_EXTENSION)
    .union(WasmFeatures::MULTI_VALUE)
    .union(WasmFeatures::BULK_MEMORY);

pub(super) fn parser() -> Parser {
    let mut parser = Parser::new(0);
    parser.set_features(FEATURES);
    parser
}

#[derive(Clone, Copy)]
pub(in crate::stylus) struct Arity {
    pub(in crate::stylus) params: u32,
    pub(in crate::stylus) results: u32,
}

#[derive(Default)]
pub(in crate::stylus) struct Summary<'a> {
    pub(in crate::stylus) imports: Vec<&'static Hook>,
    pub(in crate::stylus) globals: u32,
    pub(in crate::stylus) initial_pages: u64,
    pub(in crate::stylus) uses_multi_value: bool,
    /// The size of the data and element sections without their leading counts.
    pub(in crate::stylus) segment_bytes: u64,
    pub(super) maximum_pages: Option<u64>,
    pub(super) entrypoint: u32,
    pub(super) bodies: Vec<FunctionBody<'a>>,
    /// The import to call before each `memory.grow`, unless the memory's size is fixed.
    pub(super) pay_for_growth: Option<u32>,
    types: Vec<FuncType>,
    /// The type index of each function, the imported ones first.
    functions: Vec<u32>,
    exports: Vec<Export<'a>>,
}

impl<'a> Summary<'a> {
    pub(in crate::stylus) fn of(wasm: &'a [u8]) -> Result<Self, Refusal> {
        let validate = |features| Validator::new_with_features(features).validate_all(wasm);
        let uses_multi_value = validate(FEATURES.difference(WasmFeatures::MULTI_VALUE)).is_err();
        if uses_multi_value {
            validate(FEATURES)?;
        }
        // From here on, every index in the module is known to be in range.
        let mut summary = Self { uses_multi_value, ..Self::default() };
        for payload in parser().parse_all(wasm) {
            summary.read(payload?)?;
        }
        summary.check_exports()?;
        if summary.maximum_pages != Some(summary.initial_pages) {
            let import = summary.imports.iter().position(|hook| hook.name == PAY_FOR_MEMORY_GROW);
            summary.pay_for_growth = Some(import.ok_or(Refusal::UnpaidGrowth)? as u32);
        }
        Ok(summary)
    }

    pub(in crate::stylus) fn defined_functions(&self) -> Vec<Arity> {
        self.functions[self.imports.len()..].iter().map(|&index| self.type_arity(index)).collect()
    }

    pub(super) fn function_arity(&self, function: u32) -> Arity {
        self.type_arity(self.functions[function as usize])
    }

    pub(super) fn type_arity(&self, index: u32) -> Arity {
        let signature = &self.types[index as usize];
        Arity { params: signature.params().len() as u32, results: signature.results().len() as u32 }
    }

    fn read(&mut self, payload: Payload<'a>) -> Result<(), Refusal> {
        match payload {
            Payload::TypeSection(types) => {
                self.types = types.into_iter_err_on_gc_types().collect::<Result<_, _>>()?;
            }
            Payload::ImportSection(imports) => {
                imports.into_imports().try_for_each(|import| self.import(import?))?;
            }
            Payload::FunctionSection(functions) => {
                Refusal::above(4_096, "functions", functions.count())?;
                self.functions.extend(functions.into_iter().collect::<Result<Vec<_>, _>>()?);
            }
            Payload::TableSection(tables) => {
                for table in tables {
                    Refusal::above(4_096, "table entries", table?.ty.initial)?;
                }
            }
            Payload::MemorySection(memories) => {
                for memory in memories {
                    let memory = memory?;
                    Refusal::above(MAX_PAGES, "memory pages", memory.initial)?;
                    (self.initial_pages, self.maximum_pages) = (memory.initial, memory.maximum);
                }
            }
            Payload::GlobalSection(globals) => self.globals = globals.count(),
            Payload::ExportSection(exports) => {
                Refusal::above(1_024, "exports", exports.count())?;
                self.exports = exports.into_iter().collect::<Result<_, _>>()?;
            }
            Payload::ElementSection(elements) => {
                Refusal::above(4_096, "bytes of element segments", content_bytes(&elements))?;
                self.segments("element segments", &elements)?;
            }
            Payload::DataSection(data) => self.segments("data segments", &data)?,
            Payload::CodeSectionEntry(body) => self.bodies.push(body),
            Payload::StartSection { .. } => return Err(Refusal::Unsupported("a start function".into())),
            Payload::DataCountSection { .. } => {
                return Err(Refusal::Unsupported("a DataCount section".into()));
            }
            _ => {}
        }
        Ok(())
    }

    fn segments<T>(&mut self, what: &'static str, section: &SectionLimited<T>) -> Result<(), Refusal> {
        self.segment_bytes += content_bytes(section);
        Refusal::above(128, what, section.count())
    }

    fn import(&mut self, import: Import) -> Result<(), Refusal> {
        // Escaped, because the name ends up on a terminal.
        let name = || format!("{}.{}", import.module.escape_debug(), import.name.escape_debug());
        let TypeRef::Func(type_index) = import.ty else {
            return Err(Refusal::Unsupported(format!("the import {}, which is no function,", name())));
        };
        let hook = Hook::find(import.module, import.name).ok_or_else(|| Refusal::UnknownImport(name()))?;
        if !hook.has_type(&self.types[type_index as usize]) {
            return Err(Refusal::ImportType(hook.name));
        }
        self.imports.push(hook);
        self.functions.push(type_index);
        Ok(())
    }

    fn check_exports(&mut self) -> Result<(), Refusal> {
        if let Some(reserved) = self.exports.iter().find(|export| export.name.starts_with("stylus")) {
            let name = reserved.name.escape_debug();
            return Err(Refusal::Unsupported(format!("the export {name}, whose prefix is reserved,")));
        }
        let find = |name, kind| self.exports.iter().find(|export| export.name == name && export.kind == kind);
        find(MEMORY, ExternalKind::Memory).ok_or(Refusal::MissingExport("its memory as `memory`"))?;
        let entrypoint = find(ENTRYPOINT, ExternalKind::Func).filter(|export| {
            self.types[self.functions[export.index as usize] as usize]
                == FuncType::new([ValType::I32], [ValType::I32])
        });
        self.entrypoint = entrypoint.ok_or(Refusal::MissingExport("`user_entrypoint(i32) -> i32`"))?.index;
        Ok(())
    }
}

fn content_bytes<T>(section: &SectionLimited<T>) -> u64 {
    section.range().end - section.original_position()
}
