/// Stands in for Open Image Denoise: it starts, and then runs out of memory.
#include <utility>

namespace {
bool failed = false;
}

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
void* oidnNewDevice() {
    return &failed;
}
void* oidnNewFilter() {
    return &failed;
}
void oidnExecuteFilter() {
    failed = true;
}
int oidnGetDeviceError(void* /*device*/, const char** message) {
    *message = "out of memory";
    return std::exchange(failed, false) ? 4 : 0;
}
void oidnCommitDevice() {}
void oidnCommitFilter() {}
void oidnReleaseDevice() {}
void oidnReleaseFilter() {}
void oidnSetDeviceBool() {}
void oidnSetDeviceInt() {}
void oidnSetFilterBool() {}
void oidnSetFilterFloat() {}
void oidnSetFilterInt() {}
void oidnSetFilterProgressMonitorFunction() {}
void oidnSetSharedFilterImage() {}
}
// NOLINTEND(readability-identifier-naming)
