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

/// The values that one vector instruction handles, at most. Sums keep this many partial sums
/// whatever the processor, so their rounding does not depend on it.
pub(crate) const LANES: usize = 16;
pub(crate) type Lanes = [f32; LANES];

/// Adds the lanes pairwise, which takes four steps instead of fifteen.
#[inline(always)]
pub(crate) fn sum_lanes(lanes: Lanes) -> f32 {
    let eight: [f32; 8] = std::array::from_fn(|lane| lanes[lane] + lanes[lane + 8]);
    let four: [f32; 4] = std::array::from_fn(|lane| eight[lane] + eight[lane + 4]);
    (four[0] + four[2]) + (four[1] + four[3])
}

/// One instruction, which `f32::max` with its care for NaN is not.
#[inline(always)]
pub(crate) fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(crate) fn smaller(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}
