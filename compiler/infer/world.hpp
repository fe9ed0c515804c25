// The heap as the analysis pictures it: an object for each constructor and function, holding guesses.
//
// Everything here only grows. Reading a place makes the running task depend on it, and a write that changes
// the place has that task run again.
#pragma once

#include <deque>
#include <set>
#include <string>
#include <unordered_map>
#include <unordered_set>

#include <luapp/builtins.hpp>
#include <luapp/events.hpp>

#include "infer/guesses.hpp"

namespace luapp::infer {

/// A string key.
enum class Name : std::uint32_t {};

template <typename Contents>
struct Place {
    Contents contents;
    /// Functions, sorted.
    std::vector<ObjectId> readers;
};

struct Field : Place<Guess> {
    bool is_stored = false;
    /// By the constructor.
    bool is_initialised = false;
    /// It is read, and no store that names it has turned up. So it gets what other stores may have put there.
    bool is_unnamed = false;
};

struct Object : Origin {
    /// Has got to where the analysis does not follow it.
    bool is_lost = false;

    // A table.

    /// How many keys the shape may grow to.
    std::size_t shape_limit = 0;
    std::unordered_map<Name, Field> fields;
    Place<Guess> all_fields;
    /// Under computed string keys.
    Place<Guess> keyed;
    /// Under other keys; also what a cell holds.
    Place<Guess> elements;
    Place<Guess> keys;
    Place<Guess> metatables;

    // A function.

    std::vector<Place<Guess>> upvalues;
    Place<GuessList> arguments;
    Place<GuessList> results;
};

class World {
public:
    GuessPool pool;

    ObjectId add(TypeSet type);
    Object& at(ObjectId id) { return objects_[ir::index_of(id)]; }
    bool is_table(ObjectId id) const { return pool.type_of(id) == types::table; }

    Name name(const std::string& text);
    const std::string& text(Name name) const { return *names_[ir::index_of(name)].text; }
    /// The program has a store under this constant key.
    void note_written_name(const std::string& text) { names_[ir::index_of(name(text))].is_written = true; }
    /// Where the methods of strings and of files are.
    void set_methods(ObjectId of_strings, ObjectId of_files);

    Lookup look_up(Guess receiver, Name key);
    Lookup look_up(Guess receiver, Guess key);

    Guess raw_field(Guess tables, Name key);
    Guess raw_value(Guess tables, Guess key);
    Guess contents(Guess cells);
    Guess keys(Guess tables);
    Guess metatables(Guess tables);
    Guess handlers(Guess operand, rt::Event event);
    /// `receiver`, with its strangers taken to be the objects that have such a method.
    Guess receivers(Guess receiver, Name method);
    /// Whether fields are stored into tables that are not listed.
    bool has_stray_keys() const { return has_stray_keys_; }
    /// The tables that have a field of that name.
    std::span<const ObjectId> holders(Name key) const { return names_[ir::index_of(key)].holders; }

    void initialise(ObjectId table, Name key, Guess value);
    void store(Guess receiver, Name key, Guess value);
    void store(Guess receiver, Guess key, Guess value);
    void set_metatable(Guess tables, Guess metatable);
    /// The value is in the hands of code that we cannot see.
    void lose(Guess guess);

    template <typename Contents>
    const Contents& read(Place<Contents>& place) {
        depend(place.readers);
        return place.contents;
    }
    void write(Place<Guess>& place, Guess guess);
    void write(Place<GuessList>& place, const GuessList& list);

    /// Makes the next function whose inputs have changed the running task.
    std::optional<ObjectId> start_next_task();
    void schedule(ObjectId function) { pending_.insert(function); }

private:
    struct NameInfo {
        const std::string* text;
        bool is_written = false;
        /// In any table.
        Place<Guess> anywhere{};
        /// Stored into tables that were not listed.
        Place<Guess> stray{};
        std::vector<ObjectId> holders{};
        /// The objects, but not the classes, that have a method of this name.
        Place<Guess> receivers{};
    };

    NameInfo& info(Name key) { return names_[ir::index_of(key)]; }
    void depend(std::vector<ObjectId>& readers);
    void wake(const std::vector<ObjectId>& readers) { pending_.insert(readers.begin(), readers.end()); }
    Guess own_metatables(Guess tables);
    Guess copied(Guess named, Guess keyed);
    Guess own_field(ObjectId table, Name key);
    Guess own_value(ObjectId table, Guess key);
    bool surely_has(ObjectId table, Name key);
    template <typename Key>
    void inherit(Guess tables, Key key, Lookup& lookup);
    void define(ObjectId table, Name key, Guess value);
    void lose(ObjectId id);
    void define_homeless_fields();
    void call_lost_functions();
    void give_up_on_unstored_fields();
    void find_receivers(Name method);

    std::deque<Object> objects_;
    std::deque<NameInfo> names_;
    std::unordered_map<std::string, Name> names_by_text_;
    ObjectId string_methods_{};
    ObjectId file_methods_{};
    /// The tables that have a metatable.
    std::set<ObjectId> instances_;
    /// The methods that are called on strangers.
    std::set<Name> duck_typed_;
    /// Set on tables that were not listed.
    Place<Guess> stray_metatables_;

    /// A store into one of many tables, none of which is known to have the field.
    struct HomelessStore {
        Guess receiver;
        Name key;
        Guess value;
    };
    std::vector<HomelessStore> homeless_;
    /// Those whose callers may yet turn up.
    std::vector<ObjectId> lost_functions_;
    /// Fields that have been read, and that a store may yet name.
    std::set<std::pair<ObjectId, Name>> unstored_;

    bool has_stray_keys_ = false;
    /// No task is left, so no further store will turn up.
    bool is_settled_ = false;
    std::optional<ObjectId> task_;
    std::set<ObjectId> pending_;
};

}  // namespace luapp::infer
