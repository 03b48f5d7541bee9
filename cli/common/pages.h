/* Saving a page as -o asks, and its plots as --svg asks. */
#ifndef WR_CLI_COMMON_PAGES_H
#define WR_CLI_COMMON_PAGES_H

#include "analysis/report/page.h"
#include "cli/common/command.h"

/* Ends the page. Nothing is written unless every file may be. */
bool cli_save_page(const cli_arguments *arguments, wr_page *page, wr_error *error);

#endif
