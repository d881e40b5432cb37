#include <algorithm>
#include <cmath>

#include "import/paths.hpp"
#include "import/photometry/numbers.hpp"
#include "import/photometry/photometry_file.hpp"
#include "import/text.hpp"

namespace lamplight::photometry {
namespace {

enum class Type { c = 1, b, a };

/// The table's value at these two angles, or 0 outside it.
float interpolate(const Table& table, float vertical, float horizontal) {
    auto far = table.planes.lower_bound(horizontal);
    const auto below = std::ranges::lower_bound(table.vertical, vertical);
    if (far == table.planes.end() || horizontal < table.planes.begin()->first ||
        below == table.vertical.end() || vertical < table.vertical.front())
        return 0;
    const auto near = far == table.planes.begin() ? far : std::prev(far);
    const std::size_t row = std::max<std::size_t>(below - table.vertical.begin(), 1);
    const auto share = [](float x, float from, float to) { return to > from ? (x - from) / (to - from) : 0; };
    const float down = share(vertical, table.vertical[row - 1], table.vertical[row]);
    return glm::mix(glm::mix(near->second[row - 1], near->second[row], down),
                    glm::mix(far->second[row - 1], far->second[row], down),
                    share(horizontal, near->first, far->first));
}

/// Floodlights (type B) and vehicle lamps (type A) are measured about their beam, which becomes the nadir.
/// Their horizontal angles run towards C0, and their vertical ones towards C90.
Table to_c_planes(Table table, Type type) {
    if (table.planes.begin()->first >= 0) {
        for (const auto& [angle, values] : std::map{table.planes}) table.planes.try_emplace(-angle, values);
    }
    const bool one_sided = table.vertical.front() >= 0;
    Table result;
    for (int i = 0; i <= 360; ++i) result.vertical.push_back(static_cast<float>(i) / 4);
    for (int plane = 0; plane < 360; plane += 2) {
        const float turn = glm::radians(static_cast<float>(plane));
        for (const float gamma : result.vertical) {
            const vec3 d{std::sin(glm::radians(gamma)) * vec2{std::cos(turn), std::sin(turn)},
                         std::cos(glm::radians(gamma))};
            const vec2 angles = glm::degrees(type == Type::b ? vec2{std::atan2(d.y, d.z), std::asin(d.x)}
                                                             : vec2{std::asin(d.y), std::atan2(d.x, d.z)});
            result.planes[static_cast<float>(plane)].push_back(
                interpolate(table, one_sided ? std::abs(angles.x) : angles.x, angles.y));
        }
    }
    return result;
}

/// The first and last planes say which symmetry the file relies on.
void unfold(Table& table, const Numbers& numbers) {
    const float first = table.planes.begin()->first;
    const float last = table.planes.rbegin()->first;
    if (first == last) return;
    if (first == 0 && last == 90) table.mirror(90);
    if (first == 0 && (last == 90 || last == 180)) return table.mirror(0);
    if ((first == 90 && last == 270) || (first == -90 && last == 90))
        table.mirror(90);
    else if (last - first <= 180)
        numbers.fail(fmt::format("planes from {} to {} degrees are no symmetry of LM-63; check the file",
                                 first, last));
    while (table.planes.begin()->first < 0) {
        auto plane = table.planes.extract(table.planes.begin());
        plane.key() += 360;
        table.planes.insert(std::move(plane));
    }
}

}  // namespace

Table read_ies(Importer& importer, std::string_view text, const std::filesystem::path& file) {
    // Commas part numbers too, and DOS ended files with Ctrl-Z.
    std::string plain{text.substr(0, text.find('\x1A'))};
    std::ranges::replace(plain, ',', ' ');
    // The keywords above are free text.
    int line_number = 0;
    std::string_view rest = plain;
    std::string tilt;
    while (!tilt.starts_with("tilt=")) {
        if (rest.empty())
            throw InputError{
                fmt::format("{}:{}: there is no TILT= line; this is not an IES file, or it is cut off",
                            file.string(), line_number)};
        const std::size_t end = std::min(rest.find('\n'), rest.size());
        tilt = lower_case(trim(rest.substr(0, end)));
        std::erase_if(tilt, [](char c) { return c == ' ' || c == '\t'; });
        rest.remove_prefix(std::min(end + 1, rest.size()));
        ++line_number;
    }

    Numbers numbers{Lines{rest, file.string(), line_number}};
    if (tilt == "tilt=include") {
        numbers.next();
        numbers.list(2 * numbers.count("tilt angles", 0));
    }
    if (tilt != "tilt=none")
        importer.warn(
            file.string() +
            ": its TILT factors are ignored, so the lamp is as bright at any tilt as it was measured");

    numbers.list(2);  // The lamps and their lumens, which the candela include.
    const float multiplier = numbers.next();
    const std::size_t rows = numbers.count("vertical angles", 2);
    const std::size_t planes = numbers.count("horizontal angles", 1);
    numbers.check_size(rows, planes);
    const float code = numbers.next();
    if (code != 1 && code != 2 && code != 3)
        numbers.fail(fmt::format("{} is no photometric type; it must be 1, 2 or 3", code));
    const auto type = static_cast<Type>(static_cast<int>(code));
    numbers.list(4);  // The unit of length, and the size.
    const float ballast = numbers.next();
    // Up to 1991 this was a second factor. Later it is unused, or says how the file was made.
    const float ballast_lamp = numbers.next();
    const bool is_old = text.substr(0, text.find('\n')).find("LM-63") == std::string_view::npos;
    numbers.next();  // Watts.
    const float factor =
        multiplier * (ballast > 0 ? ballast : 1) * (is_old && ballast_lamp > 0 ? ballast_lamp : 1);

    Table table{numbers.angles(rows, type == Type::c ? 0 : -90, type == Type::c ? 180 : 90)};
    for (const float angle : numbers.angles(planes, -180, 360))
        table.planes[angle] = numbers.list(rows, factor);
    numbers.expect_end();
    if (type != Type::c) return to_c_planes(std::move(table), type);
    unfold(table, numbers);
    return table;
}

}  // namespace lamplight::photometry
