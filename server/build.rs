//! Has Cargo rebuild the program when the page that it embeds changes.

fn main() {
    // The compiler tracks the files that it embedded, but would not notice a new one.
    println!("cargo::rerun-if-changed=../dist");
}
