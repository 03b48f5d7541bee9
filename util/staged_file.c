#include "util/staged_file.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/error.h"

/* Hosts that share a folder may have processes of the same number. */
enum { NAMES_TRIED = 1000 };

static void create_staging(wr_staged_file *file)
{
    errno = EEXIST;
    for (int i = 0; file->out == NULL && errno == EEXIST && i < NAMES_TRIED; i++) {
        snprintf(file->staging, sizeof file->staging, "%s.%d-%d.tmp", file->path, (int)getpid(), i);
        file->out = fopen(file->staging, "wxe");
    }
}

bool wr_staged_open(wr_staged_file *file, const char *path, wr_error *error)
{
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    const bool is_special = exists && !S_ISREG(status.st_mode);
    *file = (wr_staged_file){0};
    if (!exists || is_special || realpath(path, file->path) == NULL) {
        snprintf(file->path, sizeof file->path, "%s", path);
    }
    if (is_special) {
        file->out = fopen(path, "we");
    } else if (!exists || access(path, W_OK) == 0) {
        create_staging(file);
    }
    if (file->out == NULL) {
        file->staging[0] = '\0';
        return wr_fail_errno(error, WR_BAD_INPUT, path, "create");
    }
    if (exists && !is_special) {
        fchmod(fileno(file->out), status.st_mode & 0777);
    }
    return true;
}

bool wr_staged_publish(wr_staged_file *file, wr_error *error)
{
    if (fflush(file->out) != 0 || ferror(file->out) ||
        (file->staging[0] != '\0' &&
         (fsync(fileno(file->out)) != 0 || rename(file->staging, file->path) != 0))) {
        return wr_fail_errno(error, WR_IO_FAILED, file->path, "write");
    }
    file->staging[0] = '\0';
    return true;
}

void wr_staged_close(wr_staged_file *file)
{
    if (file->out != NULL) {
        fclose(file->out);
    }
    if (file->staging[0] != '\0') {
        unlink(file->staging);
    }
    file->out = NULL;
    file->staging[0] = '\0';
}
