//! How many words of the stack a function takes.
//!
//! Nitro measures the operand stack of the code with its ink checks in place, counts a block's
//! results from its start, and a callee's results while the arguments are still there.

use wasmparser::{BlockType, Operator};

use super::Summary;
use super::body::Instruction;
use super::prices::ends_block;
use super::summary::Arity;

const FIXED_WORDS: u32 = 4;
const BLOCK_CHECK_WORDS: u32 = 2;
const BULK_CHECK_WORDS: u32 = 4;

pub(super) fn frame_words(code: &[Instruction], locals: u32, summary: &Summary) -> u32 {
    let mut stack = Operands { height: 0, deepest: BLOCK_CHECK_WORDS };
    let mut block_heights = vec![0];
    for Instruction { operator, price, .. } in code {
        match operator {
            Operator::Call { function_index } => stack.apply(summary.function_arity(*function_index)),
            Operator::CallIndirect { type_index, .. } => stack.apply(summary.type_arity(*type_index)),
            Operator::MemoryCopy { .. } | Operator::MemoryFill { .. } => stack.reach(BULK_CHECK_WORDS),
            _ => {}
        }
        stack.height = stack.height.saturating_add_signed(price.growth);
        match operator {
            Operator::Block { blockty } | Operator::Loop { blockty } | Operator::If { blockty } => {
                stack.apply(match *blockty {
                    BlockType::Empty => Arity { params: 0, results: 0 },
                    BlockType::Type(_) => Arity { params: 0, results: 1 },
                    BlockType::FuncType(index) => summary.type_arity(index),
                });
                block_heights.push(stack.height);
            }
            Operator::Else => stack.height = block_heights.last().copied().unwrap_or_default(),
            Operator::End => stack.height = block_heights.pop().unwrap_or_default(),
            _ => {}
        }
        stack.reach(if ends_block(operator) { BLOCK_CHECK_WORDS } else { 0 });
    }
    locals + stack.deepest + FIXED_WORDS
}

struct Operands {
    height: u32,
    deepest: u32,
}

impl Operands {
    fn reach(&mut self, above: u32) {
        self.deepest = self.deepest.max(self.height + above);
    }

    fn apply(&mut self, arity: Arity) {
        self.reach(arity.results);
        self.height = (self.height + arity.results).saturating_sub(arity.params);
    }
}
