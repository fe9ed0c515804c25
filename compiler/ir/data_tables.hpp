// Finds the constructors that are better kept as data than as code.
#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "ir/function.hpp"
#include "syntax/ast.hpp"

namespace luapp::ir {

class DataTables {
public:
    explicit DataTables(std::vector<DataTable>& tables) : tables_(tables) {}

    /// Whether most of the constructor is constant, with at least `min_items` counting nested ones, and its
    /// stores may be done in any order.
    bool is_worthwhile(const syntax::Table& table, std::size_t min_items);
    bool is_data(const syntax::Expression& value) { return items_in(value) > 0; }
    /// A value that is not data is left as `false`, for code to replace.
    DataTableId add(const syntax::Table& table);

private:
    struct Census {
        std::size_t data_items = 0, computed_fields = 0;
        bool has_plain_keys = false;
    };

    const Census& census_of(const syntax::Table& table);
    /// Zero unless all of the value is constant.
    std::size_t items_in(const syntax::Expression& value);
    DataTable::Item item_for(const syntax::Expression& value);

    std::vector<DataTable>& tables_;
    std::unordered_map<const syntax::Table*, Census> censuses_;
};

}  // namespace luapp::ir
