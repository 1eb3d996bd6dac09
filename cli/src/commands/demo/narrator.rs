//! Tells each step of the demo as it happens, and fails when one turns out otherwise than told.

use std::fmt::Debug;

use alloy::{
    primitives::Address,
    sol_types::{SolCall, SolError},
};
use anyhow::{Result, bail, ensure};
use roster_client::{Group, Receipt, Unsent, rights};
use roster_contracts::interface::IUserGroup::verifyPermissionCall;
use serde_json::{Value, json};

use crate::{
    context::Context,
    output::{self, grouped, qr},
};

pub(super) struct Narrator<'a> {
    context: &'a Context,
    chapter: &'static str,
    steps: Vec<Value>,
    names: Vec<(Address, &'static str)>,
}

impl<'a> Narrator<'a> {
    pub(super) fn new(context: &'a Context) -> Self {
        Self { context, chapter: "", steps: Vec::new(), names: Vec::new() }
    }

    pub(super) fn introduce(&mut self, name: &'static str, account: Address) -> Result<()> {
        self.names.push((account, name));
        self.say(format!("  {name:<6} {account}"))
    }

    pub(super) fn name(&self, account: Address) -> String {
        self.with_names(account.to_string())
    }

    fn with_names(&self, text: String) -> String {
        self.names.iter().fold(text, |text, (account, name)| text.replace(&account.to_string(), name))
    }

    pub(super) fn say(&self, text: impl AsRef<str>) -> Result<()> {
        if self.context.json { Ok(()) } else { self.context.print(&(), text) }
    }

    pub(super) fn show_code(&self, link: &str) -> Result<()> {
        if self.context.json { Ok(()) } else { qr::draw(&mut std::io::stdout(), link) }
    }

    pub(super) fn chapter(&mut self, title: &'static str) -> Result<()> {
        self.chapter = title;
        self.say(format!("\n{title}"))
    }

    fn step(&mut self, text: String, l2_gas: u64, l1_gas: u64) -> Result<()> {
        self.steps.push(json!({ "chapter": self.chapter, "step": text, "gas": l2_gas + l1_gas, "l2Gas": l2_gas, "l1Gas": l1_gas }));
        let for_l1 = if l1_gas == 0 { String::new() } else { format!("  (+{} for L1)", grouped(l1_gas)) };
        self.say(format!("  {:>10} gas  {text}{for_l1}", grouped(l2_gas)))
    }

    pub(super) fn sent(&mut self, text: impl Into<String>, receipt: &Receipt) -> Result<()> {
        self.step(text.into(), receipt.l2_gas(), receipt.l1_gas)
    }

    /// Something that was looked up, and must be so.
    pub(super) fn fact(&mut self, text: &str, holds: bool) -> Result<()> {
        ensure!(holds, "this turned out to be false: {text}");
        self.step(text.to_owned(), 0, 0)
    }

    pub(super) async fn check(
        &mut self,
        group: &Group,
        account: Address,
        asked: u32,
        path: &str,
        expected: bool,
    ) -> Result<()> {
        let question = format!("may {} {} {path}?", self.name(account), rights::format(asked));
        let allowed = group.check(account, &path.parse()?, asked).await?;
        let answer = if allowed { "yes" } else { "no" };
        ensure!(allowed == expected, "the contract's answer is wrong: {question} {answer}");

        let call = verifyPermissionCall { account, resource: path.to_owned(), rights: asked };
        let (client, unsent) = (group.client(), Unsent::new(group.address(), call.abi_encode()));
        // A contract that asks pays nothing for L1 data, so only execution is told.
        self.step(format!("{question} {answer}"), client.estimate(client.address()?, &unsent).await?.l2, 0)
    }

    /// An attempt that the contract must refuse with an `E`.
    pub(super) fn refused<E: SolError>(
        &mut self,
        attempt: &str,
        outcome: roster_client::Result<impl Debug>,
    ) -> Result<()> {
        match outcome {
            Err(error) if error.refusal::<E>().is_some() => {
                self.step(self.with_names(format!("{attempt}: refused, as {error}")), 0, 0)
            }
            other => bail!("{attempt}: expected the refusal {}, and got {other:?}", E::SIGNATURE),
        }
    }

    pub(super) fn finish(&self, results: Value) -> Result<()> {
        let text = format!("\nAll {} steps turned out as told.", self.steps.len());
        self.context.print(&output::merged(results, &json!({ "steps": self.steps })), text)
    }
}
