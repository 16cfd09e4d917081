//! Compiling a piece of code once for each instruction set, and running the copy that suits the processor.

/// Evaluates `$body` with `$simd` bound to `$level`'s instruction set, and compiled for it. SSE4.2 has nothing
/// that these loops need, so it shares SSE2's copy.
#[cfg(target_arch = "x86_64")]
macro_rules! dispatch {
    ($level:expr, $simd:pat => $body:expr) => {{
        let level: fearless_simd::Level = $level;
        if !cfg!(disable_dispatch_avx512) && let Some(token) = level.as_avx512() {
            dispatch!(@on token, $simd => $body)
        } else if let Some(token) = level.as_avx2() {
            dispatch!(@on token, $simd => $body)
        } else {
            // All code is compiled for SSE2. By way of `vectorize`, this copy would only be optimised twice.
            let $simd = level.as_sse2().expect("every x86-64 processor has SSE2");
            $crate::base::simd::dispatcher::apart(#[inline(always)] || $body)
        }
    }};
    (@on $token:ident, $simd:pat => $body:expr) => {{
        let $simd = $token;
        fearless_simd::Simd::vectorize($token, #[inline(always)] || $body)
    }};
}
#[cfg(target_arch = "x86_64")]
pub(crate) use dispatch;
#[cfg(not(target_arch = "x86_64"))]
pub(crate) use fearless_simd::dispatch;

/// Keeps the baseline's copy of a loop out of its caller, as the other instruction sets' are.
#[cfg(target_arch = "x86_64")]
#[inline(never)]
pub(crate) fn apart<R>(body: impl FnOnce() -> R) -> R {
    body()
}
