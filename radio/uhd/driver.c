/* The radio uhd:ARGS, a USRP. libuhd takes about 17 ms and 16 MB to load, so the files that
 * use it are built as a module, which this driver loads only when a USRP is opened. */
#include <dlfcn.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "radio/uhd/messages.h"
#include "radio/uhd/module.h"
#include "util/array.h"
#include "util/error.h"

#define MODULE_FILE "wirange-uhd.so"

/* In the build tree, in an installed tree that may have been moved, or where it was installed. */
static bool find_module(char path[PATH_MAX], wr_error *error)
{
    static const char *const FOLDERS[] = {"radio", "../" WR_MODULE_FOLDER};
    char program[PATH_MAX / 2] = "";
    char *name =
        readlink("/proc/self/exe", program, sizeof program - 1) > 0 ? strrchr(program, '/') : NULL;
    for (size_t i = 0; name != NULL && i < WR_COUNT_OF(FOLDERS); i++) {
        *name = '\0';
        snprintf(path, PATH_MAX, "%s/%s/" MODULE_FILE, program, FOLDERS[i]);
        if (access(path, F_OK) == 0) {
            return true;
        }
    }
    snprintf(path, PATH_MAX, "%s", WR_PREFIX "/" WR_MODULE_FOLDER "/" MODULE_FILE);
    return access(path, F_OK) == 0 ||
           wr_fail(error, WR_FAILED, "%s is missing; install wirange with 'meson install'", path);
}

static wr_device *open_module(const char *path, const wr_radio_config *config, wr_error *error)
{
    /* We count the faults that UHD would print as letters. Its warnings still show. */
    setenv("UHD_LOG_FASTPATH_DISABLE", "1", false);
    setenv("UHD_LOG_CONSOLE_LEVEL", "warning", false);
    /* Never closed: libuhd keeps threads until the process ends. */
    void *library = dlopen(path, RTLD_NOW);
    const wr_uhd_module *module = library != NULL ? dlsym(library, WR_UHD_MODULE_SYMBOL) : NULL;
    if (module == NULL) {
        wr_fail(error, WR_FAILED, "cannot load the USRP back end: %s", dlerror());
        return NULL;
    }
    if (strcmp(module->version, WR_VERSION) != 0) {
        wr_fail(error, WR_FAILED, "%s: belongs to wirange %s, and this is %s", path,
                module->version, WR_VERSION);
        return NULL;
    }
    return module->open(config, error);
}

static bool may_transmit(const wr_usrp_config *usrp, wr_error *error)
{
    return (usrp->frequency_hz > 0 && (usrp->tx_gain_db >= 0 || usrp->only_receives)) ||
           wr_fail(error, WR_BAD_INPUT,
                   "a USRP transmits only where and as strongly as it is told to: set %s. Sending "
                   "needs a licence, or cables and shielding",
                   usrp->frequency_hz > 0  ? "radio.tx_gain"
                   : usrp->tx_gain_db >= 0 ? "radio.frequency"
                                           : "radio.frequency and radio.tx_gain");
}

static wr_device *open_uhd(const wr_radio_config *config, wr_error *error)
{
    if (!WR_HAS_UHD) {
        wr_fail(error, WR_BAD_INPUT,
                "this wirange was built without UHD; for USRPs, install libuhd-dev and build it "
                "again with -Duhd=enabled");
        return NULL;
    }
    char path[PATH_MAX];
    const char *module = config->usrp.module;
    if (!may_transmit(&config->usrp, error) || (module == NULL && !find_module(path, error))) {
        return NULL;
    }
    /* UHD's threads inherit the mask, which leaves these signals to the caller's thread. */
    sigset_t stops;
    sigset_t before;
    sigemptyset(&stops);
    sigaddset(&stops, SIGINT);
    sigaddset(&stops, SIGTERM);
    sigaddset(&stops, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &stops, &before);
    wr_uhd_messages messages;
    wr_uhd_messages_begin(&messages, config->usrp.notify);
    wr_device *device = open_module(module != NULL ? module : path, config, error);
    wr_uhd_messages_end(&messages);
    if (device != NULL) {
        device->status.is_on_usb_2 = messages.is_on_usb_2;
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return device;
}

const wr_radio_driver wr_uhd_driver = {
    .noun = "a USRP",
    .target_syntax = "ARGS",
    .target_example = "type=b200",
    .properties = WR_RADIO_IS_HARDWARE | WR_RADIO_HAS_DEFAULT_TARGET,
    .open = open_uhd,
};
