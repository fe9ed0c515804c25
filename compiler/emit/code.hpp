// Pieces of C++ on their way into a fragment.
#pragma once

#include <set>
#include <string>

#include "emit/constants.hpp"
#include "emit/emit.hpp"
#include "emit/symbols.hpp"
#include "opt/plan.hpp"

namespace luapp::emit {

/// What every part of the emitter works from.
struct Emission {
    const ir::Program& program;
    const Options& options;
    const opt::Plan& plan;
    Symbols symbols;
    std::vector<Constants> constants;

    Constants& constants_of(ir::ModuleId module) { return constants[ir::index_of(module)]; }
};

struct Code {
    /// What the text needs declared first.
    std::set<std::string> declarations;
    std::string text;

    void append(const Code& other) {
        declarations.insert(other.declarations.begin(), other.declarations.end());
        text += other.text;
    }
};

/// Writes statements so that each is credited to its Lua line.
class Statements {
public:
    void move_to(const ir::Module& module, std::uint32_t line);
    void add(std::string_view statement);
    void label(std::string_view name);

    const std::string& text() const { return text_; }

private:
    std::string text_;
    const ir::Module* module_ = nullptr;
    std::uint32_t line_ = 0;
    /// The line that the C++ compiler takes the next statement to be on.
    std::uint32_t presumed_line_ = 0;
    bool names_file_ = false;
};

inline constexpr char entry_parameters[] =
    "(Caller caller, Function* self, Value* arguments, std::size_t count)";

std::string declare_entry(const std::string& symbol);
std::string declare_prototype(const std::string& symbol);
std::string declare_loop(const std::string& symbol);

/// The pool's string, from code that calls its constants `k`.
std::string string_expression(const Constants& constants, const std::string& string);
std::string shape_expression(const Constants& constants, const ssa::Shape& shape);
std::string learning_site_expression(Constants& constants, ssa::LearningSite site);
std::string value_expression(const Constants& constants, const ir::Constant& constant);

/// The fields of a `Site` for that instruction, without braces.
std::string site_fields(Constants& constants, const ir::Instruction& instruction, std::size_t live,
                        bool is_specialised);

}  // namespace luapp::emit
