#include "ssa/shapes.hpp"

#include <algorithm>

#include <luapp/objects.hpp>
#include "tuning.hpp"

namespace luapp::ssa {

bool is_short(const std::string& string) { return string.size() <= rt::max_short_string; }

const std::string* field_name(const ir::Function& function, ir::Operand operand) {
    if (operand.kind != ir::Operand::Kind::constant) return nullptr;
    const auto* string = std::get_if<std::string>(&function.constants[operand.index]);
    return string != nullptr && is_short(*string) ? string : nullptr;
}

void add_key(Shape& shape, const std::string& key) {
    if (!is_short(key) || shape.size() == rt::Shape::max_keys) return;
    if (std::find(shape.begin(), shape.end(), key) == shape.end()) shape.push_back(key);
}

Shape shape_of(const ir::Constructor& constructor) {
    Shape shape;
    for (const std::string& name : constructor.field_names) add_key(shape, name);
    return shape;
}

Shape shape_of(const ir::DataTable& table) {
    Shape shape;
    if (table.fields.size() > tuning::most_record_fields) return shape;
    for (const ir::DataTable::Field& field : table.fields) {
        if (const auto* key = std::get_if<std::string>(&field.key)) add_key(shape, *key);
    }
    return shape;
}

std::size_t keys_without_slots(const ir::Constructor& constructor) {
    return constructor.other_keys + constructor.field_names.size() - shape_of(constructor).size();
}

}  // namespace luapp::ssa
