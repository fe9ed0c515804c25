// Finds the constructors that are better kept as data than as code.
#include "ir/data_tables.hpp"

#include <algorithm>
#include <unordered_set>

#include "syntax/folding.hpp"

namespace luapp::ir {
namespace {

/// The parser leaves `-0.0` unfolded, as Lua does, but data files are full of it.
std::optional<Constant> data_constant(const syntax::Expression& value) {
    if (const Constant* constant = constant_of(value)) return *constant;
    const auto* unary = as<syntax::Unary>(value);
    if (!unary || unary->op != syntax::UnaryOperator::negate) return std::nullopt;
    const auto* number = std::get_if<double>(constant_of(*unary->operand));
    return number ? std::optional<Constant>(-*number) : std::nullopt;
}

/// A float with an integer's value is that integer as a key.
Constant normalised(const Constant& key) {
    return syntax::fold(syntax::BinaryOperator::bit_or, key, std::int64_t{0}, Dialect{}).value_or(key);
}

/// Whether each key is a constant that a table can hold, and none is a position that an item might take.
bool has_plain_keys(const syntax::Table& table) {
    const auto is_item = [](const syntax::Table::Field& field) { return !field.key; };
    const auto list_size = std::count_if(table.fields.begin(), table.fields.end(), is_item);
    return std::all_of(table.fields.begin(), table.fields.end(), [&](const syntax::Table::Field& field) {
        if (!field.key) return true;
        const Constant* constant = constant_of(*field.key);
        if (!constant || std::holds_alternative<Nil>(*constant)) return false;
        const Constant key = normalised(*constant);
        const auto* position = std::get_if<std::int64_t>(&key);
        return !position || *position < 1 || *position > list_size;
    });
}

bool has_distinct_keys(const syntax::Table& table) {
    std::unordered_set<Constant> keys;
    return std::all_of(table.fields.begin(), table.fields.end(), [&](const syntax::Table::Field& field) {
        return !field.key || keys.insert(normalised(*constant_of(*field.key))).second;
    });
}

}  // namespace

const DataTables::Census& DataTables::census_of(const syntax::Table& table) {
    if (const auto known = censuses_.find(&table); known != censuses_.end()) return known->second;
    Census census{.has_plain_keys = has_plain_keys(table)};
    for (const syntax::Table::Field& field : table.fields) {
        const std::size_t items = items_in(*field.value);
        census.data_items += items;
        census.computed_fields += items == 0 ? 1 : 0;
    }
    return censuses_[&table] = census;
}

std::size_t DataTables::items_in(const syntax::Expression& value) {
    const auto* table = as<syntax::Table>(value);
    if (!table) return constant_of(value) || data_constant(value) ? 1 : 0;
    const Census& census = census_of(*table);
    return census.has_plain_keys && census.computed_fields == 0 ? census.data_items + 1 : 0;
}

bool DataTables::is_worthwhile(const syntax::Table& table, std::size_t min_items) {
    const Census& census = census_of(table);
    if (!census.has_plain_keys || census.data_items < min_items) return false;
    if (census.computed_fields == 0) return true;
    const syntax::Table::Field& last = table.fields.back();
    const bool is_open = !last.key && has_multiple_values(*last.value);
    return census.computed_fields < census.data_items && !is_open && has_distinct_keys(table);
}

DataTable::Item DataTables::item_for(const syntax::Expression& value) {
    const auto* table = as<syntax::Table>(value);
    if (table && is_data(value)) return add(*table);
    return data_constant(value).value_or(false);
}

DataTableId DataTables::add(const syntax::Table& table) {
    DataTable data;
    for (const syntax::Table::Field& field : table.fields) {
        if (field.key) {
            data.fields.push_back({normalised(*constant_of(*field.key)), item_for(*field.value)});
        } else {
            data.list.push_back(item_for(*field.value));
        }
    }
    tables_.push_back(std::move(data));
    return static_cast<DataTableId>(tables_.size() - 1);
}

}  // namespace luapp::ir
