//! The designs that the tests open, and the engine's verdict on what they download.

use std::path::{Path, PathBuf};
use std::{env, fs};

use macroplace_core::{Design, Placement, ReadOptions, SourceFile, read_design};

pub fn example(name: &str) -> PathBuf {
    crate::support::example(name).into()
}

pub fn benchmark(path: &str) -> PathBuf {
    let folder = env::var_os("MACROPLACE_BENCHMARKS").expect("MACROPLACE_BENCHMARKS is set");
    Path::new(&folder).join(path)
}

/// A library with one 40 × 30 module, and a parent that chains three of them in 100 × 100.
pub fn small_design() -> [&'static str; 2] {
    let library = "\
MODULE stage; TYPE GENERAL; DIMENSIONS 0 0 40 0 40 30 0 30;
IOLIST; d I 0 10 1 METAL2; q O 40 20 1 METAL2; ENDIOLIST;
ENDMODULE;
";
    let parent = "\
MODULE chain; TYPE PARENT; DIMENSIONS 0 0 100 0 100 100 0 100;
IOLIST; source PI 0 50 1 METAL2; ENDIOLIST;
NETWORK;
first stage source a;
middle stage a b;
last stage b;
ENDNETWORK;
ENDMODULE;
";
    [library, parent]
}

pub fn read(file: &Path, options: &ReadOptions) -> Design {
    read_all(&[file.to_owned()], options)
}

pub fn read_all(files: &[PathBuf], options: &ReadOptions) -> Design {
    let load = |file: &PathBuf| SourceFile::new(file.to_str().unwrap(), fs::read(file).unwrap());
    read_design(&Vec::from_iter(files.iter().map(load)), options).unwrap()
}

/// Asserts that `placement` breaks no rule, and has the wirelength that it claims.
pub fn assert_legal(design: &Design, placement: &Placement) {
    let verdict = design.check(placement);
    assert!(verdict.is_legal(), "{:?}", verdict.violations);
    assert_eq!(verdict.hpwl, Some(placement.hpwl));
}
