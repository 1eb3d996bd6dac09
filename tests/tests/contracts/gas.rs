//! The ceilings. Gas is deterministic, so these are tests and not timings.

use roster_tests::gas::{SIZE_CEILING, deployed_size, growth, table};
use roster_tests::{Net, evm, net};

#[test]
#[cfg_attr(external_node, ignore = "other tests cache the programs meanwhile; run scripts/gas")]
fn every_operation_is_within_its_ceiling() {
    for row in table::measure(Net::start()) {
        assert!(row.is_within_ceilings(), "{row:?} against {:?}", row.operation.limits());
    }
}

#[test]
fn every_program_is_within_its_size() {
    for program in [net().store, net().implementation, net().auth] {
        assert!(deployed_size(net(), program) <= SIZE_CEILING);
    }
}

#[test]
#[cfg_attr(external_node, ignore = "runs in process")]
fn no_cost_grows_with_the_group_or_the_store() {
    for comparison in growth::measure() {
        assert!(comparison.is_flat(), "{comparison:?}");
    }
}

#[test]
fn the_meter_reads_a_cold_call_to_nothing_as_2600() {
    let (meter, nobody) = (net().deploy(evm::gas_meter()), alloy::primitives::Address::random());
    let answer = net().rehearse(net().now(), meter, meter, nobody.into_word().as_slice()).unwrap();
    assert_eq!(alloy::primitives::U256::from_be_slice(&answer[64..]), 2600);
}
