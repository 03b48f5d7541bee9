// Presents the board to libuhd, which loads this through UHD_MODULE_PATH. UHD's devices are C++;
// all that the board does is in C.
#include <uhd/device.hpp>
#include <uhd/types/ranges.hpp>
#include <uhd/types/sensors.hpp>
#include <uhd/usrp/subdev_spec.hpp>
#include <uhd/utils/log.h>
#include <uhd/version.hpp>

#include "tests/radio/virtual/board.h"

// From 4.8, a streamer must accept RFNoC actions. A board without RFNoC has no use for them.
#define HAS_STREAMER_ACTIONS (UHD_VERSION >= 4080000)

namespace
{

using shared_board = std::shared_ptr<board>;
using names = std::vector<std::string>;

long double seconds_of(const uhd::time_spec_t &time)
{
    return static_cast<long double>(time.get_full_secs()) + time.get_frac_secs();
}

uhd::time_spec_t spec_of(long double time_s)
{
    const auto whole_s = static_cast<int64_t>(time_s);
    return {whole_s, static_cast<double>(time_s - static_cast<long double>(whole_s))};
}

template <typename Base, bool is_tx> struct streamer : Base {
    shared_board self;

    explicit streamer(shared_board owner) : self(std::move(owner))
    {
        wr_error error;
        if (!board_make_streamer(self.get(), &error)) {
            throw std::runtime_error(error.message);
        }
    }

    size_t get_num_channels() const override
    {
        return 1;
    }

    size_t get_max_num_samps() const override
    {
        return board_packet_samples(self.get(), is_tx);
    }
};

struct receiver : streamer<uhd::rx_streamer, false> {
    using streamer::streamer;

    size_t recv(const buffs_type &buffers, size_t count, uhd::rx_metadata_t &metadata,
                double timeout_s, bool is_one_packet) override
    {
        board_stamp stamp;
        count = is_one_packet ? std::min(count, get_max_num_samps()) : count;
        count =
            board_receive(self.get(), static_cast<float *>(buffers[0]), count, timeout_s, &stamp);
        metadata.has_time_spec = true;
        metadata.time_spec = spec_of(stamp.time_s);
        metadata.error_code = static_cast<uhd::rx_metadata_t::error_code_t>(stamp.code);
        return count;
    }

    void issue_stream_cmd(const uhd::stream_cmd_t &command) override
    {
        wr_error error;
        if (command.stream_mode != uhd::stream_cmd_t::STREAM_MODE_START_CONTINUOUS) {
            board_stop(self.get());
        } else if (!board_start(self.get(), seconds_of(command.time_spec), &error)) {
            throw std::runtime_error(error.message);
        }
    }

#if HAS_STREAMER_ACTIONS
    void post_input_action(const std::shared_ptr<uhd::rfnoc::action_info> &, size_t) override
    {
    }
#endif
};

struct transmitter : streamer<uhd::tx_streamer, true> {
    using streamer::streamer;

    size_t send(const buffs_type &buffers, size_t count, const uhd::tx_metadata_t &metadata,
                double timeout_s) override
    {
        return board_send(
            self.get(), static_cast<const float *>(buffers[0]), count, timeout_s,
            {seconds_of(metadata.time_spec), metadata.has_time_spec, metadata.end_of_burst, 0});
    }

    bool recv_async_msg(uhd::async_metadata_t &metadata, double timeout_s) override
    {
        const int code = board_report(self.get(), timeout_s);
        metadata.event_code = static_cast<uhd::async_metadata_t::event_code_t>(code);
        return code != 0;
    }

#if HAS_STREAMER_ACTIONS
    void post_output_action(const std::shared_ptr<uhd::rfnoc::action_info> &, size_t) override
    {
    }
#endif
};

class virtual_usrp : public uhd::device
{
  public:
    explicit virtual_usrp(const uhd::device_addr_t &arguments)
    {
        wr_error error;
        board *opened = board_open(arguments.to_string().c_str(), &error);
        if (opened == nullptr) {
            throw std::runtime_error(error.message);
        }
        self.reset(opened, board_close);
        _type = USRP;
        _tree = uhd::property_tree::make();
        _tree->create<std::string>(root + "name").set("virtual USRP");
        add_number("tick_rate", false, BOARD_MASTER_CLOCK);
        _tree->create<uhd::time_spec_t>(root + "time/now")
            .set_publisher([opened] { return spec_of(board_time(opened)); })
            .add_desired_subscriber([opened](const uhd::time_spec_t &time) {
                board_set_time(opened, seconds_of(time));
            });
        add_choice("clock_source", {"internal", "external"});
        add_choice("time_source", {"none", "internal", "external"});
        add_sensor("sensors/ref_locked", board_argument(opened, "reference", 1) != 0);
        add_direction("rx", false);
        add_direction("tx", true);
        board_note(opened, "arguments %s", arguments.to_string().c_str());
        if (arguments.has_key("usb")) {
            inform("Loading FPGA image: usrp_b210_fpga.bin...");
            inform("Operating over USB " + arguments["usb"] + ".");
            inform("Register loopback test passed");
        }
    }

