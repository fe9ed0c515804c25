// The operations of specialised code, listed once. Apart from the first group, each is the function of the
// same name in <luapp/specialised.hpp>, which says what it means.
//
// A signature is the result, a colon, and the parameters, each as the letter of its `Rep`, or as:
//   x  a literal
//   a  a number, in the representation in which arithmetic on all of the `a`s happens
//   o  a number, in a representation that holds each of the `o`s exactly
//   *  any number of values
//   C, F, K, S  the context, the frame, the caller and the running closure, which are not inputs
#pragma once

#include <cstdint>
#include <string_view>

// clang-format off
#define LUAPP_SSA_OPS(X)                                                                                     \
    X(literal,                "x:",       pure | is_rooted)                                                  \
    X(parameter,              "v:",       loads)                                                             \
    X(virtual_object,         "v:",       loads)     /* see `opt::Virtual`; never in a block */              \
    X(self,                   "f:",       pure | is_rooted)                                                  \
    X(has_type,               "b:vx",     pure)                                                              \
    X(guard,                  "-:b",      arranges)  /* unless it holds, go to the target */                 \
    X(jump,                   "-:*",      ends)      /* with the target's parameters */                      \
    X(branch,                 "-:b",      ends)                                                              \
    X(give,                   "-:r",      ends)                                                              \
    X(resume_generic,         "-:Fx*",    ends)                                                              \
    X(leave_loop,             "-:Fx*",    ends)                                                              \
    X(call_direct,            "r:xkf*",   calls)                                                             \
                                                                                                             \
    X(add,                    "a:aa",     pure)                                                              \
    X(subtract,               "a:aa",     pure)                                                              \
    X(multiply,               "a:aa",     pure)                                                              \
    X(modulo,                 "a:aa",     pure)                                                              \
    X(power,                  "d:dd",     pure)                                                              \
    X(divide,                 "d:dd",     pure)                                                              \
    X(floor_divide,           "a:aa",     pure)                                                              \
    X(bit_and,                "i:ii",     pure)                                                              \
    X(bit_or,                 "i:ii",     pure)                                                              \
    X(bit_xor,                "i:ii",     pure)                                                              \
    X(shift_left,             "i:ii",     pure)                                                              \
    X(shift_right,            "i:ii",     pure)                                                              \
    X(negate,                 "a:a",      pure)                                                              \
    X(bit_not,                "i:i",      pure)                                                              \
    X(can_divide,             "b:aa",     pure)                                                              \
    X(equal,                  "b:oo",     pure)                                                              \
    X(less,                   "b:oo",     pure)                                                              \
    X(at_most,                "b:oo",     pure)                                                              \
    X(maximum,                "o:oo",     pure)                                                              \
    X(minimum,                "o:oo",     pure)                                                              \
    X(absolute,               "a:a",      pure)                                                              \
    X(to_real,                "d:d",      pure)                                                              \
    X(fits_integer,           "b:a",      pure)                                                              \
    X(is_integral,            "b:a",      pure)                                                              \
    X(floor_to_integer,       "i:a",      pure)                                                              \
    X(ceil_to_integer,        "i:a",      pure)                                                              \
    X(whole_part,             "i:a",      pure)                                                              \
    X(both_integers,          "b:nn",     pure)                                                              \
    X(square_root,            "d:d",      pure)                                                              \
    X(general_power,          "d:dd",     pure)                                                              \
    X(sine,                   "d:d",      pure)                                                              \
    X(cosine,                 "d:d",      pure)                                                              \
    X(exponential,            "d:d",      pure)                                                              \
    X(logarithm,              "d:d",      pure)                                                              \
    X(random_fraction,        "d:C",      writes(nothing))                                                   \
    X(random_between,         "i:Cii",    writes(nothing))                                                   \
    X(loop_runs,              "b:aaa",    pure)                                                              \
    X(loop_goes_on,           "b:ddd",    pure)                                                              \
    X(is_integer_limit,       "b:ni",     pure)                                                              \
    X(integer_limit,          "i:ni",     pure)                                                              \
    X(last_in_loop,           "i:iii",    pure)                                                              \
                                                                                                             \
    X(add_as_floats,          "n:nn",     pure)                                                              \
    X(subtract_as_floats,     "n:nn",     pure)                                                              \
    X(multiply_as_floats,     "n:nn",     pure)                                                              \
    X(modulo_as_floats,       "n:nn",     pure)                                                              \
    X(negate_as_floats,       "n:n",      pure)                                                              \
    X(modulo_by_floor,        "d:dd",     pure)                                                              \
    X(stays_hidden,           "b:i",      pure)                                                              \
    X(product_stays_hidden,   "b:ii",     pure)                                                              \
    X(product_keeps_sign,     "b:ii",     pure)                                                              \
    X(can_hide_floor,         "b:d",      pure)                                                              \
    X(can_hide_ceiling,       "b:d",      pure)                                                              \
    X(counts_exactly,         "b:iai",    pure)                                                              \
    X(counted_limit,          "i:di",     pure)                                                              \
    X(word_of,                "i:a",      pure)                                                              \
    X(signed_word,            "i:i",      pure)                                                              \
    X(unsigned_word,          "i:i",      pure)                                                              \
    X(shift_right_signed,     "i:ii",     pure)                                                              \
    X(rotate_left,            "i:ii",     pure)                                                              \
    X(swap_bytes,             "i:i",      pure)                                                              \
                                                                                                             \
    X(logical_not,            "b:b",      pure)                                                              \
    X(logical_and,            "b:bb",     pure)                                                              \
    X(identical,              "b:vv",     pure)                                                              \
    X(raw_equal,              "b:vv",     pure)                                                              \
    X(compares_raw,           "b:vv",     reads(metatables | special_fields))                                \
    X(lacks_metatable,        "b:Cv",     reads(metatables))                                                 \
    X(type_name,              "s:Cv",     pure | is_rooted)                                                  \
    X(builtin,                "v:Cx",     pure | is_rooted)                                                  \
    X(is_in_place,            "b:Cx",     reads(special_fields))                                             \
    X(is_builtin_table,       "b:Ctx",    pure)                                                              \
    X(is_builtin,             "b:fx",     pure)                                                              \
    X(has_prototype,          "b:fx",     pure)                                                              \
    X(upvalue,                "v:fi",     pure)                                                              \
    X(joinable_upvalue,       "v:fi",     reads(joins))                                                      \
    X(cell_value,             "v:c",      reads(cells))                                                      \
    X(set_cell_value,         "-:cv",     writes(cells))                                                     \
    X(barrier,                "-:Cvv",    arranges)                                                          \
    X(string_length,          "i:s",      pure)                                                              \
    X(has_index,              "b:si",     pure)                                                              \
    X(byte_at,                "i:si",     pure)                                                              \
    X(is_byte,                "b:i",      pure)                                                              \
    X(character,              "s:Ci",     pure | is_rooted)                                                  \
    X(string_order,           "i:ss",     loads)                                                             \
    X(substring,              "s:Csii",   allocates)                                                         \
    X(joined,                 "s:C*",     allocates)                                                         \
    X(plain_text,             "v:Cv",     allocates | may_need_handler)                                      \
    X(parsed_number,          "v:Cs",     loads)                                                             \
    X(picked,                 "v:i*",     loads)                                                             \
                                                                                                             \
    X(has_shape,              "b:tx",     pure)                                                              \
    X(metatable,              "t:t",      reads(metatables))                                                 \
    X(lacks_event,            "b:tx",     reads(special_fields))                                             \
    X(array_length,           "i:t",      reads(lengths))                                                    \
    X(own_field,              "v:ts",     reads(fields))                                                     \
    X(slot,                   "v:ti",     loads)                                                             \
    X(field_in_slot,          "v:tsi",    loads)                                                             \
    X(hashed_field,           "v:ts",     loads)                                                             \
    X(unlikely_field,         "v:ts",     loads)                                                             \
    X(global_field,           "v:ts",     loads)                                                             \
    X(element,                "v:tii",    reads(elements))                                                   \
    X(array_element,          "v:ti",     reads(elements))                                                   \
    X(element_of_number,      "v:tni",    reads(elements))                                                   \
    X(unboxed_size,           "i:Cti",    reads(blocks))                                                     \
    X(unboxed_block,          "p:t",      reads(blocks))                                                     \
    X(is_within,              "b:ii",     pure)                                                              \
    X(last_within,            "i:iiii",   pure)                                                              \
    X(integer_at,             "i:pi",     reads(elements))                                                   \
    X(real_at,                "d:pi",     reads(elements))                                                   \
    X(truth_at,               "v:pi",     reads(elements))                                                   \
    X(set_integer_at,         "-:pii",    writes(elements))                                                  \
    X(set_real_at,            "-:pid",    writes(elements))                                                  \
    X(set_truth_at,           "-:pib",    writes(elements | lengths))                                        \
    X(own_value,              "v:tv",     reads(fields | elements))                                          \
    X(is_final,               "b:vt",     pure)                                                              \
    X(or_inherited,           "v:Cvstx",  reads(chains) | may_need_handler)                                  \
    X(or_method,              "v:Cvstx",  reads(chains) | may_need_handler)                                  \
    X(method_without_slot,    "v:Ctsx",   reads(chains) | may_need_handler)                                  \
    X(hides_nothing,          "b:Cvstx",  reads(chains))                                                     \
    X(or_inherited_value,     "v:Cvvt",   reads(chains | elements) | may_need_handler)                       \
    X(any_field,              "v:Cvs",    reads(chains) | may_need_handler)                                  \
    X(slot_or_any_field,      "v:Cvs",    reads(chains) | may_need_handler)                                  \
    X(accepts_store,          "b:tv",     loads)                                                             \
    X(set_slot,               "-:tsiv",   writes(fields))                                                    \
    X(try_set_slot,           "b:Ctsiv",  may_write(fields))                                                 \
    X(try_set_field,          "b:Ctsv",   may_write(fields))                                                 \
    X(try_set_global,         "b:Ctsv",   may_write(fields))                                                 \
    X(try_set_any_field,      "b:Ctsv",   may_write(fields))                                                 \
    X(try_set_element,        "b:Ctivi",  may_write(lists))                                                  \
    X(try_set_element_of_number, "b:Ctnvi",  may_write(lists))                                               \
    X(try_set_value,          "b:Ctvv",   may_write(fields | lists))                                         \
    X(try_raw_set,            "b:Ctvv",   may_write(fields | lists))                                         \
    X(can_pop,                "b:t",      loads)                                                             \
    X(pop,                    "v:t",      writes(lists))                                                     \
    X(is_plain_metatable,     "b:t",      reads(special_fields))                                             \
    X(can_replace_metatable,  "b:t",      loads)                                                             \
    X(replace_metatable,      "-:Ctt",    writes(metatables))                                                \
    X(is_exposed,             "b:t",      reads(special_fields))                                             \
    X(next_position,          "i:ti",     loads)                                                             \
    X(current_key,            "v:ti",     loads)                                                             \
    X(current_value,          "v:ti",     loads)                                                             \
                                                                                                             \
    X(make_table,             "t:Cxt*",   allocates)                                                         \
    X(make_learnt_table,      "t:Cxitx",  allocates)                                                         \
    X(give_slot,              "-:tiv",    arranges)                                                          \
    X(give_field,             "-:Ctsv",   arranges)                                                          \
    X(give_list,              "-:Ct*",    arranges)                                                          \
    X(give_room,              "-:Ctii",   arranges)                                                          \
    X(make_closure,           "f:Cfx*",   allocates)                                                         \
    X(capture_itself,         "-:fi",     arranges)                                                          \
    X(make_cell,              "c:Cv",     allocates)                                                         \
    X(shared_metatable,       "t:Cxtx",   loads)                                                             \
    X(tick,                   "-:C",      arranges)                                                          \
    X(is_poll_due,            "b:C",      loads)                                                             \
    X(last_in_strip,          "i:Ciii",   loads)                                                             \
                                                                                                             \
    X(link,                   "-:FKS",    arranges)                                                          \
    X(set_register,           "-:Fiv",    arranges)                                                          \
    X(register_value,         "v:Fi",     loads)                                                             \
    X(vararg_count,           "i:F",      pure)                                                              \
    X(vararg,                 "v:Fi",     pure | is_rooted)                                                  \
    X(first_result,           "v:r",      loads)                                                             \
    X(later_result,           "v:Cri",    loads)                                                             \
    X(is_single,              "b:r",      pure)                                                              \
    X(parked,                 "v:r",      loads)                                                             \
    X(packed,                 "r:C*",     writes(nothing))                                                   \
    X(packed_list,            "r:Fx*",    writes(nothing))                                                   \
    X(append_list,            "-:Ftix*",  writes(lists))                                                     \
    X(caller_at,              "k:Fx",     arranges)                                                          \
    X(tail_caller,            "k:K",      loads)                                                             \
    X(has_room_for_tail_call, "b:K",      loads)                                                             \
    X(settled,                "r:Fr",     calls)                                                             \
    X(call_value,             "r:Fx*",    calls)                                                             \
    X(call_list,              "r:Fxx*",   calls)                                                             \
    X(tail_call_list,         "r:Fxx*",   calls)                                                             \
    X(operate,                "v:Fxvv",   calls)                                                             \
    X(compare,                "b:Fxvv",   calls)                                                             \
    X(concat_values,          "v:Fx*",    calls | allocates)                                                 \
    X(get_index,              "v:Fxvv",   calls)                                                             \
    X(assign_index,           "-:Fxvvv",  calls)                                                             \
    X(data_table,             "v:Fxx",    calls)                                                             \
    X(mark_close,             "-:Fxv",    calls)                                                             \
    X(close_value,            "-:Fxv",    calls)                                                             \
    X(poll,                   "-:Fx",     calls)
