// The call stack as a program sees it: inlined functions appear, frames that only hold roots do not.
#pragma once

#include <optional>

#include "core/state.hpp"

namespace luapp::rt {

struct ValueName {
    /// "local", "global", "method", "metamethod" and so on.
    const char* kind;
    const char* name;
};

inline constexpr std::string_view handler_kind = "metamethod";
inline constexpr std::string_view iterator_kind = "for iterator";

/// One running function.
class Activation {
public:
    /// The innermost one at or below `frame`, which may be null.
    static std::optional<Activation> innermost(Frame* frame);
    /// Level 0 is the innermost one.
    static std::optional<Activation> at_level(Frame* frame, Integer level);

    std::optional<Activation> caller() const;

    Frame& frame() const { return *frame_; }
    /// Null for a native.
    const Site* site() const { return site_; }
    Function* function() const;
    /// Negative for a native, and for code without line numbers.
    int line() const;
    bool is_tail_called() const;
    /// How many arguments `__call` handlers added, if the dialect counts them.
    std::size_t extra_arguments() const;
    /// Whether its current instruction is a call as written, and no operator or loop.
    bool is_at_plain_call() const;
    /// What its caller calls it.
    std::optional<ValueName> name() const;
    /// What its current instruction calls that operand.
    std::optional<ValueName> operand_name(unsigned operand) const;

    /// What its current instruction calls the function that it calls.
    std::optional<ValueName> name_of_callee() const;

private:
    Activation(Frame* frame, const Site* site) : frame_(frame), site_(site) {}
    /// Null unless the function has been inlined.
    const SpecialisedSite* inlined_site() const;
    std::optional<ValueName> name_at_call() const;
    /// Specialised code keeps the frame of such a function.
    bool is_making_tail_call() const;

    Frame* frame_;
    const Site* site_;
};

/// What `frame`, which may be null, calls the value that it is calling.
std::optional<ValueName> callee_name(Frame* frame);
/// What the innermost function at or below `frame` calls that operand.
std::optional<ValueName> operand_name(Frame* frame, unsigned operand);

/// As `Site::line`: the code was stripped.
inline constexpr std::uint32_t no_line = 0xFFFFFFFF;

/// The site of a frame without a function under which a finaliser or a hook runs, and which names it so.
extern const Site finaliser_site;
extern const Site hook_site;
/// The site of a frame without a function that holds the arguments which a chain of `__call` handlers added.
extern const Site call_chain_site;

}  // namespace luapp::rt
