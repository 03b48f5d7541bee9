/* Times the wirange program itself, as a user runs it. */
#ifndef WR_BENCH_EMU_PROGRAM_H
#define WR_BENCH_EMU_PROGRAM_H

typedef struct {
    double cpu_s;
    double peak_mb;
    double answer; /* the first number that the command printed, or 0 */
} program_cost;

/* Runs a shell command in the build folder, with the program on the PATH and $ROOT naming the
 * source tree. The cost is that of all its processes. Ends the benchmark if the command fails. */
__attribute__((format(printf, 1, 2))) program_cost program_run(const char *format, ...);

#endif
