// The syntax tree as text: a node on each line, with its parts indented below it.
#include "syntax/printer.hpp"

#include <charconv>
#include <string_view>

namespace luapp::syntax {
namespace {

constexpr std::string_view unary_names[] = {"-", "~", "#", "not"};
constexpr std::string_view binary_names[] = {"+",  "-",  "*",  "%", "^",  "/", "//", "&",  "|",   "~", "<<",
                                             ">>", "==", "~=", "<", "<=", ">", ">=", "..", "and", "or"};
constexpr std::string_view family_names[] = {"arithmetic", "comparison", "concat", "conjunction",
                                             "disjunction"};

std::string name_in(const auto& names, auto enumerator) {
    return std::string(names[static_cast<int>(enumerator)]);
}

std::string text_of(Nil) { return "nil"; }
std::string text_of(bool value) { return value ? "true" : "false"; }
std::string text_of(std::int64_t value) { return std::to_string(value); }

std::string text_of(double value) {
    char digits[32];
    const std::string text(digits, std::to_chars(digits, digits + sizeof digits, value).ptr);
    return text.find_first_not_of("-0123456789") == std::string::npos ? text + ".0" : text;
}

std::string text_of(const std::string& value) {
    std::string text = "\"";
    for (const char byte : value) {
        const bool is_plain = byte >= ' ' && byte <= '~';
        if (!is_plain || byte == '"' || byte == '\\') text += '\\';
        text += is_plain ? std::string(1, byte)
                         : std::to_string(1000 + static_cast<unsigned char>(byte)).substr(1);
    }
    return text + '"';
}

/// The number tells variables of one name apart.
std::string name_of(const Variable& variable) { return variable.name + '#' + std::to_string(variable.id); }

std::string declared(const std::vector<Variable*>& variables) {
    std::string text;
    for (const Variable* variable : variables) {
        text += ' ' + name_of(*variable);
        if (variable->attribute != Attribute::none) {
            text += variable->attribute == Attribute::close ? "<close>" : "<const>";
        }
    }
    return text;
}

class Printer {
public:
    std::string take() { return std::move(text_); }

    void write(const Function& function) {
        std::string heading = "function " + (function.name.empty() ? "?" : function.name);
        heading += declared(function.parameters) + (function.is_vararg ? " ..." : "");
        if (function.vararg_table) heading += name_of(*function.vararg_table);
        node(heading, function.body);
    }

private:
    void node(const std::string& heading, const auto&... parts) {
        text_.append(2 * depth_, ' ').append(heading).push_back('\n');
        ++depth_;
        (write(parts), ...);
        --depth_;
    }

    template <typename Item>
    void write(const std::vector<Item>& items) {
        for (const Item& item : items) write(item);
    }
    void write(const Expression* expression) {
        if (expression) std::visit([this](const auto& part) { write(part); }, expression->node);
    }
    void write(const Statement* statement) {
        std::visit([this](const auto& part) { write(part); }, statement->node);
    }
    void write(const Block& block) {
        write(block.statements);
        write(block.final_labels);
    }
    void write(const Label* label) { node("label " + label->name); }

    void write(const Literal& literal) { node(print(literal.value)); }
    void write(Varargs) { node("..."); }
    void write(const VariableUse& use) {
        node((use.upvalue ? "upvalue " : "local ") + name_of(*use.variable));
    }
    void write(const Global& global) { node("global " + global.name); }
    void write(const Closure& closure) { write(*closure.function); }
    void write(const Parenthesised& group) { node("parentheses", group.inner); }
    void write(const Unary& unary) { node(name_in(unary_names, unary.op), unary.operand); }
    void write(const Chain& chain) { node(name_in(family_names, chain.family), chain.first, chain.links); }
    void write(const Chain::Link& link) { node(name_in(binary_names, link.op), link.operand); }
    void write(const Suffixed& suffixed) { node("suffixed", suffixed.primary, suffixed.suffixes); }
    void write(const Suffix& suffix) {
        constexpr std::string_view kinds[] = {"index", "call", "method"};
        node(name_in(kinds, suffix.kind), suffix.key, suffix.arguments);
    }
    void write(const Table& table) { node("table", table.fields); }
    void write(const Table::Field& field) { node(field.key ? "field" : "item", field.key, field.value); }

    void write(const LocalDeclaration& local) { node("declare" + declared(local.variables), local.values); }
    void write(const LocalFunction& local) { node("declare " + name_of(*local.variable), *local.function); }
    void write(const Assignment& assignment) {
        node(assignment.defines_globals ? "define" : "assign", assignment.targets);
        node("from", assignment.values);
    }
    void write(const CallStatement& statement) { write(statement.call); }
    void write(const Do& statement) { node("do", statement.body); }
    void write(const If& statement) { node("if", statement.clauses); }
    void write(const If::Clause& clause) {
        node(clause.condition ? "when" : "else", clause.condition, clause.body);
    }
    void write(const While& loop) { node("while", loop.condition, loop.body); }
    void write(const Repeat& loop) { node("repeat", loop.body, loop.condition); }
    void write(const For& loop) {
        node("for" + declared(loop.variables) + (loop.kind == For::Kind::numeric ? " =" : " in"),
             loop.values);
        node("do", loop.body);
    }
    void write(const Return& statement) { node("return", statement.values); }
    void write(Break) { node("break"); }
    void write(const Goto& jump) { node("goto " + jump.label->name); }
    void write(const LabelStatement& statement) { write(statement.label); }

    std::string text_;
    std::size_t depth_ = 0;
};

}  // namespace

std::string print(const Tree& tree) {
    Printer printer;
    printer.write(tree.functions.front());
    return printer.take();
}

std::string print(const Constant& constant) {
    return std::visit([](const auto& value) { return text_of(value); }, constant);
}

}  // namespace luapp::syntax
