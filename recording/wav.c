/* RIFF WAVE, and its 64-bit form RF64 (EBU Tech 3306). A file is a run of chunks, each a name of
 * four letters, a 32-bit length and that many bytes, padded to an even number. At a cell's rate
 * that length overflows within two minutes, and recorders then wrap it, leave it at 0 or stop it at
 * its maximum. So it is believed only where the file bears it out. */
#include "recording/wav.h"

#include <ctype.h>
#include <string.h>

#include "util/error.h"

enum { TAG_PCM = 1, TAG_FLOAT = 3, TAG_EXTENSIBLE = 0xFFFE };

/* Offsets in the "fmt " and "ds64" chunks. */
enum {
    FMT_TAG = 0,
    FMT_CHANNELS = 2,
    FMT_RATE = 4,
    FMT_BLOCK_BYTES = 12,
    FMT_SUBFORMAT_TAG = 24,
    DS64_DATA_BYTES = 8,
    KEPT_BYTES = 26,
};

enum {
    CHUNK_HEADER_BYTES = 8,
    MOST_TRAILING_CHUNKS = 64,
    MOST_STRAY_BYTES = 1024,        /* at the end, such as padding or an ID3 tag */
    LEAST_PLACEHOLDER = 0x7FFF0000, /* a writer that cannot seek states a length above this */
};

static uint64_t number_at(const uint8_t *bytes, size_t count)
{
    uint64_t value = 0;
    memcpy(&value, bytes, count);
    return value;
}

static bool is_named(const uint8_t *bytes, const char *name)
{
    return memcmp(bytes, name, 4) == 0;
}

bool wr_is_wav(const uint8_t magic[WR_WAV_MAGIC_BYTES])
{
    return is_named(magic + 8, "WAVE") && (is_named(magic, "RIFF") || is_named(magic, "RF64") ||
                                           is_named(magic, "BW64") || is_named(magic, "RIFX"));
}

/* Samples with fewer bits than their container fill its top, so only the container matters. */
static wr_sample_format format_of(uint64_t tag, uint64_t part_bytes)
{
    static const wr_sample_format PCM[] = {WR_FORMAT_UNSTATED, WR_FORMAT_CU8, WR_FORMAT_CI16,
                                           WR_FORMAT_CI24, WR_FORMAT_CI32};
    if (tag == TAG_FLOAT && (part_bytes == sizeof(float) || part_bytes == sizeof(double))) {
        return part_bytes == sizeof(float) ? WR_FORMAT_CF32 : WR_FORMAT_CF64;
    }
    return tag == TAG_PCM && part_bytes < WR_COUNT_OF(PCM) ? PCM[part_bytes] : WR_FORMAT_UNSTATED;
}

static bool take_format(const uint8_t fmt[KEPT_BYTES], const char *name, wr_dataset_layout *layout,
                        wr_error *error)
{
    const uint32_t channels = (uint32_t)number_at(fmt + FMT_CHANNELS, 2);
    const uint32_t block_bytes = (uint32_t)number_at(fmt + FMT_BLOCK_BYTES, 2);
    const bool is_extensible = number_at(fmt + FMT_TAG, 2) == TAG_EXTENSIBLE;
    const uint32_t tag =
        (uint32_t)number_at(fmt + (is_extensible ? FMT_SUBFORMAT_TAG : FMT_TAG), 2);
    if (channels == 0 || channels % 2 != 0 || channels / 2 > WR_MAX_RECORDING_CHANNELS) {
        return wr_fail(
            error, WR_BAD_INPUT,
            "%s: its number of audio channels is %u; expected stereo, with I on the left "
            "and Q on the right",
            name, channels);
    }
    layout->channels = channels / 2;
    layout->sample_rate_hz = (double)number_at(fmt + FMT_RATE, 4);
    layout->format = format_of(tag, block_bytes % channels == 0 ? block_bytes / channels : 0);
    return layout->format != WR_FORMAT_UNSTATED ||
           wr_fail(error, WR_BAD_INPUT,
                   "%s: has WAV format %u in blocks of %u bytes; expected PCM of 8 to 32 bits, or "
                   "floats",
                   name, tag, block_bytes);
}

static bool has_only_chunks_from(const wr_byte_source *source, uint64_t position)
{
    for (int chunks = 0; chunks < MOST_TRAILING_CHUNKS && position <= source->length; chunks++) {
        uint8_t header[CHUNK_HEADER_BYTES];
        if (source->length - position < MOST_STRAY_BYTES) {
            return true;
        }
        position += position % 2;
        if (!wr_byte_source_read_at(source, position, header, sizeof header) ||
            !(isalnum(header[0]) && isprint(header[1]) && isprint(header[2]) &&
              isprint(header[3]))) {
            return false;
        }
        position += sizeof header + number_at(header + 4, 4);
    }
    return false;
}

static void take_length(const wr_byte_source *source, uint64_t stated_bytes, bool is_64_bit,
                        wr_dataset_layout *layout)
{
    if (source->length == WR_UNKNOWN_LENGTH) {
        const bool is_placeholder = stated_bytes >= (is_64_bit ? INT64_MAX : LEAST_PLACEHOLDER);
        layout->stated_bytes = is_placeholder ? 0 : stated_bytes;
        return;
    }
    const uint64_t rest = source->length - source->position;
    uint64_t bytes = stated_bytes;
    while (bytes <= rest && !has_only_chunks_from(source, source->position + bytes)) {
        bytes += UINT64_C(1) << 32;
    }
    layout->is_cut_short = bytes > rest;
    bytes = bytes < rest ? bytes : rest;
    layout->trailing_bytes =
        rest - bytes + bytes % (layout->channels * wr_sample_format_bytes(layout->format));
}

static bool read_fully(wr_byte_source *source, uint8_t *bytes, size_t wanted, wr_error *error)
{
    size_t count = 0;
    return wr_byte_source_read(source, bytes, wanted, &count, error) &&
           (count == wanted ||
            wr_fail(error, WR_BAD_INPUT, "%s: truncated: the WAV file ends before its samples",
                    source->name));
}

bool wr_wav_read_header(wr_byte_source *source, const uint8_t magic[WR_WAV_MAGIC_BYTES],
                        wr_dataset_layout *layout, wr_error *error)
{
    if (is_named(magic, "RIFX")) {
        return wr_fail(error, WR_BAD_INPUT, "%s: is a big-endian WAV file; expected RIFF or RF64",
                       source->name);
    }
    bool is_64_bit = false;
    uint64_t long_data_bytes = 0;
    for (uint8_t header[CHUNK_HEADER_BYTES]; read_fully(source, header, sizeof header, error);) {
        const uint64_t bytes = number_at(header + 4, 4);
        if (is_named(header, "data")) {
            if (layout->format == WR_FORMAT_UNSTATED) {
                return wr_fail(error, WR_BAD_INPUT, "%s: has no fmt chunk before its samples",
                               source->name);
            }
            take_length(source, is_64_bit ? long_data_bytes : bytes, is_64_bit, layout);
            return true;
        }
        uint8_t body[KEPT_BYTES] = {0};
        const size_t kept = bytes < sizeof body ? (size_t)bytes : sizeof body;
        uint64_t skipped = 0;
        if (!read_fully(source, body, kept, error) ||
            !wr_byte_source_skip(source, bytes - kept + bytes % 2, &skipped, error) ||
            (is_named(header, "fmt ") && !take_format(body, source->name, layout, error))) {
            return false;
        }
        if (is_named(header, "ds64")) {
            is_64_bit = true;
            long_data_bytes = number_at(body + DS64_DATA_BYTES, 8);
        }
    }
    return false;
}
