// Stands in for libFuzzer in an ordinary build: gives a target each file of the command line once.
#include <fstream>
#include <iterator>
#include <vector>

#include "target.hpp"

int main(int argc, char** argv) {
    if (argc < 2) {
        std::fputs("usage: TARGET FILE...\nTo search for new inputs, configure with -DLUAPP_FUZZ=ON.\n",
                   stderr);
        return EXIT_FAILURE;
    }
    for (int index = 1; index < argc; ++index) {
        std::ifstream file{argv[index], std::ios::binary};
        std::fprintf(stderr, file ? "%s\n" : "cannot read %s\n", argv[index]);
        if (!file) return EXIT_FAILURE;
        const std::vector<std::uint8_t> input{std::istreambuf_iterator<char>{file}, {}};
        LLVMFuzzerTestOneInput(input.data(), input.size());
    }
    return EXIT_SUCCESS;
}
