#include "modules/module_options.hpp"

namespace luapp::modules {

using survey::NamePattern;

std::pair<NamePattern, std::string> split_option(const std::string& option) {
    const std::size_t at = option.find('@');
    return {NamePattern::from_glob(option.substr(0, at)),
            at != std::string::npos ? option.substr(at + 1) : ""};
}

bool is_meant_for(const std::string& option_place, const std::string& place) {
    const std::string wanted = Path(option_place).lexically_normal();
    const std::string given = Path(place).lexically_normal();
    return !option_place.empty() && (given == wanted || given.starts_with(wanted + ':'));
}

}  // namespace luapp::modules
