#include "import/gltf/accessor.hpp"

#include <cstring>

#include <fmt/core.h>

#include "import/text.hpp"

namespace lamplight::gltf {
namespace {

Scalar component_type(const Value& code) {
    switch (code.integer()) {
        case 5120:
            return Scalar::int8;
        case 5121:
            return Scalar::uint8;
        case 5122:
            return Scalar::int16;
        case 5123:
            return Scalar::uint16;
        case 5125:
            return Scalar::uint32;
        case 5126:
            return Scalar::float32;
        default:
            code.fail(fmt::format("unknown component type {}", code.integer()));
    }
}

bool is_index_type(Scalar type) {
    return type == Scalar::uint8 || type == Scalar::uint16 || type == Scalar::uint32;
}

int component_count(const Value& type, std::initializer_list<int> allowed) {
    const std::string name = type.text();
    for (const int count : allowed) {
        if (name == (count == 1 ? "SCALAR" : count == 16 ? "MAT4" : "VEC" + std::to_string(count)))
            return count;
    }
    type.fail(quote(name) + " is the wrong type for what the accessor holds");
}

/// The bytes from the first to the last of the `count` elements that `user` finds in its buffer view.
std::string_view elements(Document& document, const Value& user, std::size_t count, std::size_t size,
                          std::size_t stride) {
    const std::string_view view = document.view(user["bufferView"]);
    const std::uint64_t offset = user["byteOffset"].integer(0);
    const std::uint64_t length = count == 0 ? 0 : (count - 1) * stride + size;
    if (offset + length > view.size()) {
        user.fail(fmt::format("its {} elements end at byte {} of a buffer view of {}", count, offset + length,
                              view.size()));
    }
    return view.substr(offset, length);
}

}  // namespace

Accessor::Accessor(Document& document, const Value& index, std::initializer_list<int> components)
    : json_{document.item("accessors", index)},
      type_{component_type(json_["componentType"])},
      components_{component_count(json_["type"], components)},
      normalized_{json_["normalized"].flag()},
      size_{json_["count"].integer()},
      stride_{components_ * size_of(type_)} {
    if (size_ > std::numeric_limits<std::uint32_t>::max()) json_["count"].fail("the count is absurdly large");
    if (const Value view = json_["bufferView"]) {
        const std::size_t element = stride_;
        const Value stride = document.item("bufferViews", view)["byteStride"];
        if (stride.integer(0) != 0) stride_ = stride.integer();
        constexpr std::size_t widest = 252;  // glTF's own limit.
        if (stride_ < element || stride_ > widest) {
            stride.fail(fmt::format("the stride must lie between {} and {}", element, widest));
        }
        data_ = elements(document, json_, size_, element, stride_);
    } else if (size_ > limits::unbacked_elements) {
        json_.fail(fmt::format("it has no buffer view, yet over {} elements", limits::unbacked_elements));
    }
    if (const Value sparse = json_["sparse"]) read_sparse(document, sparse);
}

void Accessor::read_sparse(Document& document, const Value& sparse) {
    const std::size_t count = sparse["count"].integer();
    const Scalar index_type = component_type(sparse["indices"]["componentType"]);
    if (!is_index_type(index_type)) sparse["indices"].fail("indices must be unsigned integers");
    const std::size_t index_size = size_of(index_type);
    const std::size_t element = components_ * size_of(type_);
    const std::string_view indices = elements(document, sparse["indices"], count, index_size, index_size);
    sparse_data_ = elements(document, sparse["values"], count, element, element);

    document.importer().reserve(count, sizeof(std::uint32_t), sparse.place());
    for (std::size_t i = 0; i < count; ++i) {
        const auto index = static_cast<std::uint32_t>(read_scalar(&indices[i * index_size], index_type));
        if (index >= size_ || (i > 0 && index <= sparse_indices_.back())) {
            sparse.fail(fmt::format("index {} is out of order, or past the {} elements", index, size_));
        }
        sparse_indices_.push_back(index);
    }
}

bool Accessor::holds_indices() const {
    return is_index_type(type_) && !normalized_;
}

dvec4 Accessor::unchecked(std::size_t i, int column) const {
    const char* bytes = data_.empty() ? nullptr : &data_[i * stride_];
    const auto sparse = std::lower_bound(sparse_indices_.begin(), sparse_indices_.end(), i);
    if (sparse != sparse_indices_.end() && *sparse == i) {
        bytes = &sparse_data_[(sparse - sparse_indices_.begin()) * components_ * size_of(type_)];
    }
    return with_type(type_, [&]<typename T>(T stored) {
        const auto component = [&](int c) -> double {
            if (c >= components_) return 1;
            if (bytes != nullptr)
                std::memcpy(&stored, bytes + (4 * column + c) * sizeof stored, sizeof stored);
            const double value =
                decoded_.empty() ? static_cast<double>(stored) : decoded_[i * components_ + c];
            return normalized_ ? std::max(value / full_scale(type_), -1.0) : value;
        };
        return dvec4{component(0), component(1), component(2), component(3)};
    });
}

dvec4 Accessor::at(std::size_t i, int column) const {
    const dvec4 value = unchecked(i, column);
    if (!glm::all(glm::lessThanEqual(glm::abs(value), dvec4{limits::magnitude}))) {
        json_.fail(fmt::format("element {} is NaN, infinite or beyond {:g}", i, limits::magnitude));
    }
    return value;
}

void Accessor::replace(std::vector<float> values) {
    decoded_ = std::move(values);
    size_ = decoded_.size() / components_;
}

}  // namespace lamplight::gltf
