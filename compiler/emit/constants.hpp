// A module's text and pool, as `ModuleImage` describes them.
#pragma once

#include <map>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "ssa/references.hpp"

namespace luapp::emit {

/// Strings come first in the pool, so all strings and shapes are declared before any code asks for a place.
class Constants {
public:
    Constants();

    void declare(const std::string& string);
    void declare(const ssa::Shape& shape);
    void declare(const ir::DataTable& table);

    std::size_t place_of(const std::string& string) const { return string_places_.at(string); }
    std::size_t place_of(const ssa::Shape& shape) const { return strings_.size() + shape_numbers_.at(shape); }
    /// Two places that start as null. Requests with the same `purpose` share them.
    std::size_t cache_for(const std::string& purpose);

    // Each of these returns an offset into the text.
    std::size_t add_bytes(const std::string& bytes);
    std::size_t add_name(const std::string& name) { return add_bytes(name + '\0'); }
    std::size_t add_names(std::span<const ir::ValueName> names);
    std::size_t add_data(const ir::Chunk& chunk, ir::DataTableId id);

    /// Defines `symbol`, a `ModuleImage` of these prototypes.
    std::string image(const std::string& symbol, const std::vector<std::string>& prototypes);

private:
    void encode(const ir::Chunk& chunk, const ir::DataTable& table, std::string& data) const;
    void encode(const ir::Chunk& chunk, const ir::DataTable::Item& item, std::string& data) const;

    std::string text_;
    std::unordered_map<std::string, std::size_t> offsets_;
    std::vector<std::string> strings_;
    std::unordered_map<std::string, std::size_t> string_places_;
    std::vector<ssa::Shape> shapes_;
    std::map<ssa::Shape, std::size_t> shape_numbers_;
    std::unordered_map<std::string, std::size_t> cache_numbers_;
    std::size_t cache_count_ = 0;
};

}  // namespace luapp::emit
