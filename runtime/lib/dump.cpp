// Dumps of functions. A dump is a header and a body: for a compiled function the body says where in the
// executable it is, and for another it is the evaluator's. Either means something only to the executable that
// wrote it, so the checksum covers that executable's build ID.
#include <algorithm>
#include <cstring>

#include <luapp/lookup.hpp>

#include "core/module.hpp"
#include "core/text/string.hpp"
#include "lib/buffer.hpp"
#include "lib/chunk.hpp"
#include "lib/evaluator.hpp"
#include "platform/executable.hpp"

namespace luapp::rt {
namespace {

enum class Origin : std::uint8_t { compiled, evaluated };

/// Begins as the reference's does. Its `format` is zero there, and lets each refuse the other's dumps.
struct Header {
    std::array<char, 4> signature{dump_marker, 'L', 'u', 'a'};
    std::uint8_t version = 0;
    char format = '+';
    Origin origin = Origin::compiled;
    char unused = 0;
    std::uint64_t body_size = 0;
    std::uint64_t checksum = 0;
};

/// The chunk's name follows.
struct CompiledFunction {
    std::uintptr_t image_offset;
    std::uint32_t index;
    std::uint32_t is_stripped;
};

template <typename Record>
std::string_view bytes_of(const Record& record) {
    return {reinterpret_cast<const char*>(&record), sizeof record};
}

template <typename Record>
Record take_record(std::string_view& bytes) {
    Record record;
    std::memcpy(&record, bytes.data(), sizeof record);
    bytes.remove_prefix(sizeof record);
    return record;
}

std::uint64_t folded(std::uint64_t hash, std::string_view bytes) {
    for (const char byte : bytes) hash = mix(hash, static_cast<unsigned char>(byte)) + 1;
    return hash;
}

std::uint64_t checksum_of(Header header, std::string_view body) {
    header.checksum = 0;
    std::uint64_t hash = folded(folded(0, bytes_of(header)), body);
    visit_build_marks([&hash](std::string_view mark) { hash = folded(hash, mark); });
    return hash;
}

Header header_for(const Dialect& dialect) {
    const char* release = dialect.release();
    return {.version = static_cast<std::uint8_t>((release[0] - '0') << 4 | (release[2] - '0'))};
}

void dump_compiled(Function* function, bool strip, Buffer& output) {
    const ModuleImage& image = *function->pool->image;
    const auto* place = std::find(image.prototypes.begin(), image.prototypes.end(), function->prototype);
    output.append(bytes_of(CompiledFunction{offset_in_executable(&image),
                                            static_cast<std::uint32_t>(place - image.prototypes.begin()),
                                            strip || function->pool->is_stripped}));
    output.append(strip ? "=?" : view(function->pool->chunk_name));
}

const ModuleImage* find_image(const State& state, std::uintptr_t offset) {
    for (Pool* pool : state.pools) {
        if (offset_in_executable(pool->image) == offset) return pool->image;
    }
    for (const Bundle* bundle : state.bundles) {
        for (const BundledFile& file : bundle->files) {
            if (offset_in_executable(file.chunk.image) == offset) return file.chunk.image;
        }
        for (const BundledLiteral& literal : bundle->literals) {
            if (offset_in_executable(literal.chunk.image) == offset) return literal.chunk.image;
        }
    }
    return nullptr;
}

Function* undump_compiled(State& state, std::string_view body) {
    const auto compiled = take_record<CompiledFunction>(body);
    const ModuleImage* image = find_image(state, compiled.image_offset);
    if (image == nullptr) return nullptr;
    return new_blank_closure(state,
                             pool_for(state, *image, new_string(state, body), compiled.is_stripped != 0),
                             *image->prototypes.items[compiled.index]);
}

/// A copy's upvalues are fresh. Wherever the build sees a way to make one, it lets nothing rely on them.
bool relies_on_upvalues(const Prototype& prototype) {
    return std::any_of(prototype.captures, prototype.captures + prototype.upvalue_count,
                       [](const Capture& capture) { return capture.holding == Capture::Holding::known; });
}

/// Null if nothing is wrong.
const char* find_fault(const State& state, std::string_view bytes) {
    const Header expected = header_for(state.dialect);
    const auto differs_at = [&](std::size_t offset) {
        return offset < bytes.size() && bytes[offset] != bytes_of(expected)[offset];
    };
    if (differs_at(1) || differs_at(2) || differs_at(3)) return "not a binary chunk";
    const std::size_t format_offset = offsetof(Header, format);
    if (format_offset < bytes.size() && bytes[format_offset] == 0)
        return "PUC Lua bytecode is not supported; load the source";
    if (differs_at(offsetof(Header, version))) return "version mismatch";
    if (differs_at(format_offset)) return "format mismatch";
    if (bytes.size() < sizeof(Header)) return "truncated chunk";
    const auto header = take_record<Header>(bytes);
    if (bytes.size() < header.body_size) return "truncated chunk";
    if (header.checksum != checksum_of(header, {bytes.data(), to_size(header.body_size)}))
        return "corrupted, or dumped by another executable";
    return header.origin == Origin::evaluated && state.evaluator == nullptr ? "it needs --load always"
                                                                            : nullptr;
}

Loaded bad_dump(State& state, const String* chunk_name, const char* fault) {
    const char* name = chunk_name->data();
    if (name[0] == dump_marker) name = "binary string";
    if (name[0] == '@' || name[0] == '=') ++name;
    return {Loaded::Failure::syntax,
            value_of(format_string(state, "%s: bad binary format (%s)", name, fault))};
}

}  // namespace

void dump_function(State& state, Function* function, bool strip, Buffer& output) {
    Header header = header_for(state.dialect);
    const std::size_t start = output.size();
    output.append(bytes_of(header));
    if (function->pool->image != nullptr) {
        dump_compiled(function, strip, output);
    } else {
        header.origin = Origin::evaluated;
        state.evaluator->dump(state, function, strip, output);
    }
    header.body_size = output.size() - start - sizeof header;
    char* body = output.reserve(0) - header.body_size;
    header.checksum = checksum_of(header, {body, to_size(header.body_size)});
    std::memcpy(body - sizeof header, &header, sizeof header);
}

Loaded load_dump(State& state, std::string_view bytes, const String* chunk_name) {
    if (const char* fault = find_fault(state, bytes)) return bad_dump(state, chunk_name, fault);
    const auto header = take_record<Header>(bytes);
    const std::string_view body{bytes.data(), to_size(header.body_size)};
    const Function* function = header.origin == Origin::compiled ? undump_compiled(state, body)
                                                                 : state.evaluator->undump(state, body);
    if (function == nullptr) return bad_dump(state, chunk_name, "its module is not in this state");
    if (relies_on_upvalues(*function->prototype))
        return bad_dump(state, chunk_name, "it needs --load always");
    return {Loaded::Failure::none, value_of(function)};
}

}  // namespace luapp::rt
