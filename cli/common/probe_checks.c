#include "cli/common/probe_checks.h"

#include <inttypes.h>
#include <math.h>

#include "radio/device.h"
#include "util/realtime.h"
#include "util/text.h"

static const double LEAST_SPEED = 0.95;     /* buffers make a short stream's speed uncertain */
static const double MOST_LOST_SHARE = 0.01; /* of samples; about as many frames are then lost */
static const double MOST_CLIPPED_SHARE = 1e-4;
static const double GOOD_SNR_DB = 15;
static const double LEAST_SNR_DB = 6;    /* at which messages still mostly decode */
static const double BUSY_CHANNEL_DB = 3; /* of the mean level above the floor */
static const double FRAME_MS = 1e3 * WR_FRAME_S;
static const double SAFE_FRAME_SHARE = 0.8; /* the rest is for the transport, which is not timed */

#define FIND(check, ...) wr_text_append((check)->finding, sizeof(check)->finding, __VA_ARGS__)

/* The worst verdict stands, with its advice. */
static void rule(cli_probe_check *check, bool applies, cli_verdict verdict, const char *advice)
{
    if (applies && verdict >= check->verdict) {
        check->verdict = verdict;
        snprintf(check->advice, sizeof check->advice, "%s", advice);
    }
}

static bool skips(cli_probe_check *check, bool applies, const char *reason)
{
    if (applies) {
        check->verdict = CLI_SKIPPED;
        FIND(check, "%s", reason);
    }
    return applies;
}

static bool is_hardware(const cli_probe_facts *facts)
{
    return wr_radio_has(&facts->address, WR_RADIO_IS_HARDWARE);
}

static bool has_peers(const cli_probe_facts *facts)
{
    return wr_radio_has(&facts->address, WR_RADIO_HAS_PEERS);
}

static bool skips_without_samples(cli_probe_check *check, const cli_probe_facts *facts)
{
    return skips(check, facts->heard.received_s == 0, "no samples came");
}

static bool skips_without_levels(cli_probe_check *check, const cli_probe_facts *facts)
{
    return skips_without_samples(check, facts) ||
           skips(check, isnan(facts->heard.noise_db), "no whole frame with a signal came");
}

static void check_device(cli_probe_check *check, const cli_probe_facts *facts)
{
    const wr_listening *heard = &facts->heard;
    if (!facts->is_open) {
        FIND(check, "%s", heard->failure.message);
        rule(check, true, CLI_FAILED,
             is_hardware(facts) ? "check its power, its cables and its arguments; uhd_find_devices "
                                  "lists the devices that UHD sees"
                                : "check the argument of --radio");
        return;
    }
    FIND(check, "%s", heard->status.description);
    if (heard->status.added_arguments[0] != '\0') {
        FIND(check, "; added %s", heard->status.added_arguments);
    }
    rule(check, is_hardware(facts) && facts->scenario->radio.usrp.tx_gain_db < 0, CLI_OK,
         "bs and ms will also need radio.tx_gain");
    rule(check, is_hardware(facts) && !facts->has_own_frequency, CLI_WARNING,
         "set radio.frequency, and probe again: DC, tones and noise depend on it");
    rule(check, has_peers(facts) && !heard->status.has_begun, CLI_WARNING,
         "no base station sent samples within radio.timeout; start one to check the link");
    rule(check, heard->status.is_on_usb_2, CLI_FAILED,
         "it is on USB 2, which is too slow for a cell; use a USB 3 port and cable");
}

static void check_rate(cli_probe_check *check, const cli_probe_facts *facts)
{
    if (skips(check, !facts->is_open, "the radio did not open")) {
        return;
    }
    const double cell_hz = wr_numerology_of(facts->scenario->cell.bandwidth)->sample_rate_hz;
    const double device_hz = facts->heard.status.device_rate_hz;
    FIND(check, "%.9g MS/s", device_hz / 1e6);
    wr_is_same_rate(device_hz, cell_hz) ? FIND(check, ", the cell's own")
                                        : FIND(check, ", resampled to %g MS/s", cell_hz / 1e6);
    rule(check, is_hardware(facts) && device_hz >= 2 * cell_hz, CLI_WARNING,
         "that costs transport and CPU time for nothing; leave radio.sample_rate out");
}

