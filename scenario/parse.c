/* A scenario's text into settings, through libconfuse. */
#include <confuse.h>
#include <pthread.h>
#include <string.h>

#include "scenario/settings.h"
#include "scenario/syntax.h"

typedef struct {
    wr_settings *settings;
    const wr_plain_syntax *plain;
    size_t sections_closed;
    bool has_failed;
    wr_error *error;
} parse_state;

/* libconfuse keeps its scanner in globals and gives its callbacks no context, so one parse runs at
 * a time and leaves its state here. */
static pthread_mutex_t parser_lock = PTHREAD_MUTEX_INITIALIZER;
static parse_state *parsing;

static wr_section_id section_named(const char *name)
{
    wr_section_id id = WR_SECTION_COUNT - 1;
    while (id != WR_SECTION_TOP && strcmp(wr_section_of(id)->name, name) != 0) {
        id--;
    }
    return id;
}

static int fail_at(int line)
{
    parsing->has_failed = true;
    wr_fail_within(parsing->error, "%s:%d", parsing->settings->name, line);
    return -1;
}

static int on_value(cfg_t *section, cfg_opt_t *option, const char *value, void *result)
{
    wr_setting setting = {.section = section_named(section->name), .line = (uint32_t)section->line};
    setting.key = wr_key_find(setting.section, option->name);
    const wr_setting *earlier =
        wr_settings_find(parsing->settings, setting.section, section->title, setting.key);
    if (setting.key == NULL) {
        wr_fail_unknown_name(parsing->error, setting.section, option->name);
    } else if (earlier != NULL) {
        wr_fail(parsing->error, WR_BAD_INPUT, "%s is already set on line %u; keep one of the two",
                option->name, earlier->line);
    } else if (wr_settings_add(parsing->settings, setting, section->title, value, parsing->error)) {
        *(const char **)result = value;
        return 0;
    }
    return fail_at(section->line);
}

static int on_section_end(cfg_t *parent, cfg_opt_t *option)
{
    (void)parent;
    const cfg_t *section = cfg_opt_getnsec(option, cfg_opt_size(option) - 1);
    const wr_setting setting = {
        .section = section_named(option->name),
        .line = parsing->plain->section_lines.items[parsing->sections_closed++],
    };
    if (cfg_opt_size(option) > WR_MAX_GROUPS) {
        wr_fail(parsing->error, WR_BAD_INPUT, "more than %d %s sections", WR_MAX_GROUPS,
                option->name);
    } else if (wr_settings_add(parsing->settings, setting, section->title, NULL, parsing->error)) {
        return 0;
    }
    return fail_at((int)setting.line);
}

__attribute__((format(printf, 2, 0))) static void on_error(cfg_t *section, const char *format,
                                                           va_list arguments)
{
    wr_error *error = parsing->error;
    if (parsing->has_failed) {
        return;
    }
    if (strcmp(format, "no such option '%s'") == 0) {
        wr_fail_unknown_name(error, section_named(section->name), va_arg(arguments, const char *));
    } else if (strcmp(format, "found duplicate title '%s'") == 0) {
        wr_fail(error, WR_BAD_INPUT, "the name '%s' is already in use; give each section its own",
                va_arg(arguments, const char *));
    } else {
        char complaint[256];
        vsnprintf(complaint, sizeof complaint, format, arguments);
        wr_fail(error, WR_BAD_INPUT,
                "%s; expected 'key = value', 'section { ... }' or 'stations NAME { ... }'",
                complaint);
    }
    fail_at(section->line);
}

typedef cfg_opt_t option_table[WR_SECTION_COUNT][WR_MAX_SECTION_KEYS + WR_SECTION_COUNT];

/* Every value is a string to libconfuse, whose own numbers take 010 for 8. */
static void declare_options(option_table options)
{
    size_t counts[WR_SECTION_COUNT] = {0};
    for (wr_section_id id = 0; (int)id < WR_SECTION_COUNT; id++) {
        const wr_section *section = wr_section_of(id);
        for (size_t i = 0; i < section->key_count; i++) {
            options[id][counts[id]++] =
                (cfg_opt_t)CFG_STR_CB(section->keys[i].name, NULL, CFGF_NODEFAULT, on_value);
        }
        if (id != WR_SECTION_TOP) {
            const cfg_flag_t flags =
                CFGF_MULTI | (section->title != NULL ? CFGF_TITLE | CFGF_NO_TITLE_DUPES : 0);
            cfg_opt_t *option = &options[section->parent][counts[section->parent]++];
            *option = (cfg_opt_t)CFG_SEC(section->name, options[id], flags);
            option->validcb = on_section_end;
        }
    }
}

static bool parse_alone(parse_state *state)
{
    option_table options = {0};
    declare_options(options);
    cfg_t *parser = cfg_init(options[WR_SECTION_TOP], CFGF_NOCASE);
    if (parser == NULL) {
        return wr_fail_memory(state->error);
    }
    cfg_set_error_function(parser, on_error);
    if (cfg_parse_buf(parser, state->plain->text.items) != CFG_SUCCESS && !state->has_failed) {
        wr_fail(state->error, WR_BAD_INPUT, "expected 'key = value' or 'section { ... }'");
        fail_at(parser->line);
    }
    cfg_free(parser);
    return !state->has_failed;
}

bool wr_settings_parse(wr_settings *settings, const char *text, wr_error *error)
{
    wr_plain_syntax plain = {0};
    bool parsed = wr_syntax_simplify(&plain, text, settings->name, error);
    if (parsed) {
        parse_state state = {.settings = settings, .plain = &plain, .error = error};
        pthread_mutex_lock(&parser_lock);
        parsing = &state;
        parsed = parse_alone(&state);
        parsing = NULL;
        pthread_mutex_unlock(&parser_lock);
    }
    wr_plain_syntax_free(&plain);
    return parsed;
}
