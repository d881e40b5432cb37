#include "core/cpu_quota.hpp"

#include "scratch_folder.hpp"
#include "testing.hpp"

namespace lamplight::test {

TEST_CASE("the least of the CPU quotas holds") {
    ::unsetenv("SLURM_CPUS_PER_TASK");
    ::unsetenv("SLURM_CPUS_ON_NODE");
    const ScratchFolder root;
    root.write("proc/self/cgroup", "3:cpuset:/other\n2:cpu,cpuacct:/old\n0::/pod/job\n");
    root.write("sys/fs/cgroup/pod/job/cpu.max", "max 100000\n");
    root.write("sys/fs/cgroup/cpu/old/cpu.cfs_quota_us", "-1\n");
    root.write("sys/fs/cgroup/cpu/old/cpu.cfs_period_us", "100000\n");
    CHECK(!cpu_quota(root.path()));
    root.write("sys/fs/cgroup/pod/cpu.max", "550000 100000\n");
    CHECK(cpu_quota(root.path()) == 6);
    root.write("sys/fs/cgroup/cpu/old/cpu.cfs_quota_us", "400000\n");
    CHECK(cpu_quota(root.path()) == 4);
    ::setenv("SLURM_CPUS_PER_TASK", "3", 1);
    CHECK(cpu_quota(root.path()) == 3);
    ::setenv("SLURM_CPUS_PER_TASK", "1,024", 1);
    CHECK(cpu_quota(root.path()) == 4);
}

}  // namespace lamplight::test
