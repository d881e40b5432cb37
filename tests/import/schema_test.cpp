#include "import/yaml/settings_schema.hpp"
#include "scratch_folder.hpp"
#include "testing.hpp"

namespace lamplight::test {
namespace {

TEST_CASE("the schema has every setting; build and run update_schema if it does not") {
    const std::string schema = read_file(LAMPLIGHT_SOURCE "/scenes/scene.schema.json");
    CHECK((yaml::with_current_settings(schema) == schema));
    CHECK_THAT(yaml::with_current_settings("{}"), Contains("blackman-harris"));
}

}  // namespace
}  // namespace lamplight::test
