// What runs of a program have shown. It holds counts, types and places in the code, and no value of the
// program's.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <tuple>

#include <luapp/probes.hpp>

#include "ir/types.hpp"

namespace luapp::profile {

/// A digest of a function's module, name and code, but not of its lines.
using FunctionKey = std::string;
using Point = rt::ProbePoint;

struct PointOrder {
    bool operator()(const Point& a, const Point& b) const {
        return std::tie(a.pc, a.kind, a.index) < std::tie(b.pc, b.kind, b.index);
    }
};

/// The function of a closure, or the constructor of a table.
struct Maker {
    FunctionKey function;
    std::optional<ir::Pc> constructor;

    bool operator==(const Maker&) const = default;
    bool operator<(const Maker& other) const {
        return std::tie(function, constructor) < std::tie(other.function, other.constructor);
    }
};

struct Sighting {
    /// From the first line of the function.
    std::uint32_t line = 0;
    std::uint64_t count = 0;
    /// How many values had a type that the optimiser had not reckoned with.
    std::uint64_t surprises = 0;
    ir::TypeSet types{};
    /// Those of the tables and functions whose makers are not all here.
    ir::TypeSet unlisted{};
    std::set<Maker> makers{};
};

struct FunctionRecord {
    std::string path;
    std::string name;
    std::uint32_t line = 0;
    /// What the optimiser has made of it.
    std::string verdict{};
    /// None if it never ran.
    std::map<Point, Sighting, PointOrder> points{};
};

using Profile = std::map<FunctionKey, FunctionRecord>;

/// Adds a run. The records of its modules that it does not have are of code that has changed, and go.
void merge(Profile& profile, const Profile& run);

}  // namespace luapp::profile
