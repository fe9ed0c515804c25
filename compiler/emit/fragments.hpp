// Gathers a module's code into fragments of a size that suits parallel builds.
#pragma once

#include <map>

#include "emit/code.hpp"

namespace luapp::emit {

class Fragments {
public:
    explicit Fragments(std::string stem) : stem_(std::move(stem)) {}

    void add(Tier tier, const Code& code);
    void finish(std::vector<Fragment>& output) const;

private:
    std::string stem_;
    std::map<Tier, std::vector<Code>> parts_;
};

}  // namespace luapp::emit
