#include "cli/common/pages.h"

#include <errno.h>
#include <sys/stat.h>

#include "cli/common/inputs.h"
#include "cli/common/outputs.h"
#include "util/staged_file.h"

static bool save(const char *path, const char *text, wr_error *error)
{
    wr_staged_file file;
    if (!wr_staged_open(&file, path, error)) {
        return false;
    }
    fputs(text, file.out);
    const bool was_saved = wr_staged_publish(&file, error);
    wr_staged_close(&file);
    return was_saved;
}

/* Only checks the files, unless `does_write`. */
static bool save_figures(const cli_arguments *arguments, const wr_page *page, bool does_write,
                         wr_error *error)
{
    const char *folder = cli_value(arguments, CLI_SVG);
    if (folder != NULL && mkdir(folder, 0777) != 0 && errno != EEXIST) {
        return wr_fail_errno(error, WR_BAD_INPUT, folder, "create");
    }
    bool is_ok = true;
    for (size_t i = 0; folder != NULL && is_ok && i < page->figures.count; i++) {
        char path[PATH_MAX + 256];
        snprintf(path, sizeof path, "%s/%s", folder, page->figures.items[i].file_name);
        is_ok = does_write ? save(path, page->figures.items[i].svg, error)
                           : cli_check_output(arguments, NULL, path, error);
    }
    return is_ok;
}

bool cli_save_page(const cli_arguments *arguments, wr_page *page, wr_error *error)
{
    const char *path = cli_value(arguments, CLI_OUTPUT);
    return wr_page_end(page, error) && cli_check_output(arguments, NULL, path, error) &&
           save_figures(arguments, page, false, error) &&
           save_figures(arguments, page, true, error) &&
           (path == NULL || save(path, page->html.text, error));
}
