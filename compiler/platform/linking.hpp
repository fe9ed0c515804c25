// What the system's linker is told, through the C++ compiler, and what its files are called.
#pragma once

#include <array>
#include <string_view>

#include "platform/files.hpp"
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

/// Leaves out the functions and the libraries that nothing uses.
Words drop_unused();
Words strip_symbols();
/// Not every linker takes the script, but the default one does.
Words drop_unwinding(const Path& script);
Words link_statically();
/// Has it taken from an archive, though nothing refers to it yet.
std::string require_symbol(const std::string& name);

/// The file that `include_cpp_library` needs.
inline constexpr std::string_view cpp_library_archive = "libstdc++.a";
Words include_cpp_library();

/// Archives that may need each other in any order.
Words as_group(const Words& files);

/// Lets shared objects use the symbols that the file lists.
Words export_symbols(const Path& list);
/// Links it, and so all that it refers to, though nothing refers to it.
std::string keep_symbol(std::string_view name);
/// What a program that loads shared objects must link.
Words dynamic_linker_library();

/// Has the linker list the files that it reads.
Words write_depfile(const Path& depfile);

/// Makes one object of several.
Words link_partially();

/// The arguments with which `nm` prints a line for each global symbol of the file: its name, then its kind.
Words list_symbols(const Path& file);

}  // namespace luapp::linking
