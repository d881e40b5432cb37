#include <catch2/catch.hpp>

#include "batch/disk_cache.hpp"
#include "batch/frame_list.hpp"
#include "batch/recipe.hpp"
#include "batch/sampling.hpp"
#include "batch/sealed_file.hpp"
#include "scratch_folder.hpp"

namespace lamplight::test {
namespace {

using Catch::Contains;

Log log_into(std::string& text) {
    return [&text](Severity, const std::string& line) { text += line + '\n'; };
}

TEST_CASE("shards take turns over all the ranges") {
    const std::vector<FrameRange> ranges{{1, 4}, {10, 12}};
    CHECK(list_frames(ranges) == std::vector{1, 2, 3, 4, 10, 11, 12});
    CHECK(list_frames(ranges, {1, 3}) == std::vector{1, 4, 12});
    CHECK(list_frames(ranges, {2, 3}) == std::vector{2, 10});
    CHECK(list_frames(ranges, {3, 3}) == std::vector{3, 11});
    CHECK(list_frames(ranges, {8, 8}).empty());
}

TEST_CASE("each # of a file's name is a digit of the frame") {
    CHECK(frame_path("out/walk.####.exr", 7) == "out/walk.0007.exr");
    CHECK(frame_path("##-#.png", 123) == "123-123.png");
    CHECK(frame_path("take #2/{a}%d.##.png", 3) == "take #2/{a}%d.03.png");
    CHECK_FALSE(is_numbered("take #2/still.png"));
}

TEST_CASE("a sealed file is refused if any byte is changed, missing or added") {
    const ScratchFolder folder;
    const Seal seal{{"test"}, 1, Digest{}.add(1)};
    const std::vector content(9, std::byte{42});
    write_sealed(folder / "a", seal, content);
    CHECK(read_sealed(folder / "a", seal).content == content);
    CHECK(read_sealed(folder / "a", {seal.tag, 2, seal.key}).fault == "is from another version of Lamplight");

    const std::string bytes = read_file(folder / "a");
    CHECK(read_sealed(folder.write("a", bytes + 'x'), seal).fault == "is damaged");
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        std::string changed = bytes;
        changed[i] ^= 0x40;
        CHECK_FALSE(read_sealed(folder.write("a", changed), seal).fault.empty());
        CHECK(read_sealed(folder.write("a", bytes.substr(0, i)), seal).fault == "is cut off");
    }
}

TEST_CASE("the cache returns what was saved under a key, and says why it rebuilds") {
    const ScratchFolder folder;
    std::string said;
    DiskCache cache{folder / "new/cache", log_into(said)};
    const Digest key = Digest{}.add(1);
    const Digest other = Digest{}.add(2);
    const std::vector content(100, std::byte{7});
    cache.save(key, content);
    CHECK(cache.load(key) == content);
    CHECK(said.empty());
    CHECK_FALSE(cache.load(other));

    const auto file_of = [&](const Digest& name) {
        return folder / "new/cache" / (name.hex() + ".visibility");
    };
    std::filesystem::copy(file_of(key), file_of(other));
    CHECK_FALSE(cache.load(other));
    CHECK_THAT(said, Contains("another scene"));
    folder.write(file_of(key), std::string(200, 'x'));
    CHECK_FALSE(cache.load(key));
    CHECK_THAT(said, Contains("is not Lamplight's"));
}

TEST_CASE("an interrupted frame resumes where it stopped, in whole runs") {
    const ScratchFolder folder;
    const Job job{.settings = {.size = {3, 2}, .spp = 40}};
    const Checkpoint checkpoint{folder / "a.exr", Digest{}.add(1)};
    std::vector<int> counts;
    const AddSamples add = [&](Film& film, int count) {
        counts.push_back(count);
        if (counts.size() == 2) throw Interrupted{};
        film.samples += count;
        film.radiance.back() += static_cast<float>(count);
        film.layers.back().hits += static_cast<float>(count);
    };
    PartialFrame first{Film{job.window(), true}};
    CHECK_THROWS_AS(sample_frame(first, job, add, checkpoint), Interrupted);

    std::string said;
    PartialFrame second{Film{job.window(), true}};
    Checkpoint{folder / "a.exr", Digest{}.add(2)}.restore(second, log_into(said));
    CHECK(second.film.samples == 0);
    CHECK_THAT(said, Contains("other settings"));

    checkpoint.restore(second, ignore_log);
    sample_frame(second, job, add, checkpoint);
    CHECK(counts == std::vector{16, 16, 16, 8});
    CHECK(second.film.radiance.back() == Color{40});
    CHECK(second.film.layers.back().hits == 40);
}

TEST_CASE("a time limit counts the seconds of earlier runs") {
    const ScratchFolder folder;
    const Job job{.settings = {.size = {1, 1}, .spp = 100}, .time_limit = 2e6};
    PartialFrame frame{Film{job.window(), false}, 1.6e6};
    frame.film.samples = 16;
    const AddSamples add = [&](Film& film, int count) {
        film.samples += count;
        frame.seconds += 1e5 * count;
    };
    sample_frame(frame, job, add, {folder / "a.exr", {}});
    CHECK(frame.film.samples == 20);
}

TEST_CASE("a frame's recipe tells what has changed since it was made") {
    const ScratchFolder folder;
    Scene scene;
    Job job;
    const auto recipe = [&](ImageFormat format = ImageFormat::png) {
        return write_recipe(scene, job, 1, format);
    };
    const auto file = folder.write("a.png", encode_display({{1, 1}, {0, 0, 0}}, ImageFormat::png, recipe()));
    CHECK_FALSE(reason_to_render_again(file, recipe()));

    const std::string linear = recipe(ImageFormat::exr);
    job.exposure = 2.0F;
    CHECK(recipe(ImageFormat::exr) == linear);
    job.settings.spp = 65;
    CHECK(reason_to_render_again(file, recipe()) ==
          "exposure was auto and is now 2, spp was 64 and is now 65");
    scene.digest.add(1);
    CHECK_THAT(reason_to_render_again(file, recipe()).value(), Contains("the scene"));

    folder.write("a.png", encode_display({{1, 1}, {0, 0, 0}}, ImageFormat::png));
    CHECK_THAT(reason_to_render_again(file, recipe()).value(), Contains("not made by"));
}

}  // namespace
}  // namespace lamplight::test
