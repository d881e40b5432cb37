#include "batch/disk_cache.hpp"
#include "batch/frame_list.hpp"
#include "batch/recipe.hpp"
#include "batch/sampling.hpp"
#include "batch/sealed_file.hpp"
#include "scratch_folder.hpp"
#include "testing.hpp"

namespace lamplight::test {
namespace {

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
    write_sealed(folder / "a", seal, std::array{std::span{content}.first(4), std::span{content}.subspan(4)});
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
    cache.save(key, std::array{std::span{content}});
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

TEST_CASE("an interrupted frame resumes where it stopped, even within a run") {
    const ScratchFolder folder;
    const Job job{.settings = {.size = {3, 2}, .spp = 40}};
    const Checkpoint checkpoint{folder / "a.exr", job, {{"scene", "1"}}};
    PartialFrame frame{Film{job.window(), {.layers = true}}};
    std::vector<int> counts;
    const AddSamples add = [&](int count, std::span<const PixelWindow>) {
        counts.push_back(count);
        Film& film = frame.film;
        const auto n = static_cast<float>(count);
        if (film.counts[5] == film.samples)
            film.add(5, {.count = count, .radiance = Color{n}, .layers = {.hits = n}});
        if (counts.size() == 2) throw Interrupted{};
        film.samples += count;
    };
    CHECK_THROWS_AS(sample_frame(frame, job, 1, add, checkpoint), Interrupted);

    std::string said;
    frame = {Film{job.window(), {.features = true}}};
    checkpoint.restore(frame, log_into(said));
    CHECK_THAT(said, Contains("lacks the layers"));
    frame = {Film{job.window()}};
    Checkpoint{folder / "a.exr", job, {{"scene", "2"}}}.restore(frame, log_into(said));
    CHECK(frame.film.samples == 0);
    CHECK_THAT(said, Contains("other settings"));

    checkpoint.restore(frame, ignore_log);
    CHECK(frame.film.counts[5] == 32);
    sample_frame(frame, job, 1, add, checkpoint);
    CHECK(counts == std::vector{16, 16, 16, 8});
    CHECK(frame.film.radiance[5] == Color{40});
    CHECK(frame.film.layers[5].hits == 40);
}

TEST_CASE("a time limit counts the seconds of earlier runs") {
    const ScratchFolder folder;
    const Job job{.settings = {.size = {1, 1}, .spp = 100}, .time_limit = 2e6};
    PartialFrame frame{Film{job.window()}, 1.6e6};
    frame.film.samples = frame.film.counts[0] = 16;
    const AddSamples add = [&](int count, std::span<const PixelWindow>) {
        frame.film.samples = frame.film.counts[0] += count;
        frame.seconds += 1e5 * count;
    };
    sample_frame(frame, job, 1, add, {folder / "a.exr", job, {}});
    CHECK(frame.film.samples == 20);
}

TEST_CASE("a frame's recipe tells what has changed since it was made") {
    Scene scene;
    Job job;
    const auto recipe = [&](ImageFormat format = ImageFormat::png) {
        return file_recipe(scene, job, 1, format, {});
    };
    const std::string stored = to_text(recipe());
    const auto reasons = [&](const std::string& text) {
        return compare(parse_recipe(text), recipe(), job.settings).reasons;
    };
    CHECK(reasons(stored).empty());
    CHECK(reasons(std::string{stored}.replace(stored.find(LAMPLIGHT_VERSION), 1, "9")).empty());

    const Recipe linear = recipe(ImageFormat::exr);
    job.settings.exposure.reset();
    CHECK(recipe(ImageFormat::exr) == linear);
    job.settings.spp = 65;
    CHECK(reasons(stored) ==
          std::vector<std::string>{"exposure was 0 and is now auto", "spp was 64 and is now 65"});
    scene.digest.add(1);
    CHECK_THAT(reasons(stored).at(1), Contains("the scene"));
    CHECK_THAT(reasons("a holiday snap").at(0), Contains("not made by"));
}

}  // namespace
}  // namespace lamplight::test
