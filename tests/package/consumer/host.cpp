// Calls a module that requires those of two other bundles.
#include <cstdio>

#include <luapp/luapp.hpp>

#include "prices_bundle.hpp"
#include "shop_bundle.hpp"
#include "taxes_bundle.hpp"

int main() {
    luapp::State lua(shop_bundle);
    lua.add(prices_bundle);
    lua.add(taxes_bundle);
    lua.require("shop");
    std::printf("%d\n", lua["total"].call<int>("tea", 3));
}