static void check_throughput(cli_probe_check *check, const cli_probe_facts *facts)
{
    const wr_listening *heard = &facts->heard;
    if (facts->is_open &&
        (heard->failure.status != WR_OK || (heard->received_s == 0 && !has_peers(facts)))) {
        FIND(check, "%s",
             heard->failure.status != WR_OK ? heard->failure.message : "no samples came");
        rule(check, true, CLI_FAILED, is_hardware(facts) ? "check its cable and power" : "");
        return;
    }
    if (skips_without_samples(check, facts)) {
        return;
    }
    const uint64_t *faults = heard->status.faults;
    FIND(check, "%.2f s received", heard->received_s);
    if (!isnan(heard->speed)) {
        FIND(check, " at %.2f times real time", heard->speed);
    }
    FIND(check, ", with %" PRIu64 " overflows, %" PRIu64 " timeouts and %.1f ms lost",
         faults[WR_FAULT_OVERFLOW], faults[WR_FAULT_TIMEOUT], 1e3 * heard->lost_s);
    if (!is_hardware(facts)) {
        rule(check, heard->lost_s > 0, CLI_WARNING, "the frames in the gaps will be missed");
        return;
    }
    const char *advice = "give the device a USB 3 port or a network link of its own, raise "
                         "net.core.rmem_max for Ethernet, and stop other work on this host";
    /* radio.pace = free is for a device that waits for its host. */
    const bool is_slow = heard->speed < LEAST_SPEED && facts->scenario->radio.pace != WR_PACE_FREE;
    rule(check, heard->lost_s > 0 || faults[WR_FAULT_TIMEOUT] > 0, CLI_WARNING, advice);
    rule(check, heard->lost_s > MOST_LOST_SHARE * heard->received_s || is_slow, CLI_FAILED, advice);
}

static void check_clipping(cli_probe_check *check, const cli_probe_facts *facts)
{
    if (skips(check, !is_hardware(facts), "this radio has no converter") ||
        skips_without_samples(check, facts)) {
        return;
    }
    const wr_radio_status *status = &facts->heard.status;
    const uint64_t clipped = status->faults[WR_FAULT_RX_CLIPPING];
    const char *advice = "lower radio.rx_gain, or add attenuation";
    FIND(check, "%" PRIu64 " samples clipped, at a mean level of %.1f dB against full scale",
         clipped, wr_radio_level_db(&(wr_radio_status){0}, status));
    rule(check, clipped > 0, CLI_WARNING, advice);
    rule(check, (double)clipped > MOST_CLIPPED_SHARE * (double)status->samples, CLI_FAILED, advice);
}

/* A recording's level is arbitrary, so its noise alone says nothing. */
static void check_noise(cli_probe_check *check, const cli_probe_facts *facts)
{
    if (skips_without_levels(check, facts)) {
        return;
    }
    const double noise_db = facts->heard.noise_db;
    if (wr_radio_has(&facts->address, WR_RADIO_PLAYS_RECORDING)) {
        FIND(check, "the floor is at %.1f dB", noise_db);
        return;
    }
    if (is_hardware(facts)) {
        FIND(check, "the floor is at %.1f dB against full scale, so ",
             noise_db + facts->scenario->radio.usrp.rx_level_db);
    }
    FIND(check, "a signal at the nominal level has an SNR of %.1f dB", -noise_db);
    const char *advice = is_hardware(facts)
                             ? "lower radio.rx_gain or raise radio.rx_level, and raise the other "
                               "end's radio.tx_gain to match; or try another frequency"
                             : "raise channel.snr";
    rule(check, -noise_db < GOOD_SNR_DB, CLI_WARNING, advice);
    rule(check, -noise_db < LEAST_SNR_DB, CLI_FAILED, advice);
}

static void check_dc(cli_probe_check *check, const cli_probe_facts *facts)
{
    if (skips_without_levels(check, facts)) {
        return;
    }
    const double power = facts->heard.flaws.dc_power;
    power > 0 ? FIND(check, "%.1f dB, which the front end removes", 10 * log10(power))
              : FIND(check, "none found");
    rule(check, is_hardware(facts) && power > 1, CLI_WARNING,
         "it is stronger than the signal will be; set radio.lo_offset, as in 7MHz");
}

static void check_tones(cli_probe_check *check, const cli_probe_facts *facts)
{
    if (skips_without_levels(check, facts)) {
        return;
    }
    const wr_flaws *flaws = &facts->heard.flaws;
    if (flaws->tone_count == 0) {
        FIND(check, "none found");
        return;
    }
    FIND(check, "%u found, the strongest %+.1f kHz from the centre at %.1f dB", flaws->tone_count,
         flaws->tones[0].frequency_hz / 1e3, 10 * log10(flaws->tones[0].power));
    rule(check, true, CLI_WARNING,
         "the front end removes them, at a cost in CPU time. One that stays when the antenna is "
         "taken off is the receiver's own, and moves with its tuning or its sample rate");
    for (uint32_t i = 0; i < flaws->tone_count; i++) {
        rule(check, flaws->tones[i].is_too_wide && flaws->tones[i].power > 0.1, CLI_FAILED,
             "a strong one is too wide to be removed; use another frequency, or a cable");
    }
}

