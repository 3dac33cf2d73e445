//! Finds the page that the program embeds. In a user's checkout that is what `./run` left in `dist/`.
//! `cargo install --git` works in a checkout of Cargo's own, and there the page is built now.

use std::env;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// How `./run page` says that its tools are missing.
const NO_TOOLS: i32 = 3;

fn main() {
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").expect("Cargo sets it"));
    let root = package.parent().expect("the package is in the workspace");
    let page = if is_cargos_checkout(root) {
        build_page(root)
    } else {
        built_page(root)
    };
    println!("cargo::rustc-env=MACROPLACE_PAGE={}", page.display());
}

/// Either sign will do, as Cargo promises neither.
fn is_cargos_checkout(root: &Path) -> bool {
    let place = root.ancestors().nth(2);
    root.join(".cargo-ok").exists() || place.is_some_and(|it| it.ends_with("git/checkouts"))
}

fn built_page(root: &Path) -> PathBuf {
    let page = root.join("dist");
    // While a folder that it watches is missing, Cargo builds the program again every time.
    _ = fs::create_dir(&page);
    // The compiler tracks the files that it embedded, but would not notice a new one.
    println!("cargo::rerun-if-changed=../dist");
    if !page.join("index.html").exists() {
        println!(
            "cargo::warning=the page is not built, so this program will serve only the API. \
             `./run build` builds both."
        );
    }
    page
}

fn build_page(root: &Path) -> PathBuf {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it"));
    let (script, page) = (root.join("run"), out.join("page"));
    // The page has a profile of its own, so sharing the user's folder does not wait for our lock.
    let shared = env::var_os("CARGO_TARGET_DIR").filter(|it| Path::new(it).is_absolute());
    _ = fs::remove_dir_all(&page);
    let mut command = Command::new(&script);
    command.arg("page").arg(&page);
    command.env(
        "CARGO_TARGET_DIR",
        shared.unwrap_or(out.join("target").into()),
    );
    for (name, _) in env::vars_os().filter(|(name, _)| describes_this_build(name)) {
        command.env_remove(name);
    }
    // A missing file always counts as changed, so no later build in this folder keeps this page.
    println!("cargo::rerun-if-changed={}", out.join("never").display());
    let script = script.display();
    match command.status().map(|status| status.code()) {
        Ok(Some(0)) => {}
        Ok(Some(NO_TOOLS)) => println!(
            "cargo::error=the tools that build the page are missing. Run this once, then install \
             again: '{script}' setup"
        ),
        failure => panic!("`{script} page` failed: {failure:?}"),
    }
    page
}

/// What Cargo tells us of the native build would mislead the build for WebAssembly.
fn describes_this_build(variable: &OsStr) -> bool {
    let name = variable.to_string_lossy();
    ["CARGO", "CARGO_ENCODED_RUSTFLAGS", "RUSTC", "RUSTDOC"].contains(&&*name)
        || ["CARGO_CFG_", "CARGO_FEATURE_"]
            .iter()
            .any(|prefix| name.starts_with(prefix))
}
