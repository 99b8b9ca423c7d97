#pragma once

#include <cstddef>
#include <vector>

namespace surge {

/// Asks the system to give this memory in large pages, which are far quicker to fill and to sweep. It is only a hint.
void prefer_large_pages(void* memory, std::size_t bytes);

/// Makes room for `count` items, in large pages if they fill any.
template <class Item>
void reserve_large(std::vector<Item>& items, std::size_t count) {
  items.reserve(count);
  prefer_large_pages(items.data(), count * sizeof(Item));
}

}  // namespace surge
