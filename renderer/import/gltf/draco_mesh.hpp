#pragma once

#include <memory>

#include "import/gltf/accessor.hpp"

namespace draco {
class Mesh;
}

namespace lamplight::gltf {

/// A primitive's geometry under KHR_draco_mesh_compression.
class DracoMesh {
public:
    DracoMesh(Document& document, Value extension);
    ~DracoMesh();

    /// Three a triangle.
    std::vector<std::uint32_t> indices() const;
    /// Hands `accessor` the attribute's values, if they are in the stream.
    void fill(const std::string& attribute, Accessor& accessor) const;

private:
    Value extension_;
    std::unique_ptr<draco::Mesh> mesh_;
};

}  // namespace lamplight::gltf
