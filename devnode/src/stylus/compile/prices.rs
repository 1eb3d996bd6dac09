//! What each instruction costs in ink, and what it does to the height of the operand stack.

use wasmparser::Operator::{self, *};

use super::Summary;
use crate::stylus::Refusal;

/// Added to the instructions of every basic block.
pub(super) const BLOCK_INK: u64 = 2_450;
/// For each byte of `memory.copy` and `memory.fill`.
pub(super) const BULK_BYTE_INK: i64 = 100;

#[derive(Clone, Copy)]
pub(super) struct Price {
    pub(super) ink: u64,
    /// Values pushed less values popped. Those that come from a block's or callee's type are left out.
    pub(super) growth: i32,
}

pub(super) fn ends_block(operator: &Operator) -> bool {
    matches!(
        operator,
        End | Else
            | Return
            | Loop { .. }
            | If { .. }
            | Br { .. }
            | BrIf { .. }
            | BrTable { .. }
            | Call { .. }
            | CallIndirect { .. }
    )
}

/// An instruction without a price is one that Stylus refuses.
#[rustfmt::skip]
pub(super) fn price(operator: &Operator, summary: &Summary) -> Result<Price, Refusal> {
    let (ink, growth) = match operator {
        Nop | Unreachable | Return | Block { .. } | Loop { .. } | Else | End => (1, 0),
        I32Const { .. } | I64Const { .. } => (1, 1),
        Drop => (9, -1),
        Select => (1_250, -2),

        Br { .. } => (765, 0),
        BrIf { .. } | If { .. } => (765, -1),
        BrTable { targets } => (2_400 + 325 * u64::from(targets.len()), -1),
        Call { .. } => (3_800, 0),
        CallIndirect { type_index, .. } => (13_610 + 650 * u64::from(summary.type_arity(*type_index).params), -1),

        LocalGet { .. } => (75, 1),
        LocalTee { .. } => (75, 0),
        LocalSet { .. } => (210, -1),
        GlobalGet { .. } => (225, 1),
        GlobalSet { .. } => (575, -1),

        I32Load { .. } | I32Load8S { .. } | I32Load8U { .. } | I32Load16S { .. } | I32Load16U { .. } => (670, 0),
        I64Load { .. } | I64Load8S { .. } | I64Load8U { .. } | I64Load16S { .. } | I64Load16U { .. }
        | I64Load32S { .. } | I64Load32U { .. } => (680, 0),
        I32Store { .. } | I32Store8 { .. } | I32Store16 { .. } => (825, -2),
        I64Store { .. } | I64Store8 { .. } | I64Store16 { .. } | I64Store32 { .. } => (950, -2),
        MemoryCopy { .. } | MemoryFill { .. } => (950, -3),
        MemorySize { .. } => (3_000, 1),
        MemoryGrow { .. } => (8_050, 0),

        I32Eqz => (170, 0),
        I64Eqz => (225, 0),
        I32Eq | I32Ne | I32LtS | I32LtU | I32GtS | I32GtU | I32LeS | I32LeU | I32GeS | I32GeU => (170, -1),
        I64Eq | I64Ne | I64LtS | I64LtU | I64GtS | I64GtU | I64LeS | I64LeU | I64GeS | I64GeU => (225, -1),

        I32Add | I32Sub | I32And | I32Or | I32Xor | I32Shl | I32ShrS | I32ShrU | I32Rotl | I32Rotr => (70, -1),
        I64Add | I64Sub | I64And | I64Or | I64Xor | I64Shl | I64ShrS | I64ShrU | I64Rotl | I64Rotr => (100, -1),
        I32Mul | I64Mul => (160, -1),
        I32DivS | I32DivU | I32RemS | I32RemU => (1_120, -1),
        I64DivS | I64DivU | I64RemS | I64RemU => (1_270, -1),
        I32Clz | I32Ctz | I64Clz | I64Ctz => (210, 0),
        I32Popcnt => (2_650, 0),
        I64Popcnt => (6_000, 0),
        I32WrapI64 | I64ExtendI32S | I64ExtendI32U | I32Extend8S | I32Extend16S
        | I64Extend8S | I64Extend16S | I64Extend32S => (100, 0),

        other => return Err(Refusal::Unsupported(format!("the instruction {other:?}"))),
    };
    Ok(Price { ink, growth })
}
