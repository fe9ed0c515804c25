// Unpacking the operands of a step.
#pragma once

#include <luapp/steps.hpp>

namespace luapp::rt {

class StepOperands {
public:
    LUAPP_INLINE StepOperands(Frame& frame, Operands operands)
        : frame_(frame), word_(static_cast<std::uint32_t>(operands)) {}

    LUAPP_INLINE std::uint32_t x() const { return doubled_x() / 2; }
    LUAPP_INLINE std::uint32_t y() const { return doubled_y() / 2; }
    LUAPP_INLINE std::uint32_t z() const { return word_ >> 16; }

    LUAPP_INLINE Value& reg_x() const { return halfway(frame_.registers(), doubled_x()); }
    LUAPP_INLINE Value& reg_y() const { return halfway(frame_.registers(), doubled_y()); }
    LUAPP_INLINE Value& reg_z() const { return frame_.registers()[z()]; }
    LUAPP_INLINE String* key() const { return frame_.function->pool->string(z()); }

    template <From from>
    LUAPP_INLINE Value object() const {
        if constexpr (from == From::reg) return load(reg_y());
        const Value upvalue = load(halfway(frame_.function->upvalues(), doubled_y()));
        if constexpr (from == From::upvalue) return upvalue;
        return load(upvalue.cell()->value);
    }

    /// The same, for a step that may run Lua code, which could take the object out of its cell.
    template <From from>
    LUAPP_INLINE Value rooted_object() const {
        if constexpr (from == From::cell) store(reg_x(), object<from>());
        return object<from>();
    }

private:
    LUAPP_INLINE std::uint8_t doubled_x() const { return static_cast<std::uint8_t>(word_); }
    LUAPP_INLINE std::uint8_t doubled_y() const { return static_cast<std::uint8_t>(word_ >> 8); }

    /// `values[doubled / 2]`
    LUAPP_INLINE static Value& halfway(Value* values, std::size_t doubled) {
        return *reinterpret_cast<Value*>(reinterpret_cast<char*>(values) + doubled * (sizeof(Value) / 2));
    }

    Frame& frame_;
    std::uint32_t word_;
};

}  // namespace luapp::rt
