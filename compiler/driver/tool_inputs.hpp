// What the compiler and the linker read besides luapp's own files, so that the cache can tell when it has
// changed.
//
// What is known before a tool runs goes into the key: its arguments, its environment, and the files and
// folders that those name. What it turns out to have read, it lists in a depfile, and that is kept with the
// entry.
#pragma once

#include <chrono>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "driver/cache.hpp"
#include "support/text.hpp"

namespace luapp::driver {

/// The arguments, each followed by those of the response files that it names.
Words with_response_files(const Words& arguments);

/// Adds the arguments, and the state of every file or folder that one of them may name.
void add_arguments(Digest& digest, const Words& arguments);

/// Adds the values of the variables, and the state of the folders that they list.
void add_variables(Digest& digest, std::span<const char* const> names);

/// The prerequisites in a depfile of GCC, Clang or one of their linkers.
std::vector<Path> prerequisites_in(std::string_view depfile);

/// Collects the files that go into a result. It must be made before the tools start.
class ReadFiles {
public:
    /// The key covers the files in the `known` folders.
    explicit ReadFiles(std::vector<Path> known) : known_(std::move(known)) {}

    void add(const Path& file);
    void add_prerequisites(const Path& depfile);
    void add(const std::optional<FileStates>& states);

    /// None if they would not tell all: a file was changing meanwhile, or stands for others as a thin archive
    /// does.
    const std::optional<FileStates>& states() const { return states_; }

private:
    std::vector<Path> known_;
    std::chrono::system_clock::time_point start_ = std::chrono::system_clock::now();
    std::optional<FileStates> states_{std::in_place};
};

}  // namespace luapp::driver
