// The small parts of a build: names, words, units and the cache.
#include <algorithm>
#include <string>

#include "driver/cache.hpp"
#include "driver/tool_inputs.hpp"
#include "driver/units.hpp"
#include "modules/search_path.hpp"
#include "support/text.hpp"
#include "survey/name_pattern.hpp"
#include "unit/catch.hpp"

namespace luapp::driver {
namespace {

using emit::Fragment;
using emit::Tier;

TEST_CASE("a star matches any run, and no character is matched twice") {
    CHECK(survey::NamePattern::from_glob("a.*").matches("a.b.c"));
    CHECK(survey::NamePattern::from_glob("*b*b").matches("bb"));
    CHECK_FALSE(survey::NamePattern::from_glob("ab*ba").matches("aba"));
    CHECK_FALSE(survey::NamePattern::from_glob("a").matches("ab"));
}

TEST_CASE("a module is named after its path below the first root that holds it") {
    CHECK(modules::module_name_of("src/game/ai.lua", {"vendor", "src/", "src/game"}) == "game.ai");
    CHECK(modules::module_name_of("src/game/init.lua", {"./src"}) == "game");
    CHECK(modules::module_name_of("src/game/init.lua", {"src/game"}) == "game");
    CHECK(modules::module_name_of("/elsewhere/ai.lua", {"src"}) == "ai");
}

TEST_CASE("words are split and quoted as a shell would, without expansion") {
    const Words words{"-DA=b c", "", "it's", "$HOME", "a\\b"};
    CHECK(split_words(R"( -DA="b c" '' it\'s  $HOME 'a\b' )") == words);
    CHECK(split_words(join_words(words)) == words);
}

std::vector<Fragment> many_fragments() {
    std::vector<Fragment> fragments;
    for (int i = 0; i < 100; ++i) {
        const std::string name = "module_" + std::to_string(i);
        fragments.push_back({name, i % 4 == 0 ? Tier::specialised : Tier::generic,
                             '<' + name + '>' + std::string(20'000, ' ')});
    }
    return fragments;
}

TEST_CASE("each fragment goes into one unit of its tier") {
    const std::vector<Fragment> fragments = many_fragments();
    const std::vector<Unit> units = GENERATE_REF(join_into_units(fragments), deal_into_units(fragments, 3));
    CHECK(units.size() < fragments.size() / 2);
    for (const Fragment& fragment : fragments) {
        const auto holds_it = [&](const Unit& unit) {
            return unit.text.find('<' + fragment.name + '>') != std::string::npos;
        };
        REQUIRE(std::ranges::count_if(units, holds_it) == 1);
        CHECK(std::ranges::find_if(units, holds_it)->tier == fragment.tier);
    }
}

TEST_CASE("the costliest unit comes first, and a new fragment disturbs only one") {
    std::vector<Fragment> fragments = many_fragments();
    const std::vector<Unit> before = join_into_units(fragments);
    CHECK(std::ranges::is_sorted(before, std::greater(), [](const Unit& unit) { return cost_of(unit); }));

    fragments.insert(fragments.begin(), {"new", Tier::generic, std::string(20'000, ' ')});
    const std::vector<Unit> after = join_into_units(fragments);
    const auto is_gone = [&](const Unit& unit) {
        return std::ranges::count(after, unit.text, &Unit::text) == 0;
    };
    CHECK(std::ranges::count_if(before, is_gone) <= 1);
}

TEST_CASE("the cache stays within its limit, and keeps what is in use") {
    constexpr std::size_t limit = 16 * 5'000;
    const TemporaryFolder folder;
    const Cache cache(folder.path(), limit);
    const std::string contents(1'000, 'x');
    const Digest in_use = Digest().add("in use");
    cache.put(in_use, contents, {});
    for (int i = 0; i < 300; ++i) {
        cache.put(Digest().add(i), contents, {});
        REQUIRE(cache.get(in_use).value().contents == contents);
    }

    std::size_t size = 0;
    for (const Path& file : list_tree(folder.path()).files) size += read_file(file).size();
    CHECK(size <= limit);
    CHECK(size > limit / 2);
    CHECK_FALSE(cache.get(Digest().add(0)).has_value());
}

TEST_CASE("a depfile is read with its escapes, and without the rules that follow") {
    const std::vector<Path> files{"/a b/c.hpp", "d#$.h", "e"};
    CHECK(prerequisites_in("out.o: /a\\ b/c.hpp d\\#$$.h \\\n e\n\ne:\n") == files);
    CHECK(prerequisites_in("no rule").empty());
}

TEST_CASE("a response file that names itself is read once") {
    const TemporaryFolder folder;
    const Path file = folder.path() / "flags";
    const std::string mention = '@' + file.string();
    write_file(file, join_words({"-DA", mention}));
    CHECK(with_response_files({mention, "-DB"}) == Words{mention, "-DA", mention, "-DB"});
}

}  // namespace
}  // namespace luapp::driver
