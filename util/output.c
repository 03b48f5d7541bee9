#include "util/output.h"

#include <fcntl.h>
#include <sys/stat.h>

#include "util/error.h"

bool wr_output_check(const char *path, bool may_replace, wr_error *error)
{
    struct stat status;
    if (!may_replace && stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0) {
        return wr_fail(error, WR_BAD_INPUT,
                       "%s: already exists; choose another name, or add --force to replace it",
                       path);
    }
    return true;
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

bool wr_is_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}
