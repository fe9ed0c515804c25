// Converting pointers. Null is nil.
#pragma once

#include <memory>

#include <luapp/host/convert.hpp>

namespace luapp {

namespace detail {

template <typename T>
Value pointer_to_lua(State& state, T* object, Holding holding, Box* box = nullptr) {
    using Plain = std::remove_const_t<T>;
    return make_userdata(state,
                         {&key_of<Plain>, const_cast<Plain*>(object), holding, box, std::is_const_v<T>});
}

template <typename Pointer>
struct UniqueBox final : BoxOf<Pointer> {
    using BoxOf<Pointer>::BoxOf;
    void let_go() override { static_cast<void>(this->content.release()); }
};

/// Takes the object only when it becomes the pointer, and so not if a later argument is wrong.
template <typename T>
class Taking {
public:
    explicit Taking(const Value& value) : value_(value) {
        if (type_of(value) != Type::nil) check_taking(value, taker());
    }

    operator std::unique_ptr<T>()
        const {  // NOLINT(google-explicit-constructor): becomes a callback's parameter.
        return std::unique_ptr<T>(type_of(value_) != Type::nil ? static_cast<T*>(take_over(value_, taker()))
                                                               : nullptr);
    }

private:
    static Taker taker() {
        using Plain = std::remove_const_t<T>;
        Taker made{key_of<Plain>, std::has_virtual_destructor_v<T>, nullptr};
        if constexpr (std::is_move_constructible_v<Plain>)
            made.move_to_heap = [](void* object) -> void* {
                return new Plain(std::move(*static_cast<Plain*>(object)));
            };
        return made;
    }

    Value value_;
};

}  // namespace detail

/// Lends the object to Lua.
template <typename T>
requires std::is_class_v<T>
struct Convert<T*> {
    static_assert(detail::Userdata<T>, "only pointers to userdata convert");

    static Value to_lua(State& state, T* object) {
        return object != nullptr ? detail::pointer_to_lua(state, object, detail::Holding::borrowed)
                                 : detail::make_nil(state);
    }
    static T* from_lua(const Value& value) {
        if (detail::type_of(value) == Type::nil) return nullptr;
        constexpr auto use = std::is_const_v<T> ? detail::Use::reading : detail::Use::changing;
        return static_cast<T*>(detail::to_object(value, detail::key_of<std::remove_const_t<T>>, use));
    }
};

template <typename T, typename Deleter>
struct Convert<std::unique_ptr<T, Deleter>> {
    using Pointer = std::unique_ptr<T, Deleter>;
    static constexpr bool is_plain = std::same_as<Deleter, std::default_delete<T>>;

    static Value to_lua(State& state, Pointer pointer) {
        T* const object = pointer.get();
        if (object == nullptr) return detail::make_nil(state);
        return detail::pointer_to_lua(state, object,
                                      is_plain ? detail::Holding::unique : detail::Holding::custom,
                                      new detail::UniqueBox<Pointer>(std::move(pointer)));
    }

    static auto from_lua(const Value& value) requires is_plain { return detail::Taking<T>(value); }
};

template <typename T>
struct Convert<std::shared_ptr<T>> {
    /// Has no type, so that the object can come back as any of its bases.
    using Owner = std::shared_ptr<const void>;

    static Value to_lua(State& state, const std::shared_ptr<T>& pointer) {
        if (pointer == nullptr) return detail::make_nil(state);
        return detail::pointer_to_lua(state, pointer.get(), detail::Holding::shared,
                                      new detail::BoxOf<Owner>(pointer));
    }
    static std::shared_ptr<T> from_lua(const Value& value) {
        T* const object = Convert<T*>::from_lua(value);
        if (object == nullptr) return nullptr;
        detail::Box& box = detail::to_shared_box(value, detail::key_of<std::remove_const_t<T>>);
        return {static_cast<detail::BoxOf<Owner>&>(box).content, object};
    }
};

/// It is a shared pointer while Lua has it, and nil if it has expired.
template <typename T>
struct Convert<std::weak_ptr<T>> {
    static Value to_lua(State& state, const std::weak_ptr<T>& pointer) { return state.make(pointer.lock()); }
    static std::weak_ptr<T> from_lua(const Value& value) {
        return Convert<std::shared_ptr<T>>::from_lua(value);
    }
};

/// A light userdata.
template <typename T>
requires std::is_void_v<T>
struct Convert<T*> {
    static Value to_lua(State& state, const void* address) { return detail::make_address(state, address); }
    static T* from_lua(const Value& value) { return detail::to_address(value); }
};

}  // namespace luapp
