// A profile, as far as it fits the program at hand.
#pragma once

#include <vector>

#include "profile/profile.hpp"
#include "ssa/references.hpp"

namespace luapp::profile {

struct Observed {
    std::uint64_t count = 0;
    ir::TypeSet types{};
    /// Those of the tables and functions that are not all listed.
    ir::TypeSet unlisted{};
    std::vector<ssa::FunctionRef> closures{};
    std::vector<std::pair<ssa::FunctionRef, ir::Pc>> constructors{};
};

/// Has only the points that were passed.
class ObservedFunction {
public:
    std::map<Point, Observed, PointOrder> points;

    const Observed* at(Point::Kind kind, ir::Pc pc, std::size_t index = 0) const;
    double count(Point::Kind kind, ir::Pc pc) const;
    double calls() const { return count(Point::Kind::entry, ir::Pc{0}); }
    /// How many points were passed in that range of instructions.
    double work(ir::Pc first, ir::Pc last) const;
};

class Observations {
public:
    /// Nothing was observed.
    Observations() = default;
    Observations(const ir::Program& program, const Profile& profile);

    /// Null if the function is new, or has changed.
    const ObservedFunction* of(ssa::FunctionRef function) const;
    /// Of the functions that still fit. Zero without a profile.
    double work() const { return work_; }
    /// The part of the profile's work that is in them.
    double fit() const { return work_ / std::max(recorded_work_, 1.0); }
    std::size_t function_count() const { return functions_.size(); }

private:
    std::map<ssa::FunctionRef, ObservedFunction> functions_;
    double work_ = 0;
    double recorded_work_ = 0;
};

}  // namespace luapp::profile
