#include "tools/results/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <utility>

#include "engine/errors.hpp"

namespace surge {
namespace {

namespace fs = std::filesystem;

std::string cause_and_remedy(int error) {
  switch (error) {
    case ENOSPC:
    case EDQUOT: return "the disk is full. Free some space or write to another disk";
    case EFBIG: return "it is larger than this system allows. Record less or write to another disk";
    case ENOENT:
    case ENOTDIR: return "its folder does not exist. Make the folder or choose another";
    case EACCES:
    case EPERM:
    case EROFS: return "there is no permission to write there. Choose another folder or name";
    case EISDIR: return "it is a folder. Give the name of a file";
    case ENODEV: return "it is not an ordinary file. Give the name of a file";
    default: return std::strerror(error);
  }
}

/// The `errno` that forbids replacing what is at `path`; 0 if there is none.
int obstacle_at(const fs::path& path) {
  struct stat existing {};
  if (stat(path.c_str(), &existing) != 0) return errno == ENOENT && !path.empty() ? 0 : errno;
  if (S_ISDIR(existing.st_mode)) return EISDIR;
  if (!S_ISREG(existing.st_mode)) return ENODEV;
  return access(path.c_str(), W_OK) == 0 ? 0 : errno;
}

fs::path through_links(const fs::path& path) {
  std::error_code absent;
  const fs::path target = fs::canonical(path, absent);
  return absent ? path : target;
}

}  // namespace

OutputFile::HeldSignals::HeldSignals() {
  sigset_t blocked;
  pthread_sigmask(SIG_BLOCK, nullptr, &blocked);
  sigemptyset(&held_);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGXFSZ}) {
    struct sigaction action {};
    sigaction(signal, nullptr, &action);
    if (action.sa_handler != SIG_IGN && sigismember(&blocked, signal) == 0) sigaddset(&held_, signal);
  }
  pthread_sigmask(SIG_BLOCK, &held_, nullptr);
}

OutputFile::HeldSignals::~HeldSignals() {
  if (waiting(SIGXFSZ)) {  // the write that raised it has failed, and said why
    sigset_t too_large;
    sigemptyset(&too_large);
    sigaddset(&too_large, SIGXFSZ);
    int taken = 0;
    sigwait(&too_large, &taken);
  }
  pthread_sigmask(SIG_UNBLOCK, &held_, nullptr);
}

bool OutputFile::HeldSignals::waiting(int signal) const {
  sigset_t pending;
  sigpending(&pending);
  return sigismember(&held_, signal) == 1 && sigismember(&pending, signal) == 1;
}

OutputFile::OutputFile(fs::path path) : path_(std::move(path)), target_(through_links(path_)) {
  if (const int obstacle = obstacle_at(path_); obstacle != 0) fail(obstacle);
  for (int attempt = 0; descriptor_ < 0; ++attempt) {
    temporary_ = target_.parent_path() / fmt::format(".surgeline-{}-{}.part", getpid(), attempt);
    descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0 && errno != EEXIST) fail(errno);
  }
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void OutputFile::append(std::string_view bytes) {
  stop_if_interrupted();
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail(errno);
    if (written > 0) bytes.remove_prefix(written);
  }
}

void OutputFile::stop_if_interrupted() const {
  if (signals_.waiting(SIGINT) || signals_.waiting(SIGTERM)) throw Interrupted();
}

void OutputFile::commit() {
  if (struct stat earlier{}; stat(target_.c_str(), &earlier) == 0) {
    fchmod(descriptor_, earlier.st_mode & 0777);
    // Only a file that is replaced could be lost to a power cut, so only then is the disk waited for.
    if (fsync(descriptor_) != 0 && errno != EINVAL) fail(errno);
  }
  if (close(std::exchange(descriptor_, -1)) != 0) fail(errno);
  stop_if_interrupted();
  if (rename(temporary_.c_str(), target_.c_str()) != 0) fail(errno);
  temporary_.clear();
}

void OutputFile::fail(int error) const {
  throw Failure(fmt::format("cannot write {}: {}", path_.string(), cause_and_remedy(error)));
}

void write_file(const fs::path& path, std::string_view bytes) {
  OutputFile file(path);
  file.append(bytes);
  file.commit();
}

void check_writable(const fs::path& path) { OutputFile(path).append("?"); }

}  // namespace surge
