//! Run-time choice of vector instructions, so that one binary is both portable and fast.

/// Compiles a function for several generations of x86 and picks one when it is called. Elsewhere,
/// WebAssembly's simd128 included, the build's own target features apply.
macro_rules! vectorized {
    ($function:item) => {
        #[multiversion::multiversion(targets(
            "x86_64+avx512f+avx512vl+avx512bw+avx512dq+avx2+fma",
            "x86_64+avx2+fma",
            "x86_64+sse4.2",
        ))]
        $function
    };
}

pub(crate) use vectorized;
