// Lends the benchmark the error that `lamplight measure` reports. Standard input holds a width and a height
// as 32-bit integers, then two renders and a reference as RGB floats. Standard output gets doubles: the
// relative MSE, then that of each pixel.

#include <cstdio>
#include <vector>

#include "report/noise.hpp"

int main() {
    using namespace lamplight;
    ivec2 size{0};
    if (std::fread(&size, sizeof size, 1, stdin) != 1) return 2;
    std::vector films(3, Film{{ivec2{0}, size}});
    for (Film& film : films) {
        for (std::size_t pixel = 0; pixel < film.window.area(); ++pixel) {
            Color color{0};
            if (std::fread(&color, sizeof color, 1, stdin) != 1) return 2;
            film.add(pixel, {1, color});
        }
    }
    std::vector<double> errors = relative_variances(films[0], films[1], films[2]);
    errors.insert(errors.begin(), relative_variance(films[0], films[1], films[2]));
    return std::fwrite(errors.data(), sizeof(double), errors.size(), stdout) == errors.size() ? 0 : 1;
}
