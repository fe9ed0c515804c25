#include "emit/code.hpp"

#include <fmt/format.h>

#include "emit/spelling.hpp"

namespace luapp::emit {

void Statements::move_to(const ir::Module& module, std::uint32_t line) {
    if (module.source_file.empty() || line == 0) return;
    if (&module != module_) names_file_ = true;
    module_ = &module;
    line_ = line;
}

void Statements::add(std::string_view statement) {
    if (names_file_) {
        text_ += fmt::format("#line {} {}\n", line_, string_literal(module_->source_file));
    } else if (module_ != nullptr && presumed_line_ != line_) {
        text_ += fmt::format("#line {}\n", line_);
    }
    names_file_ = false;
    presumed_line_ = line_ + 1;
    text_ += fmt::format("    {}\n", statement);
}

void Statements::label(std::string_view name) {
    ++presumed_line_;
    text_ += fmt::format("{}:;\n", name);
}

std::string declare_entry(const std::string& symbol) { return "Results " + symbol + entry_parameters + ';'; }

std::string declare_prototype(const std::string& symbol) { return "extern const Prototype " + symbol + ';'; }

std::string declare_loop(const std::string& symbol) { return "std::uint32_t " + symbol + "(Frame& f);"; }

std::string string_expression(const Constants& constants, const std::string& string) {
    return fmt::format("k[{} {}].string", constants.place_of(string), comment(string));
}

std::string shape_expression(const Constants& constants, const ssa::Shape& shape) {
    return fmt::format("k[{}].shape", constants.place_of(shape));
}

std::string learning_site_expression(Constants& constants, ssa::LearningSite site) {
    const std::string purpose = fmt::format("shape {} {} {}", ir::index_of(site.function.module),
                                            ir::index_of(site.function.function), site.constructor);
    return fmt::format("learning_site_at(k + {})", constants.cache_for(purpose));
}

std::string value_expression(const Constants& constants, const ir::Constant& constant) {
    if (const auto* truth = std::get_if<bool>(&constant)) return fmt::format("boolean({})", *truth);
    if (const auto* integer = std::get_if<std::int64_t>(&constant))
        return "integer(" + integer_literal(*integer) + ')';
    if (const auto* real = std::get_if<double>(&constant)) return "real(" + real_literal(*real) + ')';
    if (const auto* string = std::get_if<std::string>(&constant)) {
        return "value_of(" + string_expression(constants, *string) + ')';
    }
    return "nil";
}

std::string site_fields(Constants& constants, const ir::Instruction& instruction, std::size_t live,
                        bool is_specialised) {
    return fmt::format("{}, {}, {}, {}, {}", instruction.line, constants.add_names(instruction.names), live,
                       event_enumerator(event_of(instruction.op)), is_specialised);
}

}  // namespace luapp::emit
