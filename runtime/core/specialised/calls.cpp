// The slow paths of `specialised/calls.hpp`.
#include <luapp/specialised/calls.hpp>

#include "core/control/tail.hpp"
#include "core/tables/metatable.hpp"

namespace luapp::rt {

Results call_callable(Frame& frame, Value callee, Value* arguments, std::size_t count) {
    return call_object(arrive(frame, *frame.site), callee, {arguments, count});
}

Results call_open(Frame& frame, const SpecialisedSite& site, Value* list, std::uint32_t count, Tail tail) {
    const auto call_with_list = [&](std::span<Value> arguments) {
        return invoke(frame, site, load(*list), arguments.data(), arguments.size());
    };
    Value* const after = list + 1 + count;
    if (tail == Tail::results && Results::unparked(*after).is_single())
        return settled(frame, call_with_list({list + 1, count + 1}));
    return settled(frame, with_list(arrive(frame, site), {list + 1, count}, tail_values(frame, after, tail),
                                    call_with_list));
}

Value operate(Frame& frame, const Site& site, Value a, Value b) {
    return site.event == Event::len ? length(frame, site, a)
                                    : arithmetic(arrive(frame, site), site.event, a, b);
}

bool compare(Frame& frame, const Site& site, Value a, Value b) {
    if (site.event == Event::eq) return equal(frame, site, a, b);
    return site.event == Event::lt ? less(frame, site, a, b) : at_most(frame, site, a, b);
}

Value concat_unrooted(Frame& frame, const Site& site, Value* pieces, std::size_t count) {
    State& state = arrive(frame, site);
    return with_roots(state, {pieces, count}, [&] { return concat(state, {pieces, count}); });
}

}  // namespace luapp::rt
