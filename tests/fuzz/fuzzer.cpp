// libFuzzer's entry. The build names the target in FUZZ_TARGET.

#include <algorithm>
#include <cstdint>

#include "tests/fuzz/targets.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace surge::fuzz;
  std::ranges::find(targets(), FUZZ_TARGET, &Target::name)->run({reinterpret_cast<const char*>(data), size});
  return 0;
}
