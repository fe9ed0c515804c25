// What a target's linker is told, through the C++ compiler, and what its files are called.
#pragma once

#include <array>
#include <string_view>

#include "platform/files.hpp"
#include "platform/target.hpp"
#include "support/text.hpp"

namespace luapp::linking {

inline constexpr std::string_view shared_object_extension = ".so";

/// The programs that the C++ compiler may take from `PATH`.
inline constexpr std::array tools{"as", "ar", "ld", "ld.bfd", "ld.gold", "ld.lld", "ld.mold"};

/// Those of the environment that change what a link makes.
inline constexpr std::array variables{"LIBRARY_PATH", "LD_RUN_PATH", "LDEMULATION", "GNUTARGET",
                                      "NIX_LDFLAGS"};

bool is_shared_object(const Path& file);
/// Such an archive holds only the names of its members.
bool is_thin_archive(const Path& file);

/// A partial link would refuse such a flag, or take in a runtime that the host's link then has twice.
bool is_for_a_final_link(std::string_view flag);

/// Whether it takes the options of GNU ld, as gold, lld and mold do. That of zig takes only some.
bool has_gnu_linker(System system, bool is_zig);

/// What any executable needs, which also leaves out the functions and the libraries that nothing uses.
Words for_an_executable(System system);
Words strip_symbols(System system);
Words keep_symbols(System system);
/// Not every linker takes the script, but the default one does.
Words drop_unwinding(const Path& script);
Words link_statically(System system);
/// Has it taken from an archive, with all that it refers to, though nothing refers to it.
std::string keep_symbol(System system, std::string_view name);

/// The file that `include_cpp_library` needs.
inline constexpr std::string_view cpp_library_archive = "libstdc++.a";
Words include_cpp_library();

/// Archives that may need each other in any order.
Words as_group(System system, const Words& files);

/// Lets shared objects use the symbols that the file lists.
Words export_symbols(const Path& list);
/// The same for all that are not hidden.
Words export_visible_symbols();
/// What a program that loads shared objects must link.
Words dynamic_linker_library(System system);

/// For Emscripten. `folder` has the runtime's JavaScript.
Words for_the_web(const Path& folder, bool has_coroutines, bool has_exceptions);
/// Debian's Emscripten finds its tools only under Debian's Node, unless it is told where they are.
void prepare_environment_for_emscripten();

/// Has the linker list the files that it reads.
Words depfile_options(const Path& depfile);

/// Makes one object of several.
Words link_partially();

/// The arguments with which `nm` prints a line for each global symbol of the file: its name, then its kind.
Words list_symbols(const Path& file);
/// What `nm` prints before the name of a C function.
std::string_view symbol_prefix(System system);

}  // namespace luapp::linking
