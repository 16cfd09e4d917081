/* The callbacks get what the header promises, and their failures come back. */
#include "check.h"

typedef struct {
    int live, create_code, execute_code;
} user_data;

static int32_t create(void *user, size_t bins, ricdft_direction direction, ricdft_type scalar, void **state) {
    user_data *data = user;
    CHECK(bins == 2 && direction == RICDFT_INVERSE && scalar == RICDFT_F32);
    data->live += data->create_code == 0;
    *state = &data->live;
    return data->create_code;
}

/* Ten times the DFT, so that its use shows. */
static int32_t execute(void *user, void *state, void *input, void *output) {
    user_data *data = user;
    const float *x = input;
    float *y = output;
    CHECK(state == &data->live && (uintptr_t)input % 64 == 0 && (uintptr_t)output % 64 == 0);
    for (int part = 0; part < 2; part++) {
        y[part] = 10 * (x[part] + x[2 + part]);
        y[2 + part] = 10 * (x[part] - x[2 + part]);
    }
    return data->execute_code;
}

static void destroy(void *user, void *state) {
    CHECK(state == &((user_data *)user)->live);
    --*(int *)state;
}

int main(void) {
    user_data data = {0, 7, 0};
    ricdft_backend backend = {&data, create, execute, destroy};
    ricdft_config config = config_of(4, 2);
    config.direction = RICDFT_INVERSE;
    config.channels = 2;
    config.backend = &backend;
    ricdft_plan *plan = NULL;
    FAILS(ricdft_plan_create(&config, &plan), BACKEND, "create returned 7");
    CHECK(data.live == 0 && !plan);

    data.create_code = 0;
    plan = plan_of(config);
    memset(&backend, 0, sizeof backend);
    const float expected[8] = {40, 0, 50, 0, -10, 0, -10, 0};
    float out[8];
    OK(ricdft_execute(plan, RAMP, sizeof RAMP, out, sizeof out));
    CHECK(near(out, expected, 8));

    ricdft_stream *stream = NULL;
    OK(ricdft_stream_create(plan, &stream));
    ricdft_plan_free(plan);
    data.execute_code = -3;
    FAILS(ricdft_stream_read(stream, out, sizeof out), BACKEND, "execute returned -3");
    CHECK(near(out, expected, 8) && data.live == 1);
    ricdft_stream_free(stream);
    CHECK(data.live == 0);
    return 0;
}
