#pragma once

#include <filesystem>

// Catch2 2 and 3 under one set of names.
#if __has_include(<catch2/catch_test_macros.hpp>)
#include <catch2/catch_approx.hpp>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators_all.hpp>
#include <catch2/matchers/catch_matchers_all.hpp>

using Catch::Approx;

// NOLINTNEXTLINE(readability-identifier-naming): Catch2 2's name.
inline auto Contains(const std::string& text) {
    return Catch::Matchers::ContainsSubstring(text);
}
#else
#include <catch2/catch.hpp>

using Catch::Contains;  // NOLINT(misc-unused-using-decls)
#endif

/// Ends a test whose files are absent. CTest runs those that are tagged [scenes] apart, and reports the skip.
#define SKIP_WITHOUT(file)                                                            \
    if (!std::filesystem::exists(std::filesystem::path{LAMPLIGHT_SCENES} / (file))) { \
        WARN("SKIPPED, since LAMPLIGHT_SCENES lacks " << (file));                     \
        return;                                                                       \
    }
