// What a state knows of a C++ class, and what it keeps in a userdata.
#pragma once

#include <string>
#include <vector>

#include <luapp/host/boundary.hpp>

#include "core/userdata.hpp"

namespace luapp::detail {

struct ClassRecord {
    struct Base {
        const ClassRecord* record;
        Upcast upcast;
    };

    const TypeKey* type;
    std::string name;
    std::vector<Base> bases = {};

    Table metatable = {};
    // By name.
    Table methods = {};
    /// The methods that derived classes do not inherit.
    Table constructors = {};
    Table getters = {};
    Table setters = {};
    /// The metamethods as they were given: the metatable's `__index` and `__newindex` try members first.
    Table events = {};
    /// Weak, by address: the userdata of objects that came by pointer, so that each has one identity.
    Table known_objects = {};
};

/// Throws if the state has no such class.
ClassRecord& class_of(Host& host, const TypeKey& type);
/// The name that it was defined under, or else its name in C++.
std::string name_of(const Host& host, const TypeKey& type);

/// The bytes of a userdata that the host has made. That of a callback has only a box.
struct Instance {
    Host* host;
    const ClassRecord* record = nullptr;
    Object object = {};
};

/// Null for any other value.
Instance* instance_in(rt::Value value);
/// The caller stores the box once nothing can fail any more.
rt::Userdata* new_instance(Host& host, std::uint16_t user_value_count);

}  // namespace luapp::detail
