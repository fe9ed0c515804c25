#include "emit/constants.hpp"

#include <bit>

#include <fmt/format.h>
#include <luapp/image.hpp>

#include "emit/spelling.hpp"
#include "ir/sites.hpp"
#include "ssa/shapes.hpp"

namespace luapp::emit {
namespace {

void append_little_endian(std::uint64_t bits, std::size_t size, std::string& data) {
    for (std::size_t i = 0; i < size; ++i) data += static_cast<char>(bits >> (8 * i));
}

void append_size(std::size_t size, std::string& data) { append_little_endian(size, 4, data); }

void append_tag(rt::DataTag tag, std::string& data) { data += static_cast<char>(tag); }

void append_constant(const ir::Constant& constant, std::string& data) {
    if (const auto* truth = std::get_if<bool>(&constant)) {
        append_tag(*truth ? rt::DataTag::true_value : rt::DataTag::false_value, data);
    } else if (const auto* integer = std::get_if<std::int64_t>(&constant)) {
        append_tag(rt::DataTag::integer, data);
        append_little_endian(static_cast<std::uint64_t>(*integer), 8, data);
    } else if (const auto* real = std::get_if<double>(&constant)) {
        append_tag(rt::DataTag::real, data);
        append_little_endian(std::bit_cast<std::uint64_t>(*real), 8, data);
    } else if (const auto* string = std::get_if<std::string>(&constant)) {
        append_tag(rt::DataTag::string, data);
        append_size(string->size(), data);
        data += *string;
    } else {
        append_tag(rt::DataTag::nil_value, data);
    }
}

/// Defines an array unless it would be empty, and returns a `List` of it.
std::string define_list(std::string_view type, const std::string& name, const std::vector<std::string>& items,
                        std::string& out) {
    if (items.empty()) return "{}";
    constexpr std::size_t items_per_line = 8;
    out += fmt::format("static constexpr {} {}[] = {{", type, name);
    for (std::size_t i = 0; i < items.size(); ++i)
        out += (i % items_per_line == 0 ? "\n    " : " ") + items[i] + ',';
    out += "\n};\n";
    return fmt::format("{{{}, {}}}", name, items.size());
}

}  // namespace

Constants::Constants() { add_name(""); }

void Constants::declare(const std::string& string) {
    if (string_places_.try_emplace(string, strings_.size()).second) strings_.push_back(string);
}

void Constants::declare(const ssa::Shape& shape) {
    if (!shape_numbers_.try_emplace(shape, shapes_.size()).second) return;
    shapes_.push_back(shape);
    for (const std::string& key : shape) declare(key);
}

void Constants::declare(const ir::DataTable& table) { declare(ssa::shape_of(table)); }

std::size_t Constants::cache_for(const std::string& purpose) {
    constexpr std::size_t size = 2;
    const auto [entry, is_new] = cache_numbers_.try_emplace(purpose, cache_count_);
    if (is_new) cache_count_ += size;
    return strings_.size() + shapes_.size() + entry->second;
}

std::size_t Constants::add_bytes(const std::string& bytes) {
    const auto [entry, is_new] = offsets_.try_emplace(bytes, text_.size());
    if (is_new) text_ += bytes;
    return entry->second;
}

std::size_t Constants::add_names(std::span<const ir::ValueName> names) {
    return add_name(ir::site_names(names));
}

std::size_t Constants::add_data(const ir::Chunk& chunk, ir::DataTableId id) {
    const std::size_t offset = text_.size();
    encode(chunk, chunk.data_tables[ir::index_of(id)], text_);
    return offset;
}

void Constants::encode(const ir::Chunk& chunk, const ir::DataTable& table, std::string& data) const {
    append_tag(rt::DataTag::table, data);
    append_size(place_of(ssa::shape_of(table)), data);
    append_size(table.list.size(), data);
    append_size(table.fields.size(), data);
    for (const ir::DataTable::Field& field : table.fields) {
        append_constant(field.key, data);
        encode(chunk, field.value, data);
    }
    for (const ir::DataTable::Item& item : table.list) encode(chunk, item, data);
}

void Constants::encode(const ir::Chunk& chunk, const ir::DataTable::Item& item, std::string& data) const {
    if (const auto* nested = std::get_if<ir::DataTableId>(&item)) {
        encode(chunk, chunk.data_tables[ir::index_of(*nested)], data);
    } else {
        append_constant(std::get<ir::Constant>(item), data);
    }
}

std::string Constants::image(const std::string& symbol, const std::vector<std::string>& prototypes) {
    std::vector<std::string> ranges;
    for (const std::string& string : strings_) {
        ranges.push_back(fmt::format("{{{}, {}}}", add_bytes(string), string.size()));
    }
    std::vector<std::string> shapes;
    for (const ssa::Shape& shape : shapes_) {
        shapes.push_back(std::to_string(shape.size()));
        for (const std::string& key : shape) shapes.push_back(std::to_string(place_of(key)));
    }

    constexpr std::size_t bytes_per_line = 80;
    std::string out = fmt::format("static constexpr char {}_text[] =", symbol);
    for (std::size_t at = 0; at < text_.size(); at += bytes_per_line) {
        out += "\n    " + string_literal(std::string_view{text_}.substr(at, bytes_per_line));
    }
    out += ";\n";
    const std::string string_list = define_list("TextRange", symbol + "_strings", ranges, out);
    const std::string shape_list = define_list("std::uint32_t", symbol + "_shapes", shapes, out);
    const std::string prototype_list =
        define_list("const Prototype*", symbol + "_prototypes", prototypes, out);
    return out +
           fmt::format(
               "extern const ModuleImage {0};\nconst ModuleImage {0}{{{0}_text, {1}, {2}, {3}, {4}}};\n",
               symbol, string_list, shape_list, cache_count_, prototype_list);
}

}  // namespace luapp::emit
