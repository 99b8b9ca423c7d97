#include "tools/results/hdf5.hpp"

#include <hdf5.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <mutex>
#include <utility>

namespace surge::hdf5 {
namespace {

using Shape = std::vector<hsize_t>;

/// Data up to this size lies in the dataset's header, which is quickest and has a checksum.
constexpr hsize_t compact_bytes = 32 << 10;
constexpr hsize_t values_in_chunk = 1 << 16;

[[noreturn]] void fail(std::string_view what) { throw Error(std::string(what), errno); }

void check(herr_t status, std::string_view what) {
  if (status < 0) fail(what);
}

/// The sole use of the library, with its printing of errors off.
class Access {
 public:
  Access() : lock_(library_mutex()) {
    H5dont_atexit();  // its own clearing up crashes on a file that a full disk kept it from closing
    H5Eget_auto2(H5E_DEFAULT, &printer_, &printer_data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  ~Access() { H5Eset_auto2(H5E_DEFAULT, printer_, printer_data_); }

 private:
  static std::mutex& library_mutex() {
    static std::mutex mutex;
    return mutex;
  }

  std::lock_guard<std::mutex> lock_;
  H5E_auto2_t printer_ = nullptr;
  void* printer_data_ = nullptr;
};

Handle make_text_type() {
  Handle type(H5Tcopy(H5T_C_S1), "a type");
  H5Tset_size(type, H5T_VARIABLE);
  H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

/// The enumeration that h5py reads as bool.
Handle make_flag_type() {
  Handle type(H5Tenum_create(H5T_NATIVE_INT8), "a type");
  const std::int8_t no = 0, yes = 1;
  H5Tenum_insert(type, "FALSE", &no);
  H5Tenum_insert(type, "TRUE", &yes);
  return type;
}

/// Without times, equal results give equal files.
Handle make_properties(hid_t kind) {
  Handle properties(H5Pcreate(kind), "properties");
  H5Pset_obj_track_times(properties, false);
  return properties;
}

Handle make_group_properties(hid_t kind) {
  Handle properties = make_properties(kind);
  H5Pset_link_creation_order(properties, H5P_CRT_ORDER_TRACKED);
  H5Pset_link_phase_change(properties, 32, 24);  // a few members need no index, which is slow to make
  H5Pset_attr_phase_change(properties, 32, 24);
  return properties;
}

Handle make_name_properties() {
  Handle properties(H5Pcreate(H5P_LINK_CREATE), "properties");
  H5Pset_char_encoding(properties, H5T_CSET_UTF8);
  return properties;
}

/// Left to itself, the library clears two megabytes for each column of text.
Handle make_transfer_properties() {
  Handle properties(H5Pcreate(H5P_DATASET_XFER), "properties");
  H5Pset_buffer(properties, 16 << 10, nullptr, nullptr);
  return properties;
}

Handle open_file(const std::filesystem::path& path, File::Mode mode) {
  const Handle access(H5Pcreate(H5P_FILE_ACCESS), "properties");
#if H5_VERSION_GE(1, 10, 7) && !(H5_VERS_MINOR == 12 && H5_VERS_RELEASE == 0)
  H5Pset_file_locking(access, false, true);  // a file is never changed in place, and network disks may refuse locks
#endif
  if (mode == File::Mode::read) return {H5Fopen(path.c_str(), H5F_ACC_RDONLY, access), "its start"};
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);  // the oldest layout that has checksums
  errno = 0;
  return {H5Fcreate(path.c_str(), H5F_ACC_TRUNC, make_group_properties(H5P_FILE_CREATE), access), "its start"};
}

Handle make_space(const Shape& shape) {
  return {H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr), "a shape"};
}

Shape shape_of(hid_t space) {
  Shape shape(std::max(0, H5Sget_simple_extent_ndims(space)));
  H5Sget_simple_extent_dims(space, shape.data(), nullptr);
  return shape;
}

/// As many rows as fill a chunk, evened out so that the last chunk wastes little.
hsize_t rows_in_chunk(hsize_t rows, hsize_t columns) {
  const hsize_t most = std::max<hsize_t>(1, values_in_chunk / std::max<hsize_t>(1, columns));
  const hsize_t chunks = std::max<hsize_t>(1, (rows + most - 1) / most);
  return std::max<hsize_t>(1, (rows + chunks - 1) / chunks);
}

/// Selects `count` whole rows of a matrix, and gives the shape that they have in memory.
Handle select_rows(hid_t space, hsize_t first, hsize_t count, hsize_t columns) {
  const std::array<hsize_t, 2> start{first, 0}, size{count, columns};
  check(H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, size.data(), nullptr), "rows");
  return make_space({count, columns});
}

/// Calls `write` with the cells as the library wants them in memory.
void with_bytes(const Cells& cells, const std::function<void(const void*)>& write) {
  if (const Texts* texts = std::get_if<Texts>(&cells)) {
    std::vector<const char*> pointers;
    for (const std::string& text : *texts) pointers.push_back(text.c_str());
    return write(pointers.data());
  }
  std::visit([&](const auto& values) { write(values.data()); }, cells);
}

/// Has `read` fill `count` cells.
void read_bytes(Cells& cells, std::size_t count, const std::function<void(void*)>& read) {
  if (count == 0) return;
  if (Texts* texts = std::get_if<Texts>(&cells)) {
    std::vector<char*> pointers(count);
    read(pointers.data());
    for (char* text : pointers) {
      texts->emplace_back(text != nullptr ? text : "");
      H5free_memory(text);
    }
    return;
  }
  std::visit([&](auto& values) { values.resize(count), read(values.data()); }, cells);
}

}  // namespace

/// What the groups of one file have in common.
struct Shared {
  Access access;
  Handle text_type = make_text_type();
  Handle flag_type = make_flag_type();
  Handle single = make_space({});
  Handle names = make_name_properties();
  Handle groups = make_group_properties(H5P_GROUP_CREATE);
  Handle transfer = make_transfer_properties();
  hsize_t file_bytes = 0;

