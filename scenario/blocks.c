#include "scenario/blocks.h"

#include <strings.h>

#include "scenario/enum_names.h"
#include "scenario/value.h"
#include "util/error.h"

size_t wr_block_count(const wr_scenario *scenario, wr_section_id section)
{
    const wr_admission_settings *admission = &scenario->admission;
    switch (section) {
    case WR_SECTION_TONE:
        return scenario->channel.tone_count;
    case WR_SECTION_STATIONS:
        return scenario->groups.count;
    case WR_SECTION_ADMISSION:
        return admission->is_present;
    case WR_SECTION_QUEUE:
        return WR_CLASS_COUNT;
    case WR_SECTION_BEARER_GROUP:
        return admission->core.sharing.group_count;
    case WR_SECTION_SMALL_CELL:
        return admission->core.sharing.small_cell_count;
    default:
        return 1;
    }
}

wr_block wr_block_at(const wr_scenario *scenario, wr_section_id section, size_t index)
{
    const wr_admission_settings *admission = &scenario->admission;
    const wr_sharing_config *sharing = &admission->core.sharing;
    switch (section) {
    case WR_SECTION_TONE:
        return (wr_block){scenario->channel.tone_names[index].text,
                          (const unsigned char *)&scenario->channel.tones[index]};
    case WR_SECTION_STATIONS:
        return (wr_block){scenario->groups.items[index].name.text,
                          (const unsigned char *)&scenario->groups.items[index]};
    case WR_SECTION_QUEUE:
        return (wr_block){wr_class_names[index],
                          (const unsigned char *)&admission->core.queues[index]};
    case WR_SECTION_BEARER_GROUP:
        return (wr_block){admission->group_names[index].text,
                          (const unsigned char *)&sharing->groups[index]};
    case WR_SECTION_SMALL_CELL:
        return (wr_block){admission->small_cell_names[index].text,
                          (const unsigned char *)&sharing->small_cells[index]};
    default:
        return (wr_block){NULL, (const unsigned char *)scenario};
    }
}

static unsigned char *fields_at(wr_scenario *scenario, wr_section_id section, size_t index)
{
    return (unsigned char *)wr_block_at(scenario, section, index).fields;
}

static unsigned char *with_defaults(wr_scenario *scenario, wr_section_id id, size_t index)
{
    const wr_section *section = wr_section_of(id);
    unsigned char *fields = fields_at(scenario, id, index);
    for (size_t i = 0; i < section->key_count; i++) {
        wr_error unused; /* a test shows that every default parses */
        wr_key_parse(&section->keys[i], section->keys[i].default_text, fields, &unused);
    }
    return fields;
}

void wr_scenario_reset(wr_scenario *scenario)
{
    *scenario = (wr_scenario){.admission.core = wr_admission_defaults()};
    for (wr_section_id id = 0; (int)id < WR_SECTION_COUNT; id++) {
        const size_t blocks = id == WR_SECTION_ADMISSION ? 1 : wr_block_count(scenario, id);
        for (size_t i = 0; i < blocks; i++) {
            with_defaults(scenario, id, i);
        }
    }
}

static bool add_name(wr_name *names, uint32_t *count, uint32_t most, const wr_name *title,
                     wr_error *error)
{
    if (*count == most) {
        return wr_fail(error, WR_BAD_INPUT, "there can be at most %u such sections", most);
    }
    names[(*count)++] = *title;
    return true;
}

static bool add_block(wr_scenario *scenario, wr_section_id section, const wr_name *title,
                      wr_error *error)
{
    wr_admission_settings *admission = &scenario->admission;
    wr_sharing_config *sharing = &admission->core.sharing;
    switch (section) {
    case WR_SECTION_TONE:
        return add_name(scenario->channel.tone_names, &scenario->channel.tone_count,
                        WR_MAX_INTERFERING_TONES, title, error);
    case WR_SECTION_STATIONS:
        return WR_PUSH(scenario->groups, (wr_group){.name = *title}) || wr_fail_memory(error);
    case WR_SECTION_BEARER_GROUP:
        return add_name(admission->group_names, &sharing->group_count, WR_MAX_BEARER_GROUPS, title,
                        error);
    case WR_SECTION_SMALL_CELL:
        return add_name(admission->small_cell_names, &sharing->small_cell_count, WR_MAX_SMALL_CELLS,
                        title, error);
    default:
        return wr_fail(error, WR_BAD_INPUT,
                       "queue: expected emergency, handoff or public, not '%s'", title->text);
    }
}

unsigned char *wr_block_open(wr_scenario *scenario, wr_section_id section, const wr_name *title,
                             wr_error *error)
{
    scenario->admission.is_present |=
        section == WR_SECTION_ADMISSION || wr_section_of(section)->parent == WR_SECTION_ADMISSION;
    const size_t count = wr_block_count(scenario, section);
    for (size_t i = count; i-- > 0;) {
        const char *known = wr_block_at(scenario, section, i).title;
        if (known == NULL || strcasecmp(known, title->text) == 0) {
            return fields_at(scenario, section, i);
        }
    }
    return add_block(scenario, section, title, error) ? with_defaults(scenario, section, count)
                                                      : NULL;
}
