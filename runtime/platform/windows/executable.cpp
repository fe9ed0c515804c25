#include "platform/executable.hpp"

#include <windows.h>

// The linker defines it.
extern "C" IMAGE_DOS_HEADER __ImageBase;

namespace luapp::rt {
namespace {

template <typename Record>
std::string_view bytes_of(const Record& record) {
    return {reinterpret_cast<const char*>(&record), sizeof record};
}

}  // namespace

std::uintptr_t offset_in_executable(const void* address) {
    return reinterpret_cast<std::uintptr_t>(address) - reinterpret_cast<std::uintptr_t>(&__ImageBase);
}

/// They are the file's checksum and the record of its build ID, among fields that loading leaves alone.
void visit_build_marks(FunctionRef<void(std::string_view)> visit) {
    const auto at = [](std::uintptr_t offset) {
        return __builtin_bit_cast(const char*, reinterpret_cast<std::uintptr_t>(&__ImageBase) + offset);
    };
    const auto& headers = *reinterpret_cast<const IMAGE_NT_HEADERS*>(at(__ImageBase.e_lfanew));
    visit(bytes_of(headers.FileHeader));
    visit(bytes_of(headers.OptionalHeader.CheckSum));
    const IMAGE_DATA_DIRECTORY& debugging = headers.OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_DEBUG];
    if (debugging.Size == 0) return;
    const auto& record = *reinterpret_cast<const IMAGE_DEBUG_DIRECTORY*>(at(debugging.VirtualAddress));
    if (record.AddressOfRawData != 0) visit({at(record.AddressOfRawData), record.SizeOfData});
}

}  // namespace luapp::rt