  hid_t type_of(const Cells& cells) const {
    const std::array<hid_t, 4> types{H5T_NATIVE_DOUBLE, H5T_NATIVE_INT64, flag_type, text_type};
    return types[cells.index()];
  }

  /// Refuses a shape that the file could not hold even compressed, before memory is taken for it.
  std::size_t count_of(hid_t space, const std::string& what) const {
    double count = 1, longest = 0;
    for (const hsize_t extent : shape_of(space)) {
      count *= static_cast<double>(extent);
      longest = std::max(longest, static_cast<double>(extent));
    }
    if (std::max(count, longest) > 128.0 * static_cast<double>(file_bytes)) fail(what);
    return static_cast<std::size_t>(count);
  }

  void set_attribute(hid_t owner, const std::string& name, const Cells& cell) const {
    const Handle attribute(H5Acreate2(owner, name.c_str(), type_of(cell), single, H5P_DEFAULT, H5P_DEFAULT), name);
    with_bytes(cell, [&](const void* bytes) { check(H5Awrite(attribute, type_of(cell), bytes), name); });
  }

  /// An empty `chunk` keeps the data in one piece.
  Handle make_dataset(hid_t group, const std::string& name, const std::string& unit, hid_t type, const Shape& shape,
                      const Shape& chunk) const {
    const Handle properties = make_properties(H5P_DATASET_CREATE), space = make_space(shape);
    const hsize_t bytes = H5Sget_simple_extent_npoints(space) * H5Tget_size(type);
    if (bytes > 0 && !chunk.empty()) {
      H5Pset_chunk(properties, static_cast<int>(chunk.size()), chunk.data());
      H5Pset_fletcher32(properties);
    } else if (bytes > 0 && bytes <= compact_bytes) {
      H5Pset_layout(properties, H5D_COMPACT);
    }
    Handle dataset(H5Dcreate2(group, name.c_str(), type, space, H5P_DEFAULT, properties, H5P_DEFAULT), name);
    if (type != text_type) set_attribute(dataset, "units", Texts{unit.empty() ? "1" : unit});
    return dataset;
  }

  void write_whole(Handle dataset, const Cells& cells, const std::string& name) const {
    if (length_of(cells) == 0) return;
    with_bytes(cells, [&](const void* bytes) {
      check(H5Dwrite(dataset, type_of(cells), H5S_ALL, H5S_ALL, transfer, bytes), name);
    });
    dataset.close();
  }
};

Handle::Handle(std::int64_t id, std::string_view what) : id_(id) {
  if (id < 0) fail(what);
}

Handle::Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, none)) {}

Handle::~Handle() {
  if (id_ >= 0) H5Idec_ref(id_);
}

void Handle::close() { check(H5Idec_ref(std::exchange(id_, none)), "its end"); }

Group::Group(Handle handle, std::string path, const Shared& shared)
    : handle_(std::move(handle)), path_(std::move(path)), shared_(&shared) {}

Group Group::add_group(const std::string& name) const {
  const hid_t group = H5Gcreate2(handle_, name.c_str(), shared_->names, shared_->groups, H5P_DEFAULT);
  return {Handle(group, path_ + name), path_ + name + "/", *shared_};
}

void Group::set(const std::string& name, const Cells& cell) const { shared_->set_attribute(handle_, name, cell); }

