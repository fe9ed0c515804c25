// Unpacking the operands of a step.
#pragma once

#include <luapp/steps.hpp>

namespace luapp::rt {

class StepOperands {
public:
    LUAPP_INLINE StepOperands(Frame& frame, Operands operands)
        : frame_(frame), word_(static_cast<std::uint32_t>(operands)) {}

    LUAPP_INLINE std::uint32_t x() const { return word_ % operand_limit; }
    LUAPP_INLINE std::uint32_t y() const { return word_ / operand_limit % operand_limit; }
    LUAPP_INLINE std::uint32_t z() const { return word_ / operand_limit / operand_limit; }

    LUAPP_INLINE Value& reg(std::uint32_t number) const { return frame_.registers()[number]; }
    LUAPP_INLINE String* key() const { return frame_.function->pool->string(z()); }

    template <From from>
    LUAPP_INLINE Value object() const {
        if constexpr (from == From::reg) return load(reg(y()));
        const Value upvalue = load(frame_.function->upvalues()[y()]);
        if constexpr (from == From::upvalue) return upvalue;
        store(reg(x()), load(upvalue.cell()->value));
        return load(upvalue.cell()->value);
    }

private:
    Frame& frame_;
    std::uint32_t word_;
};

}  // namespace luapp::rt
