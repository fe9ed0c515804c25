#include "emit/symbols.hpp"

#include <unordered_map>

#include "emit/spelling.hpp"

namespace luapp::emit {
namespace {

class UniqueNames {
public:
    std::string claim(const std::string& wanted) {
        std::string name = wanted;
        while (!repeats_.try_emplace(name, 1).second)
            name = wanted + '_' + std::to_string(++repeats_[wanted]);
        return name;
    }

private:
    std::unordered_map<std::string, std::size_t> repeats_;
};

std::string name_or(std::string_view name, const char* otherwise) {
    const std::string part = identifier_part(name);
    return part.empty() ? otherwise : part;
}

std::string wanted_stem(const ir::Module& module) {
    switch (module.role) {
        case ir::Module::Role::script: return "script";
        case ir::Module::Role::literal: return "literal";
        case ir::Module::Role::required:
        case ir::Module::Role::file: break;
    }
    return name_or(module.name, "module");
}

}  // namespace

Symbols::Symbols(const ir::Program& program, const std::string& bundle_name) : prefix_(bundle_name + '_') {
    UniqueNames stems;
    UniqueNames bases;
    for (const ir::Module& module : program.modules) {
        const std::string& stem = stems_.emplace_back(stems.claim(wanted_stem(module)));
        std::vector<std::string>& names = bases_.emplace_back();
        for (const ir::Function& function : module.chunk.functions) {
            const std::string name = name_or(function.name, names.empty() ? "chunk" : "function");
            names.push_back(bases.claim(prefix_ + stem + '_' + name));
        }
    }
}

}  // namespace luapp::emit