void Group::write(const ResultColumn& column) const {
  const hsize_t rows = length_of(column.cells);
  const bool chunked = !std::holds_alternative<Texts>(column.cells) && rows * sizeof(double) > compact_bytes;
  const Shape chunk = chunked ? Shape{rows_in_chunk(rows, 1)} : Shape{};
  const hid_t type = shared_->type_of(column.cells);
  shared_->write_whole(shared_->make_dataset(handle_, column.name, column.unit, type, {rows}, chunk), column.cells,
                       column.name);
}

void Group::write_text(const std::string& name, const std::string& text) const {
  shared_->write_whole(shared_->make_dataset(handle_, name, "", shared_->text_type, {}, {}), Texts{text}, name);
}

void Group::write_matrix(const std::string& name, const std::string& unit, const History& matrix,
                         const std::function<void()>& between_blocks) const {
  const hsize_t rows = matrix.rows(), columns = matrix.columns(), at_once = rows_in_chunk(rows, columns);
  Handle dataset = shared_->make_dataset(handle_, name, unit, H5T_NATIVE_DOUBLE, {rows, columns}, {at_once, columns});
  const Handle space(H5Dget_space(dataset), name);
  for (hsize_t first = 0; first < rows && columns > 0; first += at_once) {
    const hsize_t count = std::min(at_once, rows - first);
    const Handle in_memory = select_rows(space, first, count, columns);
    check(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, in_memory, space, H5P_DEFAULT, matrix.block(first, count).data()), name);
    between_blocks();
  }
  dataset.close();
}

bool Group::has(const std::string& name) const {
  const htri_t exists = H5Lexists(handle_, name.c_str(), H5P_DEFAULT);
  check(exists, path_ + name);
  return exists > 0;
}

Texts Group::members() const {
  unsigned order = 0;
  H5Pget_link_creation_order(Handle(H5Gget_create_plist(handle_), path_), &order);
  const auto add = [](hid_t, const char* name, const H5L_info_t*, void* names) -> herr_t {
    static_cast<Texts*>(names)->emplace_back(name);
    return 0;
  };
  Texts names;
  check(H5Literate(handle_, order != 0 ? H5_INDEX_CRT_ORDER : H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &names), path_);
  return names;
}

Group Group::group(const std::string& name) const {
  return {Handle(H5Gopen2(handle_, name.c_str(), H5P_DEFAULT), path_ + name), path_ + name + "/", *shared_};
}

std::optional<Cells> Group::attribute(const std::string& name, Cells empty) const {
  const std::string what = "the attribute " + name + " of " + path_;
  const htri_t exists = H5Aexists(handle_, name.c_str());
  check(exists, what);
  if (exists == 0) return std::nullopt;
  const Handle attribute(H5Aopen(handle_, name.c_str(), H5P_DEFAULT), what);
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute), what)) != 1) fail(what);
  read_bytes(empty, 1, [&](void* bytes) { check(H5Aread(attribute, shared_->type_of(empty), bytes), what); });
  return empty;
}

std::optional<Cells> Group::read(const std::string& name, Cells empty) const {
  if (!has(name)) return std::nullopt;
  const std::string what = path_ + name;
  const Handle dataset(H5Dopen2(handle_, name.c_str(), H5P_DEFAULT), what), space(H5Dget_space(dataset), what);
  if (shape_of(space).size() > 1) fail(what);
  read_bytes(empty, shared_->count_of(space, what), [&](void* bytes) {
    check(H5Dread(dataset, shared_->type_of(empty), H5S_ALL, H5S_ALL, shared_->transfer, bytes), what);
  });
  return empty;
}

History Group::read_matrix(const std::string& name) const {
  const std::string what = path_ + name;
  const Handle dataset(H5Dopen2(handle_, name.c_str(), H5P_DEFAULT), what), space(H5Dget_space(dataset), what);
  const Shape shape = shape_of(space);
  if (shape.size() != 2) fail(what);
  const bool empty = shared_->count_of(space, what) == 0;
  const hsize_t rows = shape[0], columns = shape[1], at_once = rows_in_chunk(rows, columns);
  History matrix(columns);
  Numbers block(at_once * columns);
  for (hsize_t first = 0; first < rows; first += at_once) {
    const hsize_t count = std::min(at_once, rows - first);
    if (!empty) {
      const Handle in_memory = select_rows(space, first, count, columns);
      check(H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, space, H5P_DEFAULT, block.data()), what);
    }
    for (hsize_t row = 0; row < count; ++row) matrix.append({block.data() + row * columns, columns});
  }
  return matrix;
}

File::File(const std::filesystem::path& path, Mode mode)
    : shared_(std::make_unique<Shared>()), handle_(open_file(path, mode)) {
  H5Fget_filesize(handle_, &shared_->file_bytes);
}

File::~File() = default;

Group File::root() const { return {Handle(H5Gopen2(handle_, "/", H5P_DEFAULT), "/"), "/", *shared_}; }

}  // namespace surge::hdf5
