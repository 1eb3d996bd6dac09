//! The file that Safe's Transaction Builder imports.

use alloy::primitives::{Address, keccak256};
use roster_client::{Unsent, time};
use serde_json::{Value, json};

/// A batch, which the Safe executes as one transaction.
pub(super) fn batch(chain_id: u64, safe: Option<Address>, summary: &str, transactions: &[Unsent]) -> Value {
    let entry = |Unsent { to, value, data, .. }: &Unsent| json!({ "to": to.to_string(), "value": value.to_string(), "data": data });
    let mut file = json!({
        "version": "1.0",
        "chainId": chain_id.to_string(),
        "createdAt": time::clock() * 1_000,
        "meta": {
            "name": null,
            "description": summary,
            "createdFromSafeAddress": safe.map(|safe| safe.to_string()).unwrap_or_default(),
        },
        "transactions": transactions.iter().map(entry).collect::<Vec<_>>(),
    });
    // Without a checksum the Builder warns that the file was altered. It covers all but the name.
    file["meta"]["checksum"] = json!(keccak256(hashed_form(&file)));
    file["meta"]["name"] = json!("Roster");
    file
}

/// JSON, but an object is the list of its keys in order, and then each value with a comma after it.
fn hashed_form(value: &Value) -> String {
    match value {
        Value::Array(items) => format!("[{}]", items.iter().map(hashed_form).collect::<Vec<_>>().join(",")),
        Value::Object(fields) => {
            let mut keys: Vec<_> = fields.keys().collect();
            keys.sort();
            let values: String = keys.iter().map(|&key| hashed_form(&fields[key]) + ",").collect();
            format!("{{{}{values}}}", json!(keys))
        }
        plain => plain.to_string(),
    }
}
