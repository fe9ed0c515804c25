// Where the compiler, which throws and has destructors, meets the runtime, whose errors run none.
// Neither kind of error may cross the other's frames.
#include <new>

#include "core/control/chunk_names.hpp"
#include "core/control/error.hpp"
#include "core/text/string.hpp"
#include "eval/dump.hpp"
#include "eval/encoder.hpp"
#include "eval/routine.hpp"
#include "lib/evaluator.hpp"
#include "syntax/error.hpp"

namespace luapp::rt {
namespace {

/// Enough for source that is nested to the limit, also in unoptimised and sanitised builds.
constexpr std::size_t compiler_stack_size = std::size_t{2} << 20;

struct Translation {
    enum class Kind : std::uint8_t { records, syntax_error, out_of_memory };

    Kind kind;
    std::string bytes;
};

std::string describe(const Dialect& dialect, const syntax::Error& error, const String* chunk_name) {
    return std::string(source_in_syntax_error(dialect, chunk_name).text) + ':' + std::to_string(error.line) +
           ": " + error.message;
}

Translation translate(const State& state, std::string_view source, const String* chunk_name) noexcept {
    try {
        try {
            return {Translation::Kind::records, eval::encode(source, state.dialect)};
        } catch (const syntax::Error& error) {
            return {Translation::Kind::syntax_error, describe(state.dialect, error, chunk_name)};
        }
    } catch (const std::bad_alloc&) {
        return {Translation::Kind::out_of_memory, {}};
    }
}

Value bring_in(State& state, const Translation& translation, String* chunk_name) {
    if (translation.kind == Translation::Kind::out_of_memory) raise_out_of_memory(state);
    if (translation.kind == Translation::Kind::syntax_error) return string_value(state, translation.bytes);
    return value_of(eval::instantiate(state, translation.bytes, chunk_name));
}

Value compile(State& state, std::string_view source, String* chunk_name) {
    Value result = nil;
    Outcome outcome;
    with_stack(state, compiler_stack_size, [&] {
        const Translation translation = translate(state, source, chunk_name);
        outcome = intercept(state, [&] { result = bring_in(state, translation, chunk_name); });
    });
    if (outcome.failed()) unwind(state, outcome);
    return result;
}

constexpr Evaluator evaluator{compile, eval::dump, eval::undump};

}  // namespace

void install_evaluator(State& state) { state.evaluator = &evaluator; }

}  // namespace luapp::rt