    uhd::rx_streamer::sptr get_rx_stream(const uhd::stream_args_t &arguments) override
    {
        note_streamer("rx", arguments);
        return std::make_shared<receiver>(self);
    }

    uhd::tx_streamer::sptr get_tx_stream(const uhd::stream_args_t &arguments) override
    {
        note_streamer("tx", arguments);
        return std::make_shared<transmitter>(self);
    }

    bool recv_async_msg(uhd::async_metadata_t &, double) override
    {
        return false;
    }

  private:
    const std::string root = "/mboards/0/";
    shared_board self;

    static void inform(const std::string &message)
    {
        _uhd_log(UHD_LOG_LEVEL_INFO, __FILE__, __LINE__, "B200", "%s", message.c_str());
    }

    void note_streamer(const std::string &way, const uhd::stream_args_t &arguments)
    {
        const auto spec =
            _tree->access<uhd::usrp::subdev_spec_t>(root + way + "_subdev_spec").get();
        board_note(self.get(), "streamer %s of slot %s", way.c_str(),
                   spec.at(arguments.channels.at(0)).db_name.c_str());
    }

    void add_number(const std::string &path, bool is_tx, board_setting setting)
    {
        board *owner = self.get();
        _tree->create<double>(root + path)
            .set_publisher([=] { return board_get(owner, is_tx, setting); })
            .add_desired_subscriber([=](double value) {
                board_note(owner, "write %s", path.c_str());
                board_set(owner, is_tx, setting, value);
            });
    }

    void add_ranged(const std::string &path, bool is_tx, board_setting setting,
                    const uhd::meta_range_t &range)
    {
        add_number(path + "/value", is_tx, setting);
        _tree->create<uhd::meta_range_t>(root + path + "/range").set(range);
    }

    void add_choice(const std::string &path, const names &options)
    {
        board *owner = self.get();
        _tree->create<names>(root + path + "/options").set(options);
        _tree->create<std::string>(root + path + "/value")
            .set(options[0])
            .add_desired_subscriber([=](const std::string &name) {
                board_note(owner, "%s %s", path.c_str(), name.c_str());
            });
    }

    void add_sensor(const std::string &path, bool is_locked)
    {
        if (board_argument(self.get(), "sensors", 1) != 0) {
            _tree->create<uhd::sensor_value_t>(root + path).set({"lock", is_locked, "yes", "no"});
        }
    }

    // The two slots lead to the one board. Only the journal tells them apart.
    void add_direction(const std::string &way, bool is_tx)
    {
        using spec = uhd::usrp::subdev_spec_t;
        _tree->create<spec>(root + way + "_subdev_spec")
            .set({"A:0 B:0"})
            .add_desired_subscriber([](const spec &asked) {
                if (asked.at(0).sd_name != "0") {
                    throw std::runtime_error("no such front end");
                }
            });
        board_set(self.get(), is_tx, BOARD_BANDWIDTH, 56e6);
        add_slot(way, is_tx, "A", way + "_dsps/0/");
        add_slot(way, is_tx, "B", way + "_dsps/1/");
    }

    void add_slot(const std::string &way, bool is_tx, const std::string &slot,
                  const std::string &dsp)
    {
        const std::string front = "dboards/" + slot + "/" + way + "_frontends/0/";
        _tree->create<double>(root + way + "_codecs/" + slot + "/gains");
        add_number(dsp + "rate/value", is_tx, BOARD_RATE);
        add_ranged(dsp + "freq", is_tx, BOARD_DSP_FREQUENCY, {-20e6, 20e6});
        add_ranged(front + "freq", is_tx, BOARD_RF_FREQUENCY, {70e6, 6e9});
        add_ranged(front + "bandwidth", is_tx, BOARD_BANDWIDTH, {200e3, 56e6});
        add_ranged(front + "gains/PGA", is_tx, BOARD_GAIN, {0, 60, 0.25});
        add_choice(front + "antenna", is_tx ? names{"TX/RX"} : names{"RX2", "TX/RX"});
        add_sensor(front + "sensors/lo_locked", true);
    }
};

// As UHD's own finders do, it reports the family, whatever it was asked by.
uhd::device_addrs_t find(const uhd::device_addr_t &hint)
{
    if (hint.get("type", "") != "virtual") {
        return {};
    }
    const std::string model = hint.get("model", "b200");
    uhd::device_addr_t found = hint;
    found["type"] = model == "x310" ? "x300" : model == "n210" ? "usrp2" : "b200";
    uhd::device_addrs_t all(hint.cast<size_t>("matches", 1), found);
    for (size_t i = 1; i < all.size(); i++) {
        all[i]["serial"] = std::to_string(i); // later versions of UHD drop duplicates
    }
    return all;
}

__attribute__((constructor)) void enrol()
{
    uhd::device::register_device(
        find, [](const uhd::device_addr_t &found) { return std::make_shared<virtual_usrp>(found); },
        uhd::device::USRP);
}

} // namespace
