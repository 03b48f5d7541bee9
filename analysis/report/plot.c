#include "analysis/report/plot.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

wr_label wr_label_of(const char *format, ...)
{
    wr_label label;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(label.text, sizeof label.text, format, arguments);
    va_end(arguments);
    return label;
}

void wr_plot_free(wr_plot *plot)
{
    for (size_t i = 0; i < plot->series.count; i++) {
        free(plot->series.items[i].points.items);
    }
    free(plot->discarded.points.items);
    free(plot->series.items);
    free(plot->categories.items);
    free(plot->marks.items);
}

wr_series *wr_plot_add_series(wr_plot *plot, const char *name, uint32_t style)
{
    return WR_PUSH(plot->series, (wr_series){.name = wr_label_of("%s", name), .style = style})
               ? &plot->series.items[plot->series.count - 1]
               : &plot->discarded;
}

void wr_series_add_point(wr_series *series, wr_plot_point point)
{
    point.z = isfinite(point.z) ? point.z : 0;
    point.low = isfinite(point.low) ? point.low : point.y;
    point.high = isfinite(point.high) ? point.high : point.y;
    if (isfinite(point.x) && isfinite(point.y)) {
        WR_PUSH(series->points, point);
    }
}

void wr_series_add(wr_series *series, double x, double y, double z)
{
    wr_series_add_point(series, (wr_plot_point){x, y, z, y - z, y + z});
}

bool wr_plot_is_empty(const wr_plot *plot)
{
    size_t points = 0;
    for (size_t i = 0; i < plot->series.count; i++) {
        points += plot->series.items[i].points.count;
    }
    return points == 0;
}
