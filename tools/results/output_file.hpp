#pragma once

#include <csignal>
#include <filesystem>
#include <string_view>

namespace surge {

/// A file that is written under a temporary name and renamed when whole. Without commit() it leaves no trace, and an
/// earlier file stays as it was. While it lives, this thread holds back the signals that would end the program with
/// the temporary file in place. Its members throw Failure.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// Unbuffered: give it large pieces.
  void append(std::string_view bytes);
  /// For a library that opens the file itself.
  const std::filesystem::path& temporary() const { return temporary_; }
  /// Throws Interrupted if Ctrl-C was pressed. append() and commit() call it.
  void stop_if_interrupted() const;
  void commit();
  /// Reports an `errno` with its remedy.
  [[noreturn]] void fail(int error) const;

 private:
  class HeldSignals {
   public:
    HeldSignals();
    HeldSignals(const HeldSignals&) = delete;
    HeldSignals& operator=(const HeldSignals&) = delete;
    ~HeldSignals();
    bool waiting(int signal) const;

   private:
    sigset_t held_;
  };

  HeldSignals signals_;
  std::filesystem::path path_;    ///< as the user gave it
  std::filesystem::path target_;  ///< with links followed
  std::filesystem::path temporary_;
  int descriptor_ = -1;
};

/// Writes a whole file through OutputFile.
void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Throws now the Failure that writing `path` would end in, so that a long run is not lost. It changes nothing.
void check_writable(const std::filesystem::path& path);

}  // namespace surge
