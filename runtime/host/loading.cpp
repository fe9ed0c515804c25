// Compiling text at run time. This is a file of its own so that only hosts that do so link the evaluator.
#include <luapp/host/operations.hpp>

#include "core/module.hpp"
#include "core/text/string.hpp"
#include "host/host.hpp"
#include "lib/chunk.hpp"

namespace luapp {

Function State::load(std::string_view source, std::string_view name, const Table& environment) {
    detail::Host& host = detail::Access::host_of(*this);
    rt::State& lua = host.lua();
    const Value text = make(source);
    const Value chunk_name = make("=" + std::string(name));
    const rt::Value scope = detail::Access::raw_for(host, environment);
    return detail::unchecked<Function>(host.evaluate([&] {
        rt::install_evaluator(lua);
        const rt::Loaded loaded = rt::load_chunk(lua, rt::view(detail::Access::raw(text).string()),
                                                 detail::Access::raw(chunk_name).string(), "t");
        if (loaded.failed()) rt::unwind(lua, {rt::Status::syntax_error, loaded.value});
        if (!scope.is_nil()) rt::set_upvalue(lua, loaded.value.function(), 0, scope);
        return loaded.value;
    }));
}

}  // namespace luapp
