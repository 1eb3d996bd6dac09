//! From what a browser asks for to what is signed: every operation is checked, and as many as fit make one batch.

mod files;
mod keys;
mod op;
mod paths;

use alloy::primitives::{Address, B256};
use roster_client::{Change, Resource, time};
use serde::{Deserialize, Serialize};

use self::files::FileCheck;
pub(crate) use self::{
    op::{Note, Op},
    paths::{check_new_names, creates},
};
use crate::{
    error::{Code, Fault, Problem, Result},
    groups::Hosted,
    library::{Library, View},
    people::{Erasure, PASS_SECONDS, check_name},
    storage::Upload,
};

const MAX_OPS: usize = 5000;
/// A transaction's calldata stays under 90,000 bytes. The rest is for the batch's other fields and a signature.
const MAX_BYTES: usize = 86_000;
/// A transaction may run for 32 million gas. The rest is for checking the signature.
const MAX_GAS: u64 = 28_000_000;

#[derive(Clone)]
pub(crate) struct Planner {
    pub(crate) library: Library,
    pub(crate) max_file_bytes: u64,
}

/// A file that a batch reads.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Read {
    pub(crate) path: String,
    /// Where its bytes lie.
    pub(crate) source: Upload,
    /// When the version was written.
    pub(crate) time: u64,
}

/// What the workspace does for a batch, besides paying for it.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Effects {
    pub(crate) uploads: Vec<Upload>,
    pub(crate) reads: Vec<Read>,
    pub(crate) erasures: Vec<Erasure>,
    pub(crate) notes: Vec<Note>,
}

impl Effects {
    /// The notes as the signer gets them, if there are any.
    pub(crate) fn notes_text(&self) -> Option<String> {
        (!self.notes.is_empty()).then(|| serde_json::json!(self.notes).to_string())
    }
}

/// What some operations come to.
#[derive(Default)]
pub(crate) struct Plan {
    pub(crate) ops: Vec<Op>,
    pub(crate) changes: Vec<Change>,
    pub(crate) effects: Effects,
    bytes: usize,
    gas: u64,
}

impl Planner {
    /// The first operations, as many as one approval can cover. With an `author`, an upload must also have seen what
    /// it replaces.
    pub(crate) async fn plan(&self, hosted: &Hosted, ops: Vec<Op>, author: Option<Address>) -> Result<Plan> {
        check_company(&ops)?;
        let is_old = hosted.version == 1;
        if let Some(novelty) = ops.iter().find_map(Op::novelty).filter(|_| is_old) {
            hosted.group.require_version_2(novelty).await?;
        }
        // A version 1 group has no trail to prove its index whole, so the chain says what the file to write holds.
        let mut on_chain: Option<(String, B256)> = None;
        if let Some(path) = ops[0].path().filter(|_| is_old).and_then(|path| Resource::exact(path).ok()) {
            on_chain = Some((path.to_string(), hosted.group.content_of(&path).await?));
        }
        let max_file_bytes = self.max_file_bytes;
        let steps = self.library.read(hosted, move |view| {
            plan_each(view, &mut FileCheck::new(view, author, max_file_bytes, on_chain), ops)
        });
        let mut plan = Plan::default();
        for step in steps.await? {
            // A version 1 approval covers one call, and then has no room for notes.
            let is_apart =
                is_old && !plan.ops.is_empty() && !(plan.changes.is_empty() && step.changes.is_empty());
            if is_apart || plan.bytes + step.bytes > MAX_BYTES || plan.gas + step.gas > MAX_GAS {
                break;
            }
            plan.append(step);
        }
        Ok(plan)
    }

    /// The chain names the first path in conflict. The index can name them all, with who changed each and when.
    pub(crate) async fn explain(&self, hosted: &Hosted, ops: &[Op], refusal: Problem) -> Problem {
        if refusal.code != Code::Conflict {
            return refusal;
        }
        let found = self.plan(hosted, ops.to_vec(), None).await.err();
        found.filter(|found| found.code == Code::Conflict).unwrap_or(refusal)
    }
}

