#pragma once

#include <functional>
#include <stdexcept>
#include <string>

namespace lamplight {

/// The user's input or usage is wrong (exit status 2). The text reads "place: cause; mend".
/// Any other exception means that the work failed (exit status 1).
struct InputError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

enum class Severity { notice, warning };

/// Receives what the user should hear but that does not stop the work.
using Log = std::function<void(Severity, const std::string&)>;

inline void ignore_log(Severity /*severity*/, const std::string& /*text*/) {}

}  // namespace lamplight
