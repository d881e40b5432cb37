#pragma once

#include "import/gltf/document.hpp"

namespace lamplight::gltf {

/// Every node of the document, in its order and without parents, with the tracks of its animations.
/// All animations play at once; where two drive the same value, the first wins.
std::vector<Node> read_nodes(Document& document);

/// The unit quaternion for `value`; an error at `place` if it is zero.
dvec4 unit_quaternion(const dvec4& value, const Value& place);

}  // namespace lamplight::gltf
