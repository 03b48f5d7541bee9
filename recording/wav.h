/* The header of a WAV or RF64 file that holds I in the left channel and Q in the right. */
#ifndef WR_RECORDING_WAV_H
#define WR_RECORDING_WAV_H

#include "recording/dataset.h"

enum { WR_WAV_MAGIC_BYTES = 12 };

bool wr_is_wav(const uint8_t magic[WR_WAV_MAGIC_BYTES]);

/* Reads on from the magic bytes to the first sample. */
bool wr_wav_read_header(wr_byte_source *source, const uint8_t magic[WR_WAV_MAGIC_BYTES],
                        wr_dataset_layout *layout, wr_error *error);

#endif
