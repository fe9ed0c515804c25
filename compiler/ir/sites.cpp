// How a site names the operands of its instruction.
#include "ir/sites.hpp"

#include <luapp/image.hpp>

namespace luapp::ir {
namespace {

rt::NameKind letter_of(ValueName::Kind kind) {
    switch (kind) {
        case ValueName::Kind::local: return rt::NameKind::local;
        case ValueName::Kind::upvalue: return rt::NameKind::upvalue;
        case ValueName::Kind::global: return rt::NameKind::global;
        case ValueName::Kind::field: return rt::NameKind::field;
        case ValueName::Kind::method: return rt::NameKind::method;
        case ValueName::Kind::constant: return rt::NameKind::constant;
        case ValueName::Kind::for_iterator: return rt::NameKind::for_iterator;
        case ValueName::Kind::none: break;
    }
    return rt::NameKind::none;
}

}  // namespace

std::string site_names(std::span<const ValueName> names) {
    while (!names.empty() && names.back().kind == ValueName::Kind::none)
        names = names.first(names.size() - 1);
    std::string row;
    for (const ValueName& name : names) {
        row += static_cast<char>(letter_of(name.kind));
        row.append(name.text, 0, name.text.find('\0'));
        row += '\0';
    }
    return row;
}

}  // namespace luapp::ir
