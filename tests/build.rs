//! Tells the tests whether they run on someone else's node, so that those which cannot are reported as ignored.

fn main() {
    println!("cargo::rerun-if-env-changed=ROSTER_RPC_URL");
    println!("cargo::rustc-check-cfg=cfg(external_node)");
    if std::env::var_os("ROSTER_RPC_URL").is_some_and(|url| !url.is_empty()) {
        println!("cargo::rustc-cfg=external_node");
    }
}
