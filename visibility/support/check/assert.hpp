#pragma once

#include <cstdio>
#include <cstdlib>

/// States an invariant. Builds with the tests check it; others do not evaluate it.
#ifdef LAMPLIGHT_ASSERTIONS
#define LAMPLIGHT_ASSERT(condition) \
    (static_cast<bool>(condition) ? void() : ::lamplight::assertion_failed(#condition, __FILE__, __LINE__))
#else
#define LAMPLIGHT_ASSERT(condition) static_cast<void>(sizeof(static_cast<bool>(condition)))
#endif

namespace lamplight {

[[noreturn, gnu::cold]] inline void assertion_failed(const char* condition, const char* file, int line) {
    std::fprintf(stderr, "%s:%d: this should hold, but does not: %s\n", file, line, condition);
    std::abort();
}

}  // namespace lamplight
