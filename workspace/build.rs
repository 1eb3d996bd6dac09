//! The pages are embedded, and their files' names change with each build of them.

fn main() {
    println!("cargo::rerun-if-changed=../web/dist");
}
