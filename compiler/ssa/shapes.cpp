#include "ssa/shapes.hpp"

#include <algorithm>

#include <luapp/objects.hpp>

namespace luapp::opt {

bool is_short(const std::string& string) { return string.size() <= rt::max_short_string; }

const std::string* field_name(const ir::Function& function, ir::Operand operand) {
    if (operand.kind != ir::Operand::Kind::constant) return nullptr;
    const auto* string = std::get_if<std::string>(&function.constants[operand.index]);
    return string != nullptr && is_short(*string) ? string : nullptr;
}

void add_key(ssa::Shape& shape, const std::string& key) {
    if (!is_short(key) || shape.size() == rt::Shape::max_keys) return;
    if (std::find(shape.begin(), shape.end(), key) == shape.end()) shape.push_back(key);
}

ssa::Shape shape_of(const ir::Constructor& constructor) {
    ssa::Shape shape;
    for (const std::string& name : constructor.field_names) add_key(shape, name);
    return shape;
}

ssa::Shape shape_of(const ir::DataTable& table) {
    // More keys than this make a dictionary, which a shape would only slow down.
    constexpr std::size_t most_record_fields = 48;
    ssa::Shape shape;
    if (table.fields.size() > most_record_fields) return shape;
    for (const ir::DataTable::Field& field : table.fields) {
        if (const auto* key = std::get_if<std::string>(&field.key)) add_key(shape, *key);
    }
    return shape;
}

}  // namespace luapp::opt
