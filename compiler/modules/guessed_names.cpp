#include "modules/guessed_names.hpp"

#include <algorithm>

#include "support/text.hpp"

namespace luapp::modules {
namespace {

bool is_dotted_name(const std::string& text) {
    const Words parts = split(text, '.');
    return parts.size() > 1 &&
           std::ranges::all_of(parts, [](const std::string& part) { return part == cpp_identifier(part); });
}

}  // namespace

std::vector<std::string> relatives_of(std::string module, std::string_view ending) {
    if (ending.starts_with('.')) ending.remove_prefix(1);
    std::vector<std::string> names;
    for (std::size_t end = module.size(); !module.empty() && end != std::string::npos;
         end = module.rfind('.')) {
        module.resize(end);
        names.push_back(module + '.' + std::string(ending));
    }
    names.emplace_back(ending);
    return names;
}

std::set<std::string> dotted_names_in(const ir::Chunk& chunk) {
    std::set<std::string> names;
    const auto consider = [&](const ir::Constant* constant) {
        const auto* text = std::get_if<std::string>(constant);
        if (text != nullptr && is_dotted_name(*text)) names.insert(*text);
    };
    for (const ir::Function& function : chunk.functions) {
        for (const ir::Constant& constant : function.constants) consider(&constant);
    }
    for (const ir::DataTable& table : chunk.data_tables) {
        for (const ir::DataTable::Item& item : table.list) consider(std::get_if<ir::Constant>(&item));
        for (const ir::DataTable::Field& field : table.fields)
            consider(std::get_if<ir::Constant>(&field.value));
    }
    return names;
}

}  // namespace luapp::modules