// clang-format on

namespace luapp::ssa {

enum class Op : std::uint8_t {
#define LUAPP_ENUMERATOR(name, signature, effects) name,
    LUAPP_SSA_OPS(LUAPP_ENUMERATOR)
#undef LUAPP_ENUMERATOR
};

/// The parts of the heap that do not overlap. An operation on `fields` or `elements` has the key as its
/// second input.
namespace memory {

using Set = std::uint8_t;

/// Fields are under strings, elements under all other keys. Special fields are events and builtins.
inline constexpr Set nothing = 0, fields = 1, special_fields = 2, elements = 4, lengths = 8, metatables = 16,
                     cells = 32, joins = 64, blocks = 128, everything = 255;
/// What a store may change that can add an element. `blocks` are the forms, sizes and addresses of array
/// parts.
inline constexpr Set lists = elements | lengths | blocks;
/// What a lookup along `__index` tables depends on.
inline constexpr Set chains = fields | special_fields | metatables;

}  // namespace memory

struct Effects {
    memory::Set reads = memory::nothing;
    memory::Set writes = memory::nothing;
    /// Gives the same result for the same inputs until what it reads is written.
    bool is_repeatable = false;
    /// Stays even if nothing uses its result.
    bool is_kept = false;
    /// Generic code cannot start again from before it.
    bool is_visible = false;
    /// Its result says whether it has had its effect, and the next node is a guard of that.
    bool is_tentative = false;
    /// Its result may be `needs_handler`.
    bool may_need_handler = false;
    /// Its result is kept alive without the help of the frame.
    bool is_rooted = false;
    /// A program can notice that, through the collections that it leads to.
    bool allocates = false;
    bool ends_block = false;

