#include "output/open_image_denoise.hpp"

#include <cstdlib>
#include <filesystem>
#include <mutex>

#include <dlfcn.h>
#include <fmt/core.h>
#include <tbb/task_arena.h>

namespace lamplight {
namespace {

// The constants of the library's C interface, which version 2 keeps fixed.
constexpr int cpu_device = 1;
constexpr int float3_format = 3;
constexpr int high_quality = 6;

/// Beyond this the library works in tiles of its own.
constexpr int scratch_megabytes = 512;

constexpr const char* library_name = "libOpenImageDenoise.so.2";

/// Never closed, since its threads outlive its devices.
void* open_library() {
    if (const char* chosen = std::getenv("LAMPLIGHT_OIDN")) {
        if (void* handle = ::dlopen(chosen, RTLD_NOW)) return handle;
        throw OpenImageDenoise::Unavailable{
            fmt::format("Open Image Denoise cannot be loaded ({}); set LAMPLIGHT_OIDN to its {}, or unset it",
                        ::dlerror(), library_name)};
    }
    std::error_code unknown;
    const auto program_folder = std::filesystem::read_symlink("/proc/self/exe", unknown).parent_path();
    // As installed, as built, and the system's.
    for (const auto& file :
         {program_folder / LAMPLIGHT_OIDN_FROM_PROGRAM / library_name,
          program_folder / "oidn/lib" / library_name, std::filesystem::path{library_name}}) {
        if (void* handle = ::dlopen(file.c_str(), RTLD_NOW)) return handle;
    }
    throw OpenImageDenoise::Unavailable{fmt::format(
        "Open Image Denoise 2 was not found; install it, run cmake again with a network to fetch it, or set "
        "LAMPLIGHT_OIDN to its {}",
        library_name)};
}

/// Carries an exception across the library's C frames.
struct Monitor {
    const std::function<void(double)>& progress;
    std::once_flag failed;
    std::exception_ptr error;

    static bool report(void* self, double fraction) {
        auto& monitor = *static_cast<Monitor*>(self);
        try {
            monitor.progress(fraction);
            return true;
        } catch (...) {
            std::call_once(monitor.failed, [&] { monitor.error = std::current_exception(); });
            return false;
        }
    }
};

}  // namespace

struct OpenImageDenoise::Library {
    using Handle = std::unique_ptr<void, void (*)(void*)>;

    template <typename Signature>
    Signature* function(const char* name) const {
        void* address = ::dlsym(module, name);
        if (address == nullptr)
            throw Unavailable{
                fmt::format("the denoiser's library has no {}; use Open Image Denoise 2", name)};
        return reinterpret_cast<Signature*>(address);
    }
    template <typename Value>
    using Setter = void(void*, const char*, Value);

    /// Null if all is well.
    const char* error() const {
        const char* message = nullptr;
        if (function<int(void*, const char**)>("oidnGetDeviceError")(device.get(), &message) == 0)
            return nullptr;
        return message != nullptr ? message : "no cause given";
    }

    void* module = open_library();
    Handle device{function<void*(int)>("oidnNewDevice")(cpu_device),
                  function<void(void*)>("oidnReleaseDevice")};
};

OpenImageDenoise::OpenImageDenoise() : library_{std::make_unique<Library>()} {
    if (void* device = library_->device.get()) {
        library_->function<Library::Setter<int>>("oidnSetDeviceInt")(device, "numThreads",
                                                                     tbb::this_task_arena::max_concurrency());
        // Pinned threads would crowd onto the same cores as those of another shard.
        library_->function<Library::Setter<bool>>("oidnSetDeviceBool")(device, "setAffinity", false);
        library_->function<void(void*)>("oidnCommitDevice")(device);
    }
    if (const char* error = library_->error()) {
        throw Unavailable{fmt::format(
            "Open Image Denoise does not start here ({}); it needs a processor with SSE4.1, or ARM64",
            error)};
    }
}

OpenImageDenoise::~OpenImageDenoise() = default;

void OpenImageDenoise::filter(const Images& images, const std::function<void(double)>& progress) const {
    const Library& library = *library_;
    const Library::Handle handle{
        library.function<void*(void*, const char*)>("oidnNewFilter")(library.device.get(), "RT"),
        library.function<void(void*)>("oidnReleaseFilter")};
    void* const filter = handle.get();
    const auto set_image = [&](const char* name, std::span<vec3> pixels) {
        using Size = std::size_t;

        library.function<void(void*, const char*, void*, int, Size, Size, Size, Size, Size)>(
            "oidnSetSharedFilterImage")(filter, name, pixels.data(), float3_format, images.size.x,
                                        images.size.y, 0, 0, 0);
    };
    set_image("color", images.color);
    set_image("albedo", images.albedo);
    set_image("normal", images.normal);
    set_image("output", images.color);

    const auto set_bool = library.function<Library::Setter<bool>>("oidnSetFilterBool");
    const auto set_int = library.function<Library::Setter<int>>("oidnSetFilterInt");
    set_bool(filter, "hdr", true);
    set_bool(filter, "cleanAux", true);
    set_int(filter, "quality", high_quality);
    set_int(filter, "maxMemoryMB", scratch_megabytes);
    library.function<Library::Setter<float>>("oidnSetFilterFloat")(filter, "inputScale", images.input_scale);

    Monitor monitor{progress};
    library.function<void(void*, bool (*)(void*, double), void*)>("oidnSetFilterProgressMonitorFunction")(
        filter, Monitor::report, &monitor);
    library.function<void(void*)>("oidnCommitFilter")(filter);
    const char* error = library.error();
    if (error == nullptr) {
        library.function<void(void*)>("oidnExecuteFilter")(filter);
        error = library.error();
    }
    if (monitor.error) std::rethrow_exception(monitor.error);
    if (error != nullptr) throw std::runtime_error{error};
}

}  // namespace lamplight
