#include "import/sensor_points.hpp"

#include "import/loading.hpp"

namespace lamplight::test {
namespace {

std::vector<Sensor> points_in(const std::string& text) {
    return read_sensor_points(text, "p.csv", ignore_log);
}

TEST_CASE("points are read as spreadsheets and people write them") {
    const std::string text =
        GENERATE("0.5 2 3 0 1 0 # desk, left\n-1.25\t0  0 1 0 0", "0.5,2,3,0,1,0\n-1.25, 0, 0, 1, 0, 0,\n",
                 "\xEF\xBB\xBFx,y,z,nx,ny,nz\r\n0.5,2,3,0,1,0\r\n,,,,,\r\n-1.25,0,0,1,0,0\r\n",
                 "x y z nx ny nz\n0.5 2 3 0 1 0\n-1.25 0 0 1 0 0", "sep=;\n0,5;2;3;0;1;0\n-1,250;0;0;1;0;0",
                 "0,5\t2\t3\t0\t1\t0\n-1,25\t0\t0\t1\t0\t0", "\"0,5\",\"2\",3,0,1,0\n\"-1,25\",0,0,1,0,0",
                 "Lux on floor 2\n\nNormal X\tnote\tZ (m)\tY [m]\tX\tny\tnz\n0\ta "
                 "b\t3\t2\t0.5\t1\t0\n1\t\t0\t0\t-1.25\t0\t0");
    CAPTURE(text);
    const std::vector<Sensor> points = points_in(text);
    REQUIRE(points.size() == 2);
    CHECK((points[0].first == dvec3{0.5, 2, 3} && points[0].normal == vec3{0, 1, 0}));
    CHECK((points[1].first == dvec3{-1.25, 0, 0} && points[1].normal == vec3{1, 0, 0} &&
           points[1].name == "2"));
}

TEST_CASE("a column may name the points") {
    CHECK(points_in("Name,x,y,z,nx,ny,nz\n\"desk #1, \"\"left\"\"\",0,0,0,0,1,0").at(0).name ==
          "desk #1, \"left\"");
}

TEST_CASE("points that could mean two things are refused with their line") {
    const Refusal refusal = GENERATE(values<Refusal>({
        {"0;0;0;0;1;0\n1,250;0;0;0;1;0", "p.csv:2: the comma in \"1,250\""},
        {"0,5;1.250;0;0;1;0", "p.csv:1: the point in \"1.250\""},
        {"0,5,0,0,0,1,0", "write decimal points"},
        {"x,y,z,nx,ny,nz\n0,5,0,0,0,1,0", "p.csv:2: expected six numbers, not 7"},
        {"x (mm),y,z,nx,ny,nz\n1,0,0,0,1,0", "not in metres"},
        {"x,y,z\n1,0,0", "no column \"nx\""},
        {"x,y,z,nx,ny,nz,x\n1,0,0,0,1,0,2", "more than one column \"x\""},
        {"0,0,0,0,1,0\n#N/A,0,0,0,1,0", "p.csv:2: \"#N/A\" is not"},
        {"0.5;0;0;0;1;0\n1,200.5;0;0;0;1;0", "p.csv:2: the comma"},
        {"name,x,y,z,nx,ny,nz\na,1,0,0,0,1,0\nTotal,1,0,0,0,1,0", "p.csv:3: \"Total\" looks like a summary"},
        {"0,,0,0,1,0", "a number is missing"},
        {"1 200;0;0;0;1;0", "\"1 200\" is not"},
        {"2m 0 0 0 1 0", "\"2m\" is not"},
        {"\"1,0,0,0,1,0", "quote is not closed"},
    }));
    CAPTURE(refusal.text);
    CHECK_THROWS_WITH(points_in(refusal.text), Contains(refusal.message));
}

}  // namespace
}  // namespace lamplight::test