    constexpr Effects operator|(Effects other) const {
        return {static_cast<memory::Set>(reads | other.reads),
                static_cast<memory::Set>(writes | other.writes),
                is_repeatable || other.is_repeatable,
                is_kept || other.is_kept,
                is_visible || other.is_visible,
                is_tentative || other.is_tentative,
                may_need_handler || other.may_need_handler,
                is_rooted || other.is_rooted,
                allocates || other.allocates,
                ends_block || other.ends_block};
    }
};

struct OpInfo {
    std::string_view name;
    std::string_view signature;
    Effects effects;
};

namespace effect {

using namespace memory;  // NOLINT(google-build-using-namespace): the list above is made of these.

constexpr Effects reads(Set set) { return {.reads = set, .is_repeatable = true}; }
constexpr Effects writes(Set set) { return {.writes = set, .is_kept = true, .is_visible = true}; }
constexpr Effects may_write(Set set) { return {.writes = set, .is_kept = true, .is_tentative = true}; }

inline constexpr Effects pure = reads(nothing), loads{}, allocates{.is_kept = true, .allocates = true},
                         arranges{.is_kept = true}, calls = writes(everything),
                         ends{.is_kept = true, .ends_block = true},
                         may_need_handler{.may_need_handler = true}, is_rooted{.is_rooted = true};

inline constexpr OpInfo table[] = {
#define LUAPP_ROW(name, signature, effects) {#name, signature, effects},
    LUAPP_SSA_OPS(LUAPP_ROW)
#undef LUAPP_ROW
};

}  // namespace effect

constexpr const OpInfo& info(Op op) { return effect::table[static_cast<int>(op)]; }
constexpr const Effects& effects_of(Op op) { return info(op).effects; }
constexpr std::string_view parameters_of(Op op) { return info(op).signature.substr(2); }
constexpr bool is_implicit(char parameter) { return parameter >= 'A' && parameter <= 'Z'; }

}  // namespace luapp::ssa
