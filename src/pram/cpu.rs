//! Newer instructions for a hot loop, chosen at run time.
//!
//! A default x86-64 build may not even count bits in one instruction. Code that is inlined into
//! [`with_avx2`] is compiled twice, once for processors that have AVX2 and its companions.
#![allow(unsafe_code)]

/// Runs `body`. Mark it, and all that it calls, `#[inline(always)]`: the rest stays as it was.
#[inline(always)]
pub(crate) fn with_avx2<R>(body: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn run<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt")
        {
            // SAFETY: the processor has each of the features.
            return unsafe { run(body) };
        }
    }
    body()
}
