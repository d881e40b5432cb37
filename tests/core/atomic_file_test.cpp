#include "core/atomic_file.hpp"

#include "core/error.hpp"
#include "scratch_folder.hpp"
#include "testing.hpp"

namespace lamplight::test {
namespace {

TEST_CASE("an atomic write keeps a link and the permissions, and leaves nothing else behind") {
    namespace fs = std::filesystem;
    const ScratchFolder folder;
    fs::permissions(folder.write("target", "old"), fs::perms::owner_all);
    fs::create_symlink("target", folder / "link");
    prepare_output(folder / "link");
    write_atomically(folder / "link", "new");
    CHECK(read_file(folder / "target") == "new");
    CHECK(fs::status(folder / "target").permissions() == fs::perms::owner_all);
    CHECK(fs::is_symlink(folder / "link"));
    CHECK(std::distance(fs::directory_iterator{folder.path()}, {}) == 2);

    CHECK_THROWS_AS(prepare_output(folder.path()), InputError);
    CHECK_THROWS_AS(prepare_output(folder / "target/below"), InputError);
}

}  // namespace
}  // namespace lamplight::test
