#pragma once

#include <functional>
#include <memory>
#include <span>
#include <stdexcept>

#include "core/math.hpp"

namespace lamplight {

/// Intel's Open Image Denoise 2, on the processor. It is loaded at run time, so that the program works
/// without it. All use of the library is behind this class.
class OpenImageDenoise {
public:
    /// The text gives the cause and the mend.
    struct Unavailable : std::runtime_error {
        using std::runtime_error::runtime_error;
    };

    /// It takes as many threads as the caller's TBB arena has. Throws `Unavailable`.
    OpenImageDenoise();
    ~OpenImageDenoise();

    /// All of one size. The colour is filtered in place, and the others are trusted to be free of noise.
    struct Images {
        ivec2 size{0};
        std::span<Color> color;
        std::span<Color> albedo;
        std::span<vec3> normal;
        float input_scale = 1;
    };
    /// `progress` gets the part that is done, and may throw to stop the work.
    void filter(const Images& images, const std::function<void(double)>& progress) const;

private:
    struct Library;
    std::unique_ptr<Library> library_;
};

}  // namespace lamplight
