//! Prints the gas tables as Markdown, and fails if a figure passes its ceiling. `scripts/gas` runs it.

use std::process::ExitCode;

use roster_tests::gas::{SIZE_CEILING, deployed_size, growth, peer, table};
use roster_tests::{Net, programs};

fn main() -> ExitCode {
    let net = Net::start();
    let faults = [operations(net), sizes(net), growth()].concat();
    for fault in &faults {
        eprintln!("error: {fault}");
    }
    if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn operations(net: &'static Net) -> Vec<String> {
    let (rows, peer) = (table::measure(net), peer::access_manager(net));
    println!("| Operation | Roster | Ceiling | Uncached | AccessManager |\n|---|--:|--:|--:|--:|");
    for row in &rows {
        let (label, ceiling, uncached_ceiling) = row.operation.limits();
        let peer = peer.iter().find(|(operation, _)| *operation == row.operation).map(|&(_, gas)| gas);
        let [ceiling, peer] = [ceiling, peer].map(|gas| gas.map(grouped).unwrap_or_default());
        let note = uncached_ceiling.map(|most| format!(" (ceiling {})", grouped(most))).unwrap_or_default();
        println!(
            "| {label} | {} | {ceiling} | {}{note} | {peer} |",
            grouped(row.cached),
            grouped(row.uncached)
        );
    }
    let over = rows.iter().filter(|row| !row.is_within_ceilings());
    over.map(|row| format!("\"{}\" passes its ceiling", row.operation.limits().0)).collect()
}

fn sizes(net: &Net) -> Vec<String> {
    println!("\n| Program | Bytes on chain | Ceiling |\n|---|--:|--:|");
    let mut faults = Vec::new();
    for (name, address) in programs::NAMES.into_iter().zip([net.store, net.implementation, net.auth]) {
        let size = deployed_size(net, address);
        println!("| `{name}` | {} | {} |", grouped(size as u64), grouped(SIZE_CEILING as u64));
        if size > SIZE_CEILING {
            faults.push(format!("{name} is too large"));
        }
    }
    faults
}

fn growth() -> Vec<String> {
    println!("\n| Operation and settings | First | Second |\n|---|--:|--:|");
    let comparisons = growth::measure();
    for comparison in &comparisons {
        println!("| {} | {} | {} |", comparison.label, grouped(comparison.small), grouped(comparison.large));
    }
    let growing = comparisons.iter().filter(|comparison| !comparison.is_flat());
    growing.map(|comparison| format!("\"{}\" differs by more than 2%", comparison.label)).collect()
}

fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}
