// The numbers that trade the speed of a program against its size and its build time. None of them can change
// a result. Limits that others depend on, such as the number of registers, stand with what they limit.
#pragma once

#include <cstddef>
#include <cstdint>

namespace luapp::tuning {

// Inference.

/// Of tables, and again of functions, in one guess. Longer lists tell little and make the analysis cubic.
inline constexpr std::ptrdiff_t most_listed_objects = 64;
/// Of a list of arguments or results, which recursion could otherwise lengthen for ever.
inline constexpr std::size_t most_fixed_values = 12;
/// More receivers than this have probably met in a shared container, and do not all get what is stored.
inline constexpr std::size_t most_trusted_receivers = 4;
/// Callable tables, and natives such as `pcall`, can lead back to themselves.
inline constexpr std::size_t deepest_indirect_call = 3;
/// Keeps the searches along a function's text linear in its length.
inline constexpr std::size_t search_distance = 200;
/// A chain of stores against the order of the text advances one link in each sweep over its function. So a
/// function gets this many sweeps, and more while they add up to few instructions.
inline constexpr std::size_t least_sweeps = 48;
inline constexpr std::size_t instructions_for_more_sweeps = 30'000;

// Shapes.

/// Each slot costs memory in every table of a constructor, whether that table uses it or not.
inline constexpr std::size_t most_added_fields = 24;
/// With this many that its constructor lacks, the objects of a shared helper are better off learning their
/// shapes.
inline constexpr std::size_t least_doubtful_fields = 4;
/// A constant table with more keys than this is a dictionary, which a shape would only slow down.
inline constexpr std::size_t most_record_fields = 48;

// Heat. It only ranks functions, so the order of these matters more than their size.

inline constexpr double rounds_per_loop = 8;
/// Loops that nest more deeply are short ones.
inline constexpr unsigned deepest_counted_loop = 4;
/// `table.sort` and `gsub` call back as often as this many nested loops would.
inline constexpr unsigned loops_per_repeated_call = 2;
/// Recursion stands for two nested loops.
inline constexpr double calls_by_recursion = 64;
/// A function that unseen code holds is a callback, and those are called more than once.
inline constexpr double calls_from_anywhere = 16;
/// Keeps long chains of calls from overflowing.
inline constexpr double most_calls = 1e9;
/// With fewer calls than this, only a function's loops repay being specialised.
inline constexpr double least_repeated_calls = 3;

/// The weights of `promise_by_looks`. They are a regression of the shares that the functions of nine real
/// programs have in their profiles.
struct Looks {
    double size = -0.73, rounds = 0.49, calls = 0.04, call_sites = 0.17, recursion = 0.33, tests = 2.8,
           arithmetic = 2.1, dispatch = 5, text = -10;
};
inline constexpr Looks looks;
/// A function that nothing is seen to call is called somehow.
inline constexpr double least_call_sites = 0.1;
/// Once this part of a function's instructions dispatch or make text, more of them tell nothing new.
inline constexpr double telling_part = 0.1;

// Profiles. A share is a part of all the operations that were counted.

/// A test that has gone one way this often is taken to do so on other input too.
inline constexpr double tests_to_rule_out = 500;
inline constexpr double tests_to_rule_out_in_loop = 20'000;
/// A way that is taken less often than this is laid out apart.
inline constexpr double rare_odds = 0.03;
inline constexpr double least_specialised_share = 0.0004;
inline constexpr double least_generous_share = 0.01;
/// Of a call, for more than the usual callees to be inlined; and for any but tiny ones.
inline constexpr double least_promising_share = 0.0003;
inline constexpr double least_inlining_share = 0.00001;

// The budget, in nodes and their inputs, of which the C++ compiler gets through about 5,000 a second.

/// Keeps build time linear in the size of a program.
inline constexpr std::size_t budget_per_instruction = 3;
/// A small program is specialised whole.
inline constexpr std::size_t least_budget = 80'000;
/// Loops that compute, with at most one call in so many instructions, gain about five times what other code
/// does. So they go on being specialised until the budget has been spent so many times.
inline constexpr std::size_t instructions_per_call_in_kernel = 40;
inline constexpr std::size_t budgets_for_kernels = 2;
/// Generous code gains less than frugal code does, so a small program waits less for it.
inline constexpr std::size_t least_budget_for_generous_code = 50'000;
/// The graphs of inner loops run only after a guard has failed, so they come last.
inline constexpr std::size_t least_budget_for_inner_loops = 30'000;

// Specialising.

/// The C++ compiler's time grows faster than a function's length.
inline constexpr std::size_t most_specialised_instructions = 1500;
/// Each attempt at a graph but the last learns something, so this is only a bound on time.
inline constexpr int most_attempts = 24;
/// Testing for more callees than this takes longer than a call.
inline constexpr std::size_t most_tested_callees = 5;
/// More than this go through memory, as in a generic call.
inline constexpr std::size_t most_direct_parameters = 12;
/// No larger than the call that it replaces, and so inlined into a graph of any size.
inline constexpr std::size_t tiny_callee = 8;
/// Each level makes every exit within it longer.
inline constexpr std::size_t deepest_inlining = 7;
/// In all, with the moves and the failing paths that an `Allowance` leaves out. Bounds the time to measure
/// it.
inline constexpr std::size_t longest_inlined = 680;
/// An innermost loop of this many rounds ends too soon for anyone to be kept waiting.
inline constexpr std::int64_t most_unpolled_rounds = 256;

/// A function gets a bold version if it has this many numbers of either kind, and no more than this many
/// nodes.
inline constexpr std::size_t least_bets = 2;
inline constexpr std::size_t largest_bold_function = 900;
/// Constant keys up to this are those of a record, which is too short to be unboxed.
inline constexpr std::int64_t largest_record_key = 16;
/// After a guard has failed in an innermost loop, generic code runs about this many instructions before it
/// enters the loop again.
inline constexpr std::size_t instructions_between_entries = 64;

/// How much code a gain in speed is worth. The sizes of callees are in instructions.
struct Allowance {
    std::size_t callee_anywhere;
    /// In a loop, or for an argument that may then never be made.
    std::size_t promising_callee;
    /// For a closure that may then be inlined too.
    std::size_t callee_with_closure;
    /// What a call in the callee counts for besides, as it may be inlined in turn.
    std::size_t per_call;
    /// Once the graph has this many nodes, only tiny callees are inlined.
    std::size_t graph_size;
    /// The nodes of a loop whose first round is built apart, which doubles it.
    std::size_t peeled_loop;
    /// Those of one that also gets a bold version, which doubles it again.
    std::size_t bold_loop;
};

/// Lets the budget reach most of a large program.
inline constexpr Allowance frugal{12, 20, 60, 5, 400, 100, 100};
/// For the hottest code, as far as the budget has room.
inline constexpr Allowance generous{36, 100, 170, 1, 3000, 500, 400};

// Emitting.

/// Code that runs once and is longer than this is compiled as cheaply as possible.
inline constexpr std::size_t longest_optimised_to_run_once = 400;
/// The bytes of a fragment: about two seconds of compiling.
inline constexpr std::size_t specialised_fragment_size = 150'000;
inline constexpr std::size_t generic_fragment_size = 400'000;

/// Where every number is a float: an odd factor from here on likely takes a product beyond the integers.
inline constexpr std::int64_t least_scrambling_factor = 1 << 20;

}  // namespace luapp::tuning
