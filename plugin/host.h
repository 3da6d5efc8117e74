#pragma once

// Everything that reaches into Gmsh's private state on the plugin's behalf.

#include <functional>
#include <string>

class GMSH_Plugin;

namespace confmap::detail {

/// Hands the plugin to Gmsh, which deletes it when it is finalised.
void add_to_gmsh(GMSH_Plugin* plugin);

/// Sets for a while the lock under which Gmsh refuses to mesh or to open a file. It holds that lock
/// while it reads a script.
class GmshLock {
 public:
  explicit GmshLock(bool locked);
  ~GmshLock();
  GmshLock(const GmshLock&) = delete;
  GmshLock& operator=(const GmshLock&) = delete;

 private:
  int previous_;
};

/// Keeps the errors that Gmsh meets for a while, and that we deal with, out of its exit status.
class HandledErrors {
 public:
  HandledErrors();
  ~HandledErrors();
  HandledErrors(const HandledErrors&) = delete;
  HandledErrors& operator=(const HandledErrors&) = delete;

 private:
  int previous_;
};

/// Gmsh takes a relative path in a script from that script's directory. An empty one stays so.
std::string path_in_script(const std::string& path);

/// Brings what a script has drawn so far into the current model.
void synchronize_model();

/// Cancels a pending -1, -2 or -3 of the command line, which the launcher then takes to mean
/// "save", and has the GUI redraw the mesh.
void keep_mesh();

/// Reports a failed run as one Gmsh error, which is thrown if the host has asked for that.
void report_failure(const std::string& cause, int exit_status);

/// Replaces the throw: the handler gets the exit status once the error is printed.
void set_failure_handler(std::function<void(int)> handler);

}  // namespace confmap::detail