static void check_signals(cli_probe_check *check, const cli_probe_facts *facts)
{
    if (skips_without_levels(check, facts)) {
        return;
    }
    const wr_listening *heard = &facts->heard;
    const double excess_db = heard->mean_db - heard->noise_db;
    if (heard->has_cell) {
        FIND(check, "a cell with preamble %u, at an SNR of %.1f dB%s", heard->preamble,
             heard->snr_db, heard->flaws.has_swapped_iq ? ", with I and Q swapped" : "");
        rule(check, is_hardware(facts), CLI_OK,
             "if it is not yours, use another frequency before you transmit");
        rule(check, !heard->has_maps, CLI_WARNING,
             "its maps do not decode: it is too weak, or it is not a wirange cell");
    } else if (excess_db > BUSY_CHANNEL_DB) {
        FIND(check, "no cell, but something lifts the mean %.1f dB above the floor", excess_db);
        rule(check, is_hardware(facts), CLI_WARNING,
             "the channel is in use; use another frequency, or a cable");
    } else {
        FIND(check, "no cell, and no bursts above the floor");
    }
}

static void check_permission(cli_probe_check *check, const cli_probe_facts *facts, bool is_allowed,
                             const char *advice)
{
    if (!skips(check, !is_hardware(facts), "only a link on a USRP asks for it")) {
        FIND(check, "%s", is_allowed ? "allowed" : "not allowed");
        rule(check, !is_allowed, CLI_WARNING, advice);
    }
}

static void check_priority(cli_probe_check *check, const cli_probe_facts *facts)
{
    check_permission(check, facts, facts->may_have_priority, WR_PRIORITY_ADVICE);
}

static void check_memory_lock(cli_probe_check *check, const cli_probe_facts *facts)
{
    check_permission(check, facts, facts->may_lock_memory, WR_MEMORY_LOCK_ADVICE);
}

/* `notice_frames` lie between the end of what it receives and the start of what it sends. Only a
 * USRP cannot be made to wait. */
static void check_margin(cli_probe_check *check, const cli_probe_facts *facts, wr_frame_times times,
                         uint32_t notice_frames)
{
    const wr_rehearsal *rehearsal = &facts->rehearsal;
    if (facts->rehearsal_failure.status != WR_OK) {
        FIND(check, "%s", facts->rehearsal_failure.message);
        rule(check, true, CLI_FAILED, "make the scenario work with 'wirange run --set phy=full'");
        return;
    }
    if (skips(check, isnan(times.p99_ms), "too few frames were timed")) {
        return;
    }
    FIND(check,
         "mean %.2f ms and p99 %.2f ms of the %g ms frame, a margin of %.1f, with %" PRIu64
         " arrivals%s in %g s",
         times.mean_ms, times.p99_ms, FRAME_MS, FRAME_MS / times.p99_ms, rehearsal->arrivals,
         facts->has_own_stations ? "" : " of a reference load",
         (double)rehearsal->frames * WR_FRAME_S);
    char advice[128];
    snprintf(advice, sizeof advice,
             "the scenario is busier later on; time that with --duration %gs",
             rehearsal->busier_until_s);
    rule(check, rehearsal->busier_until_s > 0, CLI_WARNING, advice);
    const bool is_tight = times.p99_ms > SAFE_FRAME_SHARE * FRAME_MS;
    if (!is_hardware(facts)) {
        rule(check, is_tight && has_peers(facts), CLI_WARNING,
             "in real time this end may fall behind; run bs with --peers, in lock step");
        return;
    }
    const double allowed_ms = notice_frames * FRAME_MS - 1e3 * facts->scenario->radio.usrp.lead_s;
    rule(check, is_tight, CLI_WARNING,
         "the busiest frames leave little for the transport; give this end a host of its own");
    rule(
        check, times.p99_ms > allowed_ms, CLI_FAILED,
        "the busiest frames would miss their bursts; stop other work on this host, raise cell.latency, or lighten the scenario");
    rule(
        check, times.mean_ms > FRAME_MS, CLI_FAILED,
        "this end cannot keep up; stop other work on this host, lighten the scenario with fewer ranging.opportunities or "
        "stations, or use a faster host");
}

static void check_bs_margin(cli_probe_check *check, const cli_probe_facts *facts)
{
    check_margin(check, facts, facts->rehearsal.bs, facts->scenario->cell.latency_frames - 1);
}

static void check_ms_margin(cli_probe_check *check, const cli_probe_facts *facts)
{
    check_margin(check, facts, facts->rehearsal.ms, facts->scenario->cell.latency_frames);
}

void cli_probe_judge(const cli_probe_facts *facts, cli_probe_check checks[CLI_PROBE_CHECKS])
{
    static const struct {
        const char *name;
        void (*judge)(cli_probe_check *check, const cli_probe_facts *facts);
    } CHECKS[CLI_PROBE_CHECKS] = {
        {"device", check_device},         {"rate", check_rate},
        {"throughput", check_throughput}, {"clipping", check_clipping},
        {"noise", check_noise},           {"dc", check_dc},
        {"tones", check_tones},           {"signals", check_signals},
        {"priority", check_priority},     {"memory_lock", check_memory_lock},
        {"bs_margin", check_bs_margin},   {"ms_margin", check_ms_margin},
    };
    for (size_t i = 0; i < CLI_PROBE_CHECKS; i++) {
        checks[i] = (cli_probe_check){.name = CHECKS[i].name, .verdict = CLI_OK};
        CHECKS[i].judge(&checks[i], facts);
    }
}
