// The functions of `bit` and `bit32` that are built in line.
#include "library/members.hpp"
#include "opt/specialise/instructions.hpp"

namespace luapp::opt {
namespace {

using library::Intrinsic;

class WordExpansion : Translation {
public:
    WordExpansion(const Translation& here, const library::Member& member, std::span<const NodeId> arguments)
        : Translation(here),
          intrinsic_(member.intrinsic),
          is_signed_(member.home == rt::Builtin::bit),
          arguments_(arguments) {}

    bool suits() const {
        const bool is_unary = intrinsic_ == Intrinsic::tobit || intrinsic_ == Intrinsic::bit_not ||
                              intrinsic_ == Intrinsic::swap_bytes;
        const bool takes_any = intrinsic_ == Intrinsic::bit_and || intrinsic_ == Intrinsic::bit_or ||
                               intrinsic_ == Intrinsic::bit_xor;
        return (takes_any || arguments_.size() == (is_unary ? 1 : 2)) &&
               std::ranges::all_of(arguments_,
                                   [&](NodeId argument) { return may_seem(argument, types::number); });
    }

    NodeId result() { return builder.emit(is_signed_ ? Op::signed_word : Op::unsigned_word, {bits()}); }

private:
    NodeId word(NodeId argument) {
        if (dialect().has_integers()) return as_integer(detour_, argument);
        expect_number(detour_, argument);
        return builder.is(argument, types::integer) ? argument : builder.emit(Op::word_of, {argument});
    }

    NodeId first() { return word(arguments_[0]); }

    /// `bit32` takes counts beyond the size of a word for what they are.
    NodeId count() {
        constexpr std::int64_t low_bits = 31;
        return is_signed_ ? builder.emit(Op::bit_and, {word(arguments_[1]), builder.integer(low_bits)})
                          : as_integer(detour_, arguments_[1]);
    }

    NodeId folded(Op op) {
        NodeId bits = first();
        for (const NodeId argument : arguments_.subspan(1)) bits = builder.emit(op, {bits, word(argument)});
        return bits;
    }

    NodeId shifted(Op op) { return builder.emit(op, {builder.emit(Op::unsigned_word, {first()}), count()}); }

    NodeId shifted_with_sign() {
        const NodeId places = count();
        if (!is_signed_) {
            frames.guard(builder.emit(Op::at_most, {builder.integer(0), places}));
            frames.guard(builder.emit(Op::less, {places, builder.integer(64)}));
        }
        return builder.emit(Op::shift_right_signed, {first(), places});
    }

    NodeId bits() {
        switch (intrinsic_) {
            case Intrinsic::bit_and: return folded(Op::bit_and);
            case Intrinsic::bit_or: return folded(Op::bit_or);
            case Intrinsic::bit_xor: return folded(Op::bit_xor);
            case Intrinsic::bit_not: return builder.emit(Op::bit_not, {first()});
            case Intrinsic::swap_bytes: return builder.emit(Op::swap_bytes, {first()});
            case Intrinsic::shift_left: return shifted(Op::shift_left);
            case Intrinsic::shift_right: return shifted(Op::shift_right);
            case Intrinsic::shift_right_signed: return shifted_with_sign();
            case Intrinsic::rotate_left: return builder.emit(Op::rotate_left, {first(), count()});
            case Intrinsic::rotate_right:
                return builder.emit(Op::rotate_left, {first(), builder.emit(Op::negate, {count()})});
            default: return first();
        }
    }

    Intrinsic intrinsic_;
    bool is_signed_;
    std::span<const NodeId> arguments_;
    Detour detour_ = firmly();
};

}  // namespace

NodeId expand_word_function(const Translation& here, rt::Builtin builtin, std::span<const NodeId> arguments) {
    WordExpansion expansion{here, library::member(builtin), arguments};
    return expansion.suits() ? expansion.result() : no_node;
}

}  // namespace luapp::opt