fn check_company(ops: &[Op]) -> Result<()> {
    if !(1..=MAX_OPS).contains(&ops.len()) {
        return Err(Code::BadRequest.because(format!("A request has 1 to {MAX_OPS} operations.")));
    }
    // A read, a write and a deletion are signed exactly as a move is, so a phone could not tell that bytes go out.
    let writes =
        |op: &Op| matches!(op, Op::Upload { .. } | Op::Restore { .. } | Op::Delete { .. } | Op::Move { .. });
    if ops.iter().any(|op| matches!(op, Op::Read { .. })) && ops.iter().any(writes) {
        return Err(Code::BadRequest.because("Reads and writes cannot share a batch."));
    }
    Ok(())
}

fn plan_each(view: &View, files: &mut FileCheck, ops: Vec<Op>) -> Result<Vec<Plan>> {
    let (mut steps, mut faults) = (Vec::new(), Vec::new());
    for (position, op) in ops.into_iter().enumerate() {
        match plan_one(view, files, &op).and_then(Plan::measured) {
            Ok(step) => steps.push(Plan { ops: vec![op], ..step }),
            Err(problem)
                if problem.is_passing() || matches!(problem.code, Code::Internal | Code::StorageFailed) =>
            {
                return Err(problem);
            }
            Err(problem) => {
                let (path, by) = files.blame(&op);
                faults.push(Fault { op: position, path, problem, by });
            }
        }
    }
    Problem::from_faults(faults).map(|()| steps)
}

fn plan_one(view: &View, files: &mut FileCheck, op: &Op) -> Result<Plan> {
    match op {
        Op::Upload { path, hash, size, previous_hash, replace } => {
            let upload = Upload { path: path.clone(), hash: *hash, size: *size };
            files.upload(upload, previous_hash.unwrap_or_default(), *replace)
        }
        Op::Restore { path, hash, previous_hash } => {
            files.restore(path, *hash, previous_hash.unwrap_or_default())
        }
        Op::Read { path, hash } => files.read(path, *hash),
        Op::Delete { path, hash } => files.delete(path, *hash),
        Op::Move { from, to, hash } => files.rename(from, to, *hash),
        Op::Erase { path, hash } => files.erase(path, *hash),
        Op::Call { data } => match Change::decode(data)? {
            Change::Record(_) => {
                Err(Code::BadRequest.because("Work is recorded by the file operations alone."))
            }
            Change::TransferOwnership(_) | Change::UpdateAuthority { .. } => {
                Err(Code::BadRequest.because("This call needs a transaction from the owner's own wallet."))
            }
            change => Ok(Plan::of(vec![change])),
        },
        Op::ReplaceKey { old, new } => {
            let changes = keys::replace(&*view.index.state()?, *old, *new, view.now)?;
            Ok(Plan::of(changes).noting(Note::ReplaceKey { old: *old, new: *new }))
        }
        Op::Identify {} => Ok(Plan::default().noting(Note::Identify { until: time::clock() + PASS_SECONDS })),
        Op::Name { account, name } => {
            if !name.is_empty() {
                check_name(name)?;
            }
            Ok(Plan::default().noting(Note::Name { account: *account, name: name.clone() }))
        }
    }
}

impl Plan {
    fn of(changes: Vec<Change>) -> Self {
        Self { changes, ..Self::default() }
    }

    fn noting(mut self, note: Note) -> Self {
        self.effects.notes.push(note);
        self
    }

    /// Notes are no calldata, but count as such, which bounds what a phone has to show.
    fn measured(mut self) -> Result<Self> {
        let calls = self.changes.iter().map(|change| 64 + change.calldata().len().next_multiple_of(32));
        let notes = self.effects.notes.iter().map(|note| serde_json::json!(note).to_string().len());
        (self.bytes, self.gas) = (calls.chain(notes).sum(), self.changes.iter().map(Change::gas).sum());
        if self.bytes > MAX_BYTES || self.gas > MAX_GAS {
            return Err(Code::TooLarge.because("This one operation is more than a transaction can hold."));
        }
        Ok(self)
    }

    fn append(&mut self, step: Self) {
        self.ops.extend(step.ops);
        self.changes.extend(step.changes);
        self.effects.uploads.extend(step.effects.uploads);
        self.effects.reads.extend(step.effects.reads);
        self.effects.erasures.extend(step.effects.erasures);
        self.effects.notes.extend(step.effects.notes);
        (self.bytes, self.gas) = (self.bytes + step.bytes, self.gas + step.gas);
    }
}
