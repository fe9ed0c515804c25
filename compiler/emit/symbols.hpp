// The C++ names of a program's parts. They depend on as little as possible, so that an edit changes few
// fragments.
#pragma once

#include <string>
#include <vector>

#include "ssa/references.hpp"

namespace luapp::emit {

class Symbols {
public:
    Symbols(const ir::Program& program, const std::string& bundle_name);

    /// What the names of a module's fragments start with.
    const std::string& stem(ir::ModuleId module) const { return stems_[ir::index_of(module)]; }
    std::string image(ir::ModuleId module) const { return prefix_ + stem(module) + "_image"; }

    std::string generic(ssa::FunctionRef function) const { return base(function) + "_generic"; }
    std::string prototype(ssa::FunctionRef function) const { return base(function) + "_prototype"; }
    std::string probes(ssa::FunctionRef function) const { return base(function) + "_probes"; }
    /// Specialised code, with the generic calling convention.
    std::string entry(ssa::FunctionRef function) const { return base(function) + "_entry"; }
    /// Specialised code, with C++ parameters.
    std::string direct(ssa::FunctionRef function) const { return base(function) + "_direct"; }
    std::string loop(ssa::FunctionRef function, ir::Pc header) const {
        return base(function) + "_loop" + std::to_string(ir::index_of(header));
    }

private:
    const std::string& base(ssa::FunctionRef function) const {
        return bases_[ir::index_of(function.module)][ir::index_of(function.function)];
    }

    std::string prefix_;
    std::vector<std::string> stems_;
    std::vector<std::vector<std::string>> bases_;
};

}  // namespace luapp::emit
