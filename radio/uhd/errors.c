/* Turns UHD's error codes into wirange's errors. */
#include <string.h>

#include "radio/uhd/usrp.h"
#include "util/error.h"
#include "util/text.h"

bool wr_uhd_check(uhd_error code, const char *action, wr_error *error)
{
    if (code == UHD_ERROR_NONE) {
        return true;
    }
    /* UHD does not terminate a text that it cuts short. */
    char reason[WR_ERROR_MESSAGE_BYTES / 2] = "";
    uhd_get_last_error(reason, sizeof reason - 1);
    for (char *at = reason; (at = strchr(at, '\n')) != NULL;) {
        *at = ' ';
    }
    return wr_fail(error, WR_FAILED, "UHD cannot %s: %s", action, wr_text_trim(reason));
}
