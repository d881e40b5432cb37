#pragma once

#include <initializer_list>

#include "import/gltf/document.hpp"
#include "import/scalar.hpp"

namespace lamplight::gltf {

/// A typed array in a buffer, checked against its bounds and read in place.
class Accessor {
public:
    /// `index` refers to the accessor, which must have one of the given numbers of components.
    Accessor(Document& document, const Value& index, std::initializer_list<int> components);

    std::size_t size() const { return size_; }
    int components() const { return components_; }
    bool holds_indices() const;

    /// Missing components are 1. A value that is not finite, or is absurdly large, is an error.
    dvec4 operator[](std::size_t i) const { return at(i, 0); }
    /// The same for one column of a matrix.
    dvec4 at(std::size_t i, int column) const;
    /// Without that check.
    dvec4 unchecked(std::size_t i, int column = 0) const;

    /// Gives the accessor the values that a Draco stream holds in its stead, in its own type's units.
    void replace(std::vector<float> values);

    const Value& json() const { return json_; }

private:
    void read_sparse(Document& document, const Value& sparse);

    Value json_;
    Scalar type_;
    int components_;
    bool normalized_;
    std::size_t size_;
    std::size_t stride_;
    std::string_view data_;  ///< Empty for an accessor of zeros.
    std::vector<std::uint32_t> sparse_indices_;
    std::string_view sparse_data_;
    std::vector<float> decoded_;
};

}  // namespace lamplight::gltf
