#pragma once

#include <filesystem>

namespace surge::hdf5 {

/// HDF5 keeps text in "global heaps", which have no checksum, and the library crashes on one that is damaged. This
/// walks each heap's chain of objects before the library does.
bool text_heaps_are_sound(const std::filesystem::path& path);

}  // namespace surge::hdf5
