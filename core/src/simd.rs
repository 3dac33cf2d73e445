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

/// exp(−distance) to single precision, in operations that vectorize; the library's does not.
#[inline(always)]
pub(crate) fn decay(distance: f32) -> f32 {
    // Adding 1.5·2²³ rounds to an integer and leaves it in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    let exponent = distance.min(60.0) * -std::f32::consts::LOG2_E;
    let rounded = exponent + ROUNDER;
    let rest = (exponent - (rounded - ROUNDER)) * std::f32::consts::LN_2;
    let mut series = 1.0 / 720.0;
    for coefficient in [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0] {
        series = series * rest + coefficient;
    }
    series * f32::from_bits(rounded.to_bits().wrapping_add(127) << 23)
}
