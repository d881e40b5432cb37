#include "import/gltf/draco_mesh.hpp"

#include <draco/compression/decode.h>

namespace lamplight::gltf {

DracoMesh::DracoMesh(Document& document, Value extension) : extension_{std::move(extension)} {
    const std::string_view bytes = document.view(extension_["bufferView"]);
    draco::DecoderBuffer buffer;
    buffer.Init(bytes.data(), bytes.size());
    auto decoded = draco::Decoder{}.DecodeMeshFromBuffer(&buffer);
    if (!decoded.ok())
        extension_.fail("the Draco data is damaged (" + decoded.status().error_msg_string() + ")");
    mesh_ = std::move(decoded).value();
    document.importer().reserve(std::uint64_t{mesh_->num_points()} + mesh_->num_faces(), sizeof(vec4),
                                extension_.place());
}

DracoMesh::~DracoMesh() = default;

std::vector<std::uint32_t> DracoMesh::indices() const {
    std::vector<std::uint32_t> indices;
    for (draco::FaceIndex face{0}; face < mesh_->num_faces(); ++face) {
        for (const draco::PointIndex& point : mesh_->face(face)) indices.push_back(point.value());
    }
    return indices;
}

void DracoMesh::fill(const std::string& attribute, Accessor& accessor) const {
    const Value id = extension_["attributes"][attribute];
    if (!id) return;
    const draco::PointAttribute* stored =
        mesh_->GetAttributeByUniqueId(static_cast<std::uint32_t>(id.integer()));
    const int components = accessor.components();
    if (stored == nullptr || stored->num_components() != components)
        id.fail("the Draco data has no such attribute");

    // Draco scales the integers that it has marked as normalised; the accessor's own mark is the one that
    // counts.
    draco::GeometryAttribute raw = *stored;
    raw.set_normalized(false);
    std::vector<float> values(std::size_t{mesh_->num_points()} * components);
    for (draco::PointIndex point{0}; point < mesh_->num_points(); ++point) {
        const draco::AttributeValueIndex index = stored->mapped_index(point);
        float* value = &values[std::size_t{point.value()} * components];
        if (index.value() >= stored->size() ||
            !raw.ConvertValue(index, static_cast<std::int8_t>(components), value)) {
            id.fail("the Draco data is damaged");
        }
    }
    accessor.replace(std::move(values));
}

}  // namespace lamplight::gltf
