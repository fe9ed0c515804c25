// The files that a program carries. They form a read-only tree that stands where the executable stands.
#pragma once

#include <string_view>

#include "core/state.hpp"

namespace luapp::rt {

struct TreeFile {
    const Bundle* bundle = nullptr;
    const BundledFile* file = nullptr;
    /// The path leads there from the current folder. If not, it would from the folder of the build or of the
    /// script.
    bool is_there = false;

    explicit operator bool() const { return file != nullptr; }
};

enum class Contents : std::uint8_t { compiled, embedded };

TreeFile find_in_tree(const State& state, std::string_view path, Contents contents);
TreeFile find_by_name(const State& state, std::string_view name, bool BundledName::*is_eligible);

/// `path`, or the file's place beside the executable if that is what its bundle goes by.
String* shown_path(State& state, const TreeFile& found, std::string_view path);

/// The tree also stands where the name that started the process points. Call it before any thread is made.
void note_command(std::string_view name);

}  // namespace luapp::rt
