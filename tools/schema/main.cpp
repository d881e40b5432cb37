/// Brings scenes/scene.schema.json up to date with the setting table.
#include <fstream>
#include <sstream>

#include "core/atomic_file.hpp"
#include "import/yaml/settings_schema.hpp"

int main() {
    std::ostringstream schema;
    schema << std::ifstream{LAMPLIGHT_SCHEMA}.rdbuf();
    lamplight::write_atomically(LAMPLIGHT_SCHEMA, lamplight::yaml::with_current_settings(schema.str()));
}
