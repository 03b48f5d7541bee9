/* How a wirange function says why it failed. Nothing in the libraries prints or exits. */
#ifndef WIRANGE_ERROR_H
#define WIRANGE_ERROR_H

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    WR_OK,
    WR_BAD_INPUT, /* the caller's settings or file; the message says what was expected */
    WR_NO_MEMORY,
    WR_IO_FAILED,
    WR_FAILED, /* anything else that went wrong while running */
} wr_status;

enum { WR_ERROR_MESSAGE_BYTES = 1024 };

/* Filled in by a function that returns false or NULL, and left alone otherwise. */
typedef struct {
    wr_status status;
    char message[WR_ERROR_MESSAGE_BYTES]; /* one line, without a newline */
} wr_error;

#ifdef __cplusplus
}
#endif

#endif
