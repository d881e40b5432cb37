#include "import/gltf/meshopt.hpp"

#include <fmt/format.h>
#include <meshoptimizer.h>

#include "import/text.hpp"

namespace lamplight::gltf {

std::string decode_meshopt(Importer& importer, const Value& extension, std::string_view stream) {
    const std::uint64_t count = extension["count"].integer();
    const std::uint64_t stride = extension["byteStride"].integer();
    const std::string mode = extension["mode"].text();
    const std::string filter = extension["filter"].text("NONE");

    // The library takes all of this on trust.
    const bool indices = mode == "INDICES" || (mode == "TRIANGLES" && count % 3 == 0);
    const bool attributes = mode == "ATTRIBUTES" && stride > 0 && stride % 4 == 0 && stride <= 256;
    const bool valid = filter == "NONE"         ? attributes || (indices && (stride == 2 || stride == 4))
                       : filter == "OCTAHEDRAL" ? attributes && stride <= 8
                       : filter == "QUATERNION" ? attributes && stride == 8
                                                : attributes && filter == "EXPONENTIAL";
    if (!valid)
        extension.fail(fmt::format("the mode {} and the filter {} do not suit {} elements of {} bytes",
                                   quote(mode), quote(filter), count, stride));
    if (count * stride > limits::meshopt_ratio * stream.size())
        extension.fail(fmt::format("{} bytes cannot hold {} elements of {}", stream.size(), count, stride));
    importer.reserve(count, stride, extension.place());

    std::string bytes(count * stride, '\0');
    using Decoder = int (*)(void*, std::size_t, std::size_t, const unsigned char*, std::size_t);
    const Decoder decode = attributes          ? Decoder{meshopt_decodeVertexBuffer}
                           : mode == "INDICES" ? Decoder{meshopt_decodeIndexSequence}
                                               : Decoder{meshopt_decodeIndexBuffer};
    if (decode(bytes.data(), count, stride, reinterpret_cast<const unsigned char*>(stream.data()),
               stream.size()) != 0)
        extension.fail("the compressed data is damaged");
    if (filter == "OCTAHEDRAL") meshopt_decodeFilterOct(bytes.data(), count, stride);
    if (filter == "QUATERNION") meshopt_decodeFilterQuat(bytes.data(), count, stride);
    if (filter == "EXPONENTIAL") meshopt_decodeFilterExp(bytes.data(), count, stride);
    return bytes;
}

}  // namespace lamplight::gltf
