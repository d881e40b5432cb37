/// Stands in for Open Image Denoise: it starts, and then runs out of memory. If DENOISER_HANGS names
/// a file, it makes that instead, takes the signals' handlers away, and never returns.
#include <csignal>
#include <cstdlib>
#include <utility>

#include <fcntl.h>
#include <unistd.h>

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
    const char* file = std::getenv("DENOISER_HANGS");
    if (file == nullptr) return;
    for (const int signal : {SIGINT, SIGTERM, SIGALRM}) std::signal(signal, [](int) {});
    ::close(::creat(file, 0600));
    while (true) ::pause();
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
