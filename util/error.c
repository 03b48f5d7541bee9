#include "util/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool wr_fail(wr_error *error, wr_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->status = status;
    return false;
}

bool wr_fail_memory(wr_error *error)
{
    return wr_fail(error, WR_NO_MEMORY, "out of memory");
}

bool wr_fail_errno(wr_error *error, wr_status status, const char *path, const char *action)
{
    char reason[128] = "unknown error";
    strerror_r(errno, reason, sizeof reason);
    return wr_fail(error, status, "%s: cannot %s: %s", path, action, reason);
}

bool wr_fail_within(wr_error *error, const char *format, ...)
{
    const wr_error inner = *error;
    char context[WR_ERROR_MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
    return wr_fail(error, inner.status, "%s: %s", context, inner.message);
}
