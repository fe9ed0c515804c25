// The probes of an `--instrument` build.
#pragma once

#include "emit/code.hpp"

namespace luapp::emit {

/// The statements that note the points of one function, in the order of its code.
class ProbeWriter {
public:
    ProbeWriter(Emission& emission, ssa::FunctionRef function, Code& code);

    std::string at_entry() { return take({Point::Kind::entry, Point::Kind::parameter}, ir::Pc{0}); }
    std::string before(ir::Pc pc) { return take({Point::Kind::test}, pc); }
    std::string after(ir::Pc pc) { return take({Point::Kind::pass, Point::Kind::result}, pc); }

private:
    using Point = profile::Point;

    std::string take(std::initializer_list<Point::Kind> kinds, ir::Pc pc);
    std::string statement(const rt::ProbePlace& place);

    Emission& emission_;
    ssa::FunctionRef function_;
    std::span<const rt::ProbePlace> places_;
    std::size_t next_ = 0;
};

/// Defines the probes of all functions, and `Options::recorder`, an `rt::Extension` that has them recorded.
Fragment emit_probes(const Emission& emission);

}  // namespace luapp::emit
