// What a state knows of a C++ class, and what it keeps in a userdata.
#pragma once

#include <memory>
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
    /// What calling the class runs.
    Value usual_constructor = {};
    Table getters = {};
    Table setters = {};
    /// The metamethods as they were given: the metatable's `__index` and `__newindex` try members first.
    Table events = {};
    /// Weak, by address: the userdata of objects that came by pointer, so that each has one identity.
    Table known_objects = {};
    Measure measure = nullptr;
    void (*outside_size)() = nullptr;
};

/// Throws if the state has no such class.
ClassRecord& class_of(Host& host, const TypeKey& type);
/// The name that it was defined under, or else its name in C++.
std::string name_of(const Host& host, const TypeKey& type);

/// The bytes of a userdata that the host has made. That of a callback has only a box.
struct Instance {
    Host* host;
    const ClassRecord* record = nullptr;
    /// Its address is null if it is placed, or has been taken over.
    Object object = {};
    std::size_t outside_size = 0;
};

/// The box of what is `Holding::placed`: a part of its parent's object, or an element of its parent's
/// container.
struct Place final : Box {
    Value parent;
    std::ptrdiff_t offset = 0;
    /// Nil for a part.
    Value key;
    /// Of a container.
    const ContainerKind* kind = nullptr;
};

void release_instance(void* bytes);

/// Null if it is gone.
void* address_of(const Instance& instance);
/// `type` is null for a container.
Value make_placed(Host& host, const TypeKey* type, std::unique_ptr<Place> place);

/// Null for any other value.
inline Instance* instance_in(rt::Value value) {
    if (!value.is_userdata() || value.userdata()->release != release_instance) return nullptr;
    return static_cast<Instance*>(value.userdata()->bytes());
}
/// The caller stores the box once nothing can fail any more.
rt::Userdata* new_instance(Host& host, std::uint16_t user_value_count);

}  // namespace luapp::detail
