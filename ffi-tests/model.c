/* Random sequences of good and bad calls, against a model that keeps every sample and uses the definition. */
#include "check.h"

enum { MOST_LEN = 300, MOST_BINS = 12, MOST_CHANNELS = 3, MOST_OUTPUT = 2 * MOST_BINS * MOST_CHANNELS };

static size_t draw(size_t below) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (size_t)(state >> 33) % below;
}

typedef struct {
    ricdft_config config;
    size_t parts, frame, outputs, position;
    int16_t signal[2 * MOST_LEN * MOST_CHANNELS + 8], seen[2 * MOST_LEN * MOST_CHANNELS];
    double window[MOST_LEN];
} model;

static void check_output(const model *m, const int16_t *samples, const double *output) {
    const ricdft_config *c = &m->config;
    for (size_t index = 0; index < m->outputs * c->channels; index++) {
        size_t k = index / c->channels;
        double re = 0, im = 0;
        for (size_t n = 0; n < c->len; n++) {
            const int16_t *x = samples + n * m->frame + index % c->channels * m->parts;
            double angle = TURN * (double)n * ((double)k / (double)c->bins + c->offset / (double)c->len);
            double weight = c->window ? m->window[n] : 1, x_im = m->parts == 2 ? x[1] : 0;
            re += weight * (x[0] * cos(angle) + x_im * sin(angle));
            im += weight * (x_im * cos(angle) - x[0] * sin(angle));
        }
        CHECK(hypot(output[2 * index] - re, output[2 * index + 1] - im) < 1e-6);
    }
}

/* A one-shot call or a stream's read, at times with one thing wrong. */
static void produce(const model *m, const ricdft_plan *plan, ricdft_stream *stream) {
    double output[MOST_OUTPUT + 1] = {0};
    const double zeros[MOST_OUTPUT + 1] = {0};
    const ricdft_status outcomes[] = {RICDFT_ERROR_SIZE, RICDFT_ERROR_ALIGNMENT, RICDFT_ERROR_NULL, 0, 0, 0};
    const size_t fault = draw(COUNT(outcomes)), whole = 16 * m->outputs * m->config.channels;
    const size_t bytes = whole + (fault == 0);
    void *to = fault == 2 ? NULL : (char *)output + (fault == 1);
    CHECK(outcomes[fault] == (plan ? ricdft_execute(plan, m->signal, 2 * m->frame * m->config.len, to, bytes)
                                   : ricdft_stream_read(stream, to, bytes)));
    size_t written = outcomes[fault] == RICDFT_OK ? whole : 0;
    if (written) check_output(m, plan ? m->signal : m->seen, output);
    CHECK(memcmp((char *)output + written, zeros, sizeof output - written) == 0);
}

static void step(model *m, ricdft_plan **plan, ricdft_stream *stream) {
    const size_t action = draw(20), len = m->config.len;
    if (action < 9) {
        size_t count = draw(len / 2 + 2), stray = draw(5) ? 0 : draw(2 * m->frame);
        ricdft_status expected = stray                       ? RICDFT_ERROR_SIZE
                                 : m->position + count > len ? RICDFT_ERROR_POSITION
                                                             : 0;
        CHECK(ricdft_stream_push(stream, m->signal, 2 * count * m->frame + stray) == expected);
        if (expected == RICDFT_OK) {
            memcpy(m->seen + m->position * m->frame, m->signal, 2 * count * m->frame);
            m->position += count;
        }
    } else if (action < 12) {
        size_t target = draw(len + 3);
        int allowed = target >= m->position && target <= len;
        CHECK(ricdft_stream_seek(stream, target) == (allowed ? RICDFT_OK : RICDFT_ERROR_POSITION));
        if (allowed) m->position = target;
    } else if (action < 14) {
        OK(ricdft_stream_reset(stream));
        memset(m->seen, 0, sizeof m->seen);
        m->position = 0;
    } else if (action < 19) {
        produce(m, action == 18 ? *plan : NULL, stream);
    } else {
        ricdft_plan_free(*plan);
        *plan = NULL;
    }
    CHECK(ricdft_stream_position(stream) == m->position);
}

int main(void) {
    int planned = 0;
    for (int round = 0; round < 300; round++) {
        model m = {.config = config_of(draw(MOST_LEN + 1), 0)};
        ricdft_config *c = &m.config;
        for (size_t i = 0; i < COUNT(m.signal); i++) m.signal[i] = (int16_t)((int)draw(2001) - 1000);
        for (size_t i = 0; i < COUNT(m.window); i++) m.window[i] = (double)draw(100) / 50;
        c->bins = draw(MOST_BINS + 1);
        c->input = RICDFT_I16;
        c->output = RICDFT_F64;
        c->domain = (ricdft_domain)draw(2);
        c->summation = (ricdft_summation)draw(5);
        c->offset = draw(2) ? 0 : ((double)draw(100) - 50) / 8;
        c->window = draw(2) ? m.window : NULL;
        c->wrap = draw(4) > 0;
        c->channels = 1 + draw(MOST_CHANNELS);
        m.parts = c->domain == RICDFT_REAL ? 1 : 2;
        m.frame = m.parts * c->channels;
        m.outputs = m.parts == 1 && c->offset == 0 ? c->bins / 2 + 1 : c->bins;

        ricdft_plan *plan = NULL;
        ricdft_stream *stream = NULL;
        ricdft_status expected = !c->len || !c->bins || c->summation > RICDFT_SUM_COMPENSATED
                                     ? RICDFT_ERROR_ARGUMENT
                                 : c->len % c->bins && !c->wrap ? RICDFT_ERROR_INDIVISIBLE
                                                                : RICDFT_OK;
        CHECK(ricdft_plan_create(c, &plan) == expected);
        if (expected != RICDFT_OK) continue;
        planned++;
        CHECK(ricdft_output_len(plan) == m.outputs);
        OK(ricdft_stream_create(plan, &stream));
        for (int i = 0; i < 40; i++) step(&m, &plan, stream);
        ricdft_plan_free(plan);
        ricdft_stream_free(stream);
    }
    CHECK(planned > 100);
    return 0;
}
