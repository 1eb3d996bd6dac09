//! Functions' names. The chain holds only selectors, so the signatures that were typed here are remembered.

use std::{
    collections::BTreeSet,
    fs::OpenOptions,
    io::Write,
    path::{Path, PathBuf},
};

use alloy::{json_abi::JsonAbi, primitives::Selector};
use anyhow::{Context as _, Result};
use roster_client::calls::{Function, Scope};
use serde_json::Value;

use crate::context::Context;

/// One signature a line, under the home. A line proves itself by its hash, so a damaged one does no harm.
const FILE: &str = "functions.v1.txt";

#[derive(clap::Args)]
pub(crate) struct AbiOption {
    /// Learn the functions' names from an ABI, or from Foundry's or Hardhat's artifact; may be repeated
    #[arg(long, value_name = "FILE")]
    abi: Vec<PathBuf>,
}

impl AbiOption {
    pub(crate) fn names(&self, context: &Context, typed: &[Function]) -> Result<Names> {
        let mut functions = typed.to_vec();
        for path in &self.abi {
            functions.extend(
                read_abi(path).with_context(|| format!("cannot read an ABI from {}", path.display()))?,
            );
        }
        Ok(Names::learning(context, &functions))
    }
}

fn read_abi(path: &Path) -> Result<Vec<Function>> {
    let json: Value = serde_json::from_slice(&std::fs::read(path)?)?;
    let abi: JsonAbi = serde_json::from_str(&json.get("abi").unwrap_or(&json).to_string())?;
    Ok(abi.functions().filter_map(|function| function.signature().parse().ok()).collect())
}

pub(crate) struct Names(BTreeSet<Function>);

impl Names {
    /// Those that are remembered, and these. Names are only a help, so a home that cannot keep them is no failure.
    pub(crate) fn learning(context: &Context, functions: &[Function]) -> Self {
        let home = context.home().ok();
        let text = home.as_ref().and_then(|home| std::fs::read_to_string(home.join(FILE)).ok());
        let mut known: BTreeSet<Function> =
            text.unwrap_or_default().lines().filter_map(|line| line.parse().ok()).collect();
        let new = functions
            .iter()
            .filter(|&function| function.signature.is_some() && known.insert(function.clone()));
        let lines: String = new.map(|function| format!("{function}\n")).collect();
        if let Some(home) = home.filter(|home| !lines.is_empty() && std::fs::create_dir_all(home).is_ok()) {
            let file = OpenOptions::new().create(true).append(true).open(home.join(FILE));
            let _ = file.and_then(|mut file| file.write_all(lines.as_bytes()));
        }
        Self(known)
    }

    /// The signature of the scope's function, if exactly one is known.
    pub(crate) fn signature(&self, scope: Scope) -> Option<&str> {
        let mut matching = self.0.iter().filter(|function| Some(function.selector) == scope.selector());
        matching.next().filter(|_| matching.next().is_none())?.signature.as_deref()
    }

    pub(crate) fn function(&self, scope: Scope) -> String {
        let unnamed = || scope.selector().as_ref().map_or("every function".to_owned(), Selector::to_string);
        self.signature(scope).map_or_else(unnamed, str::to_owned)
    }

    /// `mint(address,uint256) of 0x…`.
    pub(crate) fn calls(&self, scope: Scope) -> String {
        format!("{} of {}", self.function(scope), contract(scope))
    }

    /// A sentence, with the selectors in it spelled out.
    pub(crate) fn spelled_out(&self, sentence: &impl ToString) -> String {
        let named = |word: &str| {
            let selector = word.parse().ok().filter(|_| word.starts_with("0x"))?;
            self.signature(Scope::Function(Default::default(), selector))
        };
        sentence.to_string().split(' ').map(|word| named(word).unwrap_or(word)).collect::<Vec<_>>().join(" ")
    }
}

pub(super) fn contract(scope: Scope) -> String {
    scope.contract().map_or("every contract".to_owned(), |contract| contract.to_string())
}
