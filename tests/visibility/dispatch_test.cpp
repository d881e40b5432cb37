#include <new>

#include "simd/float8.hpp"
#include "testing.hpp"

TEST_CASE("running out of memory in vector code is an exception like any other") {
    CHECK_THROWS_AS(lamplight::simd::dispatch([] { throw std::bad_alloc{}; }), std::bad_alloc);
}
