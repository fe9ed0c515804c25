// A dump is the length of the chunk's name, that name, and the records of a function and of those nested in
// it.
#include "eval/dump.hpp"

#include "core/control/activation.hpp"
#include "core/text/string.hpp"
#include "eval/routine.hpp"

namespace luapp::eval {
namespace {

void append_stripped(const Record& record, rt::Buffer& output) {
    const std::size_t start = output.size();
    Header header = record.header;
    header.locals = header.active_lines = header.names_size = 0;
    output.append(bytes_of(header));
    output.append(bytes_of(record.constants));
    for (Step step : record.steps) {
        step.site.line = rt::no_line;
        step.site.names = 0;
        output.append(bytes_of(step));
    }
    for (rt::Capture capture : record.captures) {
        capture.name = 0;
        output.append(bytes_of(capture));
    }
    output.append(record.text.substr(0, header.strings_size));
    output.append(padding_after(output.size() - start));
}

}  // namespace

void dump(rt::State&, rt::Function* function, bool strip, rt::Buffer& output) {
    const std::string_view name = strip ? "=?" : view(function->pool->chunk_name);
    output.append(bytes_of(name.size()));
    output.append(name);

    std::string_view records = routine_of(*function).records;
    std::string_view first = records;
    for (std::size_t left = take_record(first).header.nested_functions + 1; left > 0; --left) {
        const char* const start = records.data();
        const Record record = take_record(records);
        strip ? append_stripped(record, output) : output.append(rt::text_between(start, records.data()));
    }
}

rt::Function* undump(rt::State& state, std::string_view bytes) {
    std::size_t name_size = 0;
    std::memcpy(&name_size, bytes.data(), sizeof name_size);
    bytes.remove_prefix(sizeof name_size);
    return instantiate(state, bytes.substr(name_size), new_string(state, bytes.substr(0, name_size)));
}

}  // namespace luapp::eval
