# Writes OUTPUT, a source file that holds the bytes of FILES.
set(entries "")
foreach(path IN LISTS FILES)
  cmake_path(GET path FILENAME name)
  file(READ ${path} hex HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${hex}")
  string(APPEND entries "      {\"${name}\", \"${bytes}\"sv},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"tools/cli/bundled_files.hpp\"

std::vector<surge::cli::BundledFile> surge::cli::bundled_files() {
  using namespace std::literals;
  return {
${entries}  };
}
")
