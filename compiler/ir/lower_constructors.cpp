// Lowers table constructors.
#include <string_view>
#include <unordered_set>
#include <utility>

#include "ir/lowering.hpp"

namespace luapp::ir {
namespace {

using syntax::Table;

/// Items wait in registers until there are this many. It shows when a keyed field names an item's position.
constexpr std::uint16_t batch_size = 50;

/// Code builds a small table faster than data does, and the optimiser can see into it.
constexpr std::size_t min_data_items = 24;
/// Straight code that goes on for this long is a data file written as statements, where the size of the code
/// matters more.
constexpr std::size_t length_of_data_file = 1000;

bool is_open_item(const Table& table, const Table::Field& field) {
    return &field == &table.fields.back() && !field.key && has_multiple_values(*field.value);
}

Constructor describe(const Table& table) {
    Constructor constructor;
    std::unordered_set<std::string_view> names;
    for (const Table::Field& field : table.fields) {
        if (!field.key) {
            constructor.list_size += is_open_item(table, field) ? 0 : 1;
        } else if (const std::string* name = string_of(*field.key)) {
            if (names.insert(*name).second) constructor.field_names.push_back(*name);
        } else {
            ++constructor.other_keys;
        }
    }
    return constructor;
}

}  // namespace

void ExpressionLowering::lower(const Table& table, Register dst, Line line) {
    const Register built = builder_.top();
    const bool is_in_data_file = !is_in_loop_ && index_of(builder_.here()) >= length_of_data_file;
    const std::size_t min_items = is_in_data_file ? 1 : min_data_items;
    if (unit_.options.data_tables && unit_.data_tables.is_worthwhile(table, min_items)) {
        build_from_data(table);
    } else {
        build_from_code(table, line);
    }
    builder_.move(dst, operand_of(built), line);
}

void ExpressionLowering::build_from_code(const Table& table, Line line) {
    std::vector<Constructor>& constructors = builder_.function().constructors;
    const auto index = static_cast<std::uint32_t>(constructors.size());
    constructors.push_back(describe(table));
    const Register dst = builder_.top();
    const Operand built = builder_.emit_value(
        {.op = Opcode::new_table, .dst = dst, .index = index, .line = table.first_line}, dst);

    std::size_t position = 1;
    ValueList batch{dst + 1};
    for (const Table::Field& field : table.fields) {
        if (batch.count == batch_size) {
            init_list(built, position, batch, builder_.function().code.back().line);
            position += std::exchange(batch.count, 0);
        }
        if (field.key) {
            init_field(built, field);
        } else if (is_open_item(table, field)) {
            batch.tail = push_list({&field.value, 1}).tail;
        } else {
            push(*field.value);
            ++batch.count;
        }
    }
    if (batch.count > 0 || batch.tail != Tail::none) init_list(built, position, batch, line);
}

void ExpressionLowering::build_from_data(const Table& table) {
    const auto index = static_cast<std::uint32_t>(unit_.data_tables.add(table));
    const Register dst = builder_.top();
    const Operand built = builder_.emit_value(
        {.op = Opcode::data_table, .dst = dst, .index = index, .line = table.first_line}, dst);

    std::size_t position = 0;
    for (const Table::Field& field : table.fields) {
        position += field.key ? 0 : 1;
        if (unit_.data_tables.is_data(*field.value)) continue;
        if (field.key) {
            init_field(built, field);
        } else {
            init_list(built, position, {push(*field.value), 1}, field.value->line);
        }
    }
}

void ExpressionLowering::init_field(Operand table, const Table::Field& field) {
    const Register mark = builder_.top();
    const Line line = field.value->line;
    const Source key = source(*field.key);
    const Operand value = operand(*field.value);
    builder_.emit({.op = Opcode::init_field, .a = table, .b = read(key, line), .c = value, .line = line});
    builder_.set_top(mark);
}

void ExpressionLowering::init_list(Operand table, std::size_t position, ValueList items, Line line) {
    builder_.emit({.op = Opcode::init_list,
                   .tail = items.tail,
                   .first = items.first,
                   .count = items.count,
                   .a = table,
                   .index = static_cast<std::uint32_t>(position),
                   .line = line});
    builder_.set_top(items.first);
}

}  // namespace luapp::ir
