/// The choice of an instruction set at run time. Not installed.
#pragma once

#include <array>
#include <cstdlib>
#include <optional>
#include <string_view>

namespace lamplight::simd {

/// Each includes those before it.
enum class Isa { sse2, avx2, avx512 };
inline constexpr std::array<std::string_view, 3> isa_names{"sse2", "avx2", "avx512"};

inline Isa best_isa() {
#ifdef __x86_64__
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") || !__builtin_cpu_supports("bmi2"))
        return Isa::sse2;
    const bool wide = __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512bw");
    return wide ? Isa::avx512 : Isa::avx2;
#else
    return Isa::sse2;
#endif
}

/// What the user has asked for; empty if nothing.
inline std::string_view requested_isa_name() {
    const char* name = std::getenv("LAMPLIGHT_ISA");
    return name != nullptr ? name : "";
}

/// Empty unless that names a set which the processor has.
inline std::optional<Isa> requested_isa() {
    for (int isa = 0; isa <= static_cast<int>(best_isa()); ++isa) {
        if (isa_names[isa] == requested_isa_name()) return static_cast<Isa>(isa);
    }
    return std::nullopt;
}

/// Until it is initialised it is the least, which does no harm.
inline const Isa active_isa = requested_isa().value_or(best_isa());

#ifdef __x86_64__
template <typename Work>
[[gnu::target("avx2,fma,bmi,bmi2"), gnu::flatten]] auto run_with_avx2(Work work) {
    return work();
}

template <typename Work>
[[gnu::target("avx2,fma,bmi,bmi2,avx512f,avx512vl,avx512dq,avx512bw"), gnu::flatten]] auto run_with_avx512(
    Work work) {
    return work();
}
#endif

/// Runs `work`, and all that it inlines, in the active instruction set. `target_clones` would do the same,
/// but under GCC 12 an exception cannot leave it, and it crashes ThreadSanitizer.
template <typename Work>
auto dispatch(Work work) {
#if defined(__x86_64__) && !defined(LAMPLIGHT_ONE_ISA)
    if (active_isa == Isa::avx512) return run_with_avx512(work);
    if (active_isa == Isa::avx2) return run_with_avx2(work);
#endif
    return work();
}

}  // namespace lamplight::simd
