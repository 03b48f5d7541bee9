#include "util/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/error.h"

/* Returns the name within that folder. */
static const char *split_off_folder(const char *path, char folder[PATH_MAX])
{
    const char *slash = strrchr(path, '/');
    const char *name = slash != NULL ? slash + 1 : path;
    snprintf(folder, PATH_MAX, "%.*s.", (int)(name - path), path);
    return name;
}

/* Leaves the reason in errno. */
static bool could_write(const char *path)
{
    struct stat status;
    char folder[PATH_MAX];
    if (stat(path, &status) == 0) {
        errno = EISDIR;
        return !S_ISDIR(status.st_mode) && access(path, W_OK) == 0;
    }
    return errno == ENOENT && *split_off_folder(path, folder) != '\0' &&
           access(folder, W_OK | X_OK) == 0;
}

bool wr_output_check(const char *path, bool may_replace, wr_error *error)
{
    struct stat status;
    if (!may_replace && stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0) {
        return wr_fail(error, WR_BAD_INPUT,
                       "%s: already exists; choose another name, or add --force to replace it",
                       path);
    }
    return could_write(path) || wr_fail_errno(error, WR_BAD_INPUT, path, "create");
}

int wr_output_open(const char *path, bool may_replace, wr_error *error)
{
    if (!wr_output_check(path, may_replace, error)) {
        return -1;
    }
    const int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (descriptor < 0) {
        wr_fail_errno(error, WR_BAD_INPUT, path, "create");
    }
    return descriptor;
}

static bool is_same_node(const char *a, const char *b, mode_t type)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && (first.st_mode & S_IFMT) == type &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool wr_is_same_file(const char *a, const char *b)
{
    if (access(a, F_OK) == 0) {
        return is_same_node(a, b, S_IFREG);
    }
    char folders[2][PATH_MAX];
    return strcmp(split_off_folder(a, folders[0]), split_off_folder(b, folders[1])) == 0 &&
           is_same_node(folders[0], folders[1], S_IFDIR);
}
