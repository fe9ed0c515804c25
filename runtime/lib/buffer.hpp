// Building a string piece by piece.
#pragma once

#include <cstring>
#include <string_view>

#include "core/control/call.hpp"
#include "support/bytes.hpp"

namespace luapp::rt {

/// Starts on the machine stack and overflows into an object of the collector's, so an error leaks nothing.
/// Anything that may run Lua code meanwhile goes through `across`.
class Buffer {
public:
    explicit Buffer(State& state) : state_(state) {}  // NOLINT(cppcoreguidelines-pro-type-member-init)
    Buffer(const Buffer&) = delete;
    Buffer& operator=(const Buffer&) = delete;

    /// Room for `size` more bytes, which count once they are committed.
    char* reserve(std::size_t size) {
        if (LUAPP_UNLIKELY(size > room())) grow(size);
        return next_;
    }
    void commit(std::size_t size) { next_ += size; }
    void drop_last(std::size_t size) { next_ -= size; }

    void append(char character) {
        *reserve(1) = character;
        commit(1);
    }
    void append(std::string_view text) {
        copy_text(reserve(text.size()), text.data(), text.size());
        commit(text.size());
    }
    void append(const String* string) { append({string->data(), string->length}); }
    void append_repeated(char character, std::size_t count);
    /// As `tostring` writes it.
    void append_number(Value number);
    /// False, with nothing appended, unless `value` is a string or a number.
    bool append_if_text(Value value) {
        if (value.is_string()) {
            append(value.string());
        } else if (value.is_number()) {
            append_number(value);
        } else {
            return false;
        }
        return true;
    }

    std::size_t size() const { return static_cast<std::size_t>(next_ - begin_); }
    std::size_t room() const { return static_cast<std::size_t>(end_ - next_); }
    std::string_view text() const { return {begin_, size()}; }

    /// Runs `body`, which may collect, and may append.
    template <typename Body>
    auto across(Body body) {
        return with_roots(state_, {&storage_, 1}, body);
    }

    /// The buffer must not be used afterwards.
    String* finish();

private:
    void grow(std::size_t extra);
    void discard_storage();

    State& state_;
    char* begin_ = initial_;
    char* next_ = initial_;
    char* end_ = initial_ + sizeof initial_;
    Value storage_ = nil;
    char initial_[464];
};

}  // namespace luapp::rt
