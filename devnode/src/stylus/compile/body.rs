//! Rewrites one function: it takes its stack on entry, and pays for each basic block in advance.

use wasm_encoder::reencode::{Reencode, RoundtripReencoder};
use wasm_encoder::{BlockType, Function, InstructionSink};
use wasmparser::{FunctionBody, Operator};

use super::frame_size::frame_words;
use super::prices::{BLOCK_INK, BULK_BYTE_INK, Price, ends_block, price};
use super::{Meters, Summary};
use crate::stylus::Refusal;

pub(super) struct Instruction<'a> {
    pub(super) operator: Operator<'a>,
    pub(super) price: Price,
    bytes: &'a [u8],
}

pub(super) fn meter(
    wasm: &[u8],
    body: &FunctionBody,
    summary: &Summary,
    meters: Meters,
) -> Result<Function, Refusal> {
    let locals =
        body.get_locals_reader()?.into_iter().map(|group| Ok(group?.0)).sum::<Result<u32, Refusal>>()?;
    Refusal::above(348, "locals in a function", locals)?;
    let code = instructions(wasm, body, summary)?;
    Refusal::above(65_536, "instructions in a function", code.len() as u64)?;
    let words = frame_words(&code, locals, summary);
    Refusal::above(10_240, "words of stack in a function", words)?;

    let mut function = RoundtripReencoder.new_function_with_parsed_locals(body).map_err(Refusal::invalid)?;
    meters.take_stack(&mut function.instructions(), words);
    let last = code.last().expect("a valid function closes with `end`");
    for block in code.split_inclusive(|instruction| ends_block(&instruction.operator)) {
        let ink = BLOCK_INK + block.iter().map(|instruction| instruction.price.ink).sum::<u64>();
        meters.pay_for_block(&mut function.instructions(), ink);
        for instruction in block {
            let before = &mut function.instructions();
            match (&instruction.operator, summary.pay_for_growth) {
                (Operator::MemoryCopy { .. } | Operator::MemoryFill { .. }, _) => {
                    meters.pay_for_bytes(before)
                }
                (Operator::MemoryGrow { .. }, Some(hook)) => meters.pay_for_pages(before, hook),
                // Like Nitro, this misses a branch to the function's own label, which keeps its words.
                (Operator::Return, _) => meters.release_stack(before, words),
                _ if std::ptr::eq(instruction, last) => meters.release_stack(before, words),
                _ => {}
            }
            function.raw(instruction.bytes.iter().copied());
        }
    }
    Ok(function)
}

fn instructions<'a>(
    wasm: &'a [u8],
    body: &FunctionBody<'a>,
    summary: &Summary,
) -> Result<Vec<Instruction<'a>>, Refusal> {
    let mut reader = body.get_operators_reader()?;
    let mut code = Vec::new();
    while !reader.eof() {
        let (operator, start) = reader.read_with_offset()?;
        let bytes = &wasm[start as usize..reader.original_position() as usize];
        code.push(Instruction { price: price(&operator, summary)?, operator, bytes });
    }
    Ok(code)
}

impl Meters {
    fn take_stack(self, code: &mut InstructionSink, words: u32) {
        code.global_get(self.stack).i32_const(words as i32).i32_sub().global_set(self.stack);
        trap_if(code.global_get(self.stack).i32_const(0).i32_le_s());
    }

    fn release_stack(self, code: &mut InstructionSink, words: u32) {
        code.global_get(self.stack).i32_const(words as i32).i32_add().global_set(self.stack);
    }

    fn pay_for_block(self, code: &mut InstructionSink, ink: u64) {
        self.subtract_ink(code.global_get(self.ink).i64_const(ink as i64));
    }

    /// The count of bytes is on top of the stack, and stays there.
    fn pay_for_bytes(self, code: &mut InstructionSink) {
        code.global_set(self.operand).global_get(self.operand).global_get(self.ink);
        self.subtract_ink(
            code.global_get(self.operand).i64_extend_i32_u().i64_const(BULK_BYTE_INK).i64_mul(),
        );
    }

    /// The count of pages is on top of the stack, and stays there.
    fn pay_for_pages(self, code: &mut InstructionSink, hook: u32) {
        code.global_set(self.operand).global_get(self.operand).global_get(self.operand).call(hook);
    }

    /// Takes the ink left and a price from the stack.
    fn subtract_ink(self, code: &mut InstructionSink) {
        trap_if(code.i64_sub().global_set(self.ink).global_get(self.ink).i64_const(0).i64_lt_s());
    }
}

fn trap_if(code: &mut InstructionSink) {
    code.if_(BlockType::Empty).unreachable().end();
}
