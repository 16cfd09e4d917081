/* FFTW does ricdft's C-point transform, and its own full FFT checks the result.
 * cc fftw_backend.c $(pkg-config --cflags --libs ricdft fftw3) -lm */
#include <complex.h>
#include <fftw3.h>
#include <ricdft.h>
#include <stdio.h>

/* FFTW's planner is not thread-safe: make and free plans that use this backend on one thread at a time. */
static int32_t create(void *flags, size_t bins, ricdft_direction direction, ricdft_type scalar,
                      void **state) {
    if (scalar != RICDFT_F64) return 1;
    fftw_complex *in = fftw_alloc_complex(bins), *out = fftw_alloc_complex(bins);
    int sign = direction == RICDFT_FORWARD ? FFTW_FORWARD : FFTW_BACKWARD;
    if (in && out) *state = fftw_plan_dft_1d((int)bins, in, out, sign, *(unsigned *)flags);
    fftw_free(in);
    fftw_free(out);
    return *state ? 0 : 2;
}

/* Several threads may run this at once, and ricdft's buffers have the alignment that FFTW planned for. */
static int32_t execute(void *flags, void *state, void *in, void *out) {
    (void)flags;
    fftw_execute_dft(state, in, out);
    return 0;
}

static void destroy(void *flags, void *state) {
    (void)flags;
    fftw_destroy_plan(state);
}

enum { ROWS = 100, BINS = 48, LEN = ROWS * BINS };

int main(void) {
    static fftw_complex signal[LEN], full[LEN], bins[BINS];
    for (int n = 0; n < LEN; n++) signal[n] = cexp(I * 0.001 * n * n);

    unsigned flags = FFTW_MEASURE | FFTW_DESTROY_INPUT;
    ricdft_backend fftw = {.user = &flags, .create = create, .execute = execute, .destroy = destroy};
    ricdft_config config = {
        .struct_size = sizeof config, .len = LEN, .bins = BINS, .input = RICDFT_F64, .backend = &fftw};
    ricdft_plan *plan;
    if (ricdft_plan_create(&config, &plan) ||
        ricdft_execute(plan, signal, sizeof signal, bins, sizeof bins)) {
        fprintf(stderr, "%s\n", ricdft_last_error());
        return 1;
    }
    ricdft_plan_free(plan);

    fftw_plan whole = fftw_plan_dft_1d(LEN, signal, full, FFTW_FORWARD, FFTW_ESTIMATE);
    fftw_execute(whole);
    fftw_destroy_plan(whole);
    fftw_cleanup();
    double difference = 0;
    for (int k = 0; k < BINS; k++) difference += cabs(bins[k] - full[k * ROWS]);
    printf("%d bins differ from the full FFT's by %.1e in all\n", BINS, difference);
    return difference < 1e-10 ? 0 : 1;
}
