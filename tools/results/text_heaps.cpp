#include "tools/results/text_heaps.hpp"

#include <cstdint>
#include <fstream>
#include <string>
#include <string_view>
#include <vector>

namespace surge::hdf5 {
namespace {

// A heap begins with its signature and its size. Each object then has its number in two bytes, six bytes that do not
// matter here, its size, and its data padded to a multiple of eight. Number 0 is the free space, to the heap's end.
constexpr std::string_view signature("GCOL\1\0\0\0", 8);
constexpr std::uint64_t header_size = 16;

std::string bytes_at(std::ifstream& file, std::uint64_t offset, std::uint64_t count) {
  std::string bytes(count, '\0');
  file.clear();
  bytes.resize(file.seekg(static_cast<std::streamoff>(offset)).read(bytes.data(), std::ssize(bytes)).gcount());
  return bytes;
}

std::uint64_t little_endian(std::string_view bytes) {
  std::uint64_t number = 0;
  for (auto byte = bytes.rbegin(); byte != bytes.rend(); ++byte)
    number = number << 8 | static_cast<std::uint8_t>(*byte);
  return number;
}

bool is_sound(std::string_view heap) {
  std::uint64_t last = 0;
  for (std::uint64_t at = header_size; at + header_size <= heap.size();) {
    const std::uint64_t number = little_endian(heap.substr(at, 2)), size = little_endian(heap.substr(at + 8, 8));
    if (number == 0) return size == heap.size() - at;
    if (number <= last || size > heap.size() - at - header_size) return false;
    last = number;
    at += header_size + (size + 7) / 8 * 8;
  }
  return true;
}

std::vector<std::uint64_t> heap_offsets(std::ifstream& file, std::uint64_t file_size) {
  constexpr std::uint64_t block_size = 1 << 18;
  std::vector<std::uint64_t> offsets;
  for (std::uint64_t start = 0; start < file_size; start += block_size) {
    const std::string block = bytes_at(file, start, block_size + signature.size() - 1);
    for (std::size_t at = block.find(signature); at != block.npos; at = block.find(signature, at + 1)) {
      offsets.push_back(start + at);
    }
  }
  return offsets;
}

}  // namespace

bool text_heaps_are_sound(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  const std::uint64_t file_size = std::filesystem::file_size(path);
  for (const std::uint64_t offset : heap_offsets(file, file_size)) {
    const std::uint64_t size = little_endian(bytes_at(file, offset + signature.size(), 8));
    if (size < header_size || size > file_size - offset || !is_sound(bytes_at(file, offset, size))) return false;
  }
  return true;
}

}  // namespace surge::hdf5
