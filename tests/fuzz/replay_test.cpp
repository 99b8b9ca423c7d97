#include <doctest/doctest.h>

#include <iterator>

#include "tests/fuzz/targets.hpp"
#include "tests/support/files.hpp"

TEST_CASE("each seed, and each input that once broke a reader, is read or refused") {
  for (const surge::fuzz::Target& target : surge::fuzz::targets()) {
    for (const auto& entry :
         std::filesystem::directory_iterator(surge::testing::in_source("tests/fuzz/inputs") / target.name)) {
      std::ifstream file(entry.path(), std::ios::binary);
      const std::string bytes(std::istreambuf_iterator<char>(file), {});
      CAPTURE(entry.path().string());
      CHECK_NOTHROW(target.run(bytes));
    }
  }
}
